"""The `.farm.json` file, which says what a farm was asked to render."""

import json
from dataclasses import asdict, dataclass
from pathlib import Path

from ...cubemap import CubemapError
from ...cubemap.errors import about


@dataclass(frozen=True)
class Ticket:
    frames: list[int]
    size: int
    margin: int
    may_have_seams: bool

    def write(self, path: Path) -> None:
        path.write_text(json.dumps({"format": 1, **asdict(self)}, indent=2) + "\n")

    @classmethod
    def read(cls, path: Path) -> "Ticket":
        with about(path):
            try:
                content = json.loads(path.read_bytes())
                if content["format"] != 1:
                    raise CubemapError(f"This version cannot read the format {content['format']!r}")
                frames, size, margin = content["frames"], content["size"], content["margin"]
                is_sound = len(frames) == 6 and all(type(n) is int for n in (*frames, size, margin))
                if not (is_sound and size > 0 <= margin):
                    raise CubemapError(
                        "The six frames, the size and the margin must be whole numbers"
                    )
                return cls(frames, size, margin, bool(content["may_have_seams"]))
            except json.JSONDecodeError as error:
                raise CubemapError(f"The JSON is damaged in line {error.lineno}") from error
            except (UnicodeError, LookupError, TypeError) as error:
                raise CubemapError("Not a farm ticket") from error


def frames_folder(name: str) -> str:
    return f"{name.replace('#', '_')}_frames"  # Blender would put the frame number for a "#".
