"""Everything that one frame is drawn from."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from . import device
from .canvas import Canvas
from .cast import Cast
from .lighting import lighting_record
from .look import Look
from .snapshot.materials import Shading
from .view import View


@dataclass(frozen=True, eq=False)
class Shot:
    cast: Cast
    look: Look
    view: View
    canvas: Canvas
    # What environment.glsl needs, for each probe that has a picture.
    probes: Mapping[int, dict[str, Any]] = field(default_factory=dict)

    @property
    def relights_all(self) -> bool:
        return self.look.lighting != "SOLID"

    @cached_property
    def uniforms(self) -> dict[str, Any]:
        look, lamps = self.look, self.cast.snapshot.lamps
        lighting = lighting_record(look.lighting, look.studio, lamps, self.view.world_to_view)
        uses_sky = self.relights_all or self.cast.most_shading >= Shading.SHINY
        return look.uniforms(uses_sky) | {
            "view": self.view.block,
            "lighting": device.uniform_block(lighting),
        }

    @cached_property
    def probes_or_sky(self) -> Mapping[int, dict[str, Any]]:
        none = device.uniform_block(device.record("ProbeRecord"))
        sky_only = {"probe": none, "probe_levels": device.placeholder()}
        return defaultdict(lambda: sky_only, {0: sky_only, **self.probes})
