"""Check This Computer: draws each feature off screen and compares it with arithmetic."""

import json
import platform
from contextlib import closing
from dataclasses import asdict, dataclass

import bpy
import gpu

from ... import VERSION
from ...cubemap import CubemapError
from .. import device
from ..device import context
from .check_scene import CheckScene
from .checks import CHECKS, Check


@dataclass(frozen=True)
class Result:
    name: str
    passed: bool
    detail: str


@dataclass(frozen=True)
class Report:
    """It names no file and no user, so that it can be pasted in public."""

    computer: dict[str, str]
    checks: list[Result]

    @property
    def passed(self) -> bool:
        return all(check.passed for check in self.checks)

    def as_json(self) -> str:
        return json.dumps({"passed": self.passed, **asdict(self)}, indent=2)

    def as_text(self) -> str:
        lines = [f"{name}: {value}" for name, value in self.computer.items()]
        for check in self.checks:
            lines.append(f"{'pass' if check.passed else 'FAIL'}  {check.name} ({check.detail})")
        return "\n".join(lines)


def check_computer() -> Report:
    computer = {
        "addon": VERSION,
        "blender": bpy.app.version_string,
        "system": f"{platform.system()} {platform.machine()}",
    }
    try:
        context.start()
    except CubemapError as error:
        return Report(computer, [Result("Graphics driver", False, str(error))])
    computer |= {
        "backend": gpu.platform.backend_type_get(),
        "card": f"{gpu.platform.vendor_get()} {gpu.platform.renderer_get()}",
        "driver": gpu.platform.version_get(),
    }
    return Report(computer, [_run(check) for check in CHECKS])


def _run(check: Check) -> Result:
    try:
        with device.state_kept(), closing(CheckScene()) as scene:
            error = check.error_in(scene)
    except CubemapError as refusal:
        return Result(check.name, False, str(refusal))
    except Exception as failure:  # Its text might hold a path.
        return Result(check.name, False, type(failure).__name__)
    detail = f"off by {error:.4f}, limit {check.limit}"
    return Result(check.name, bool(error <= check.limit), detail)
