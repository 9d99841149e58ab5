"""Everything that one frame is drawn from."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from numpy.typing import NDArray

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

    def area_of(self, items: NDArray, margin: int = 0) -> device.Area:
        """Where one of the cast's arrays can be seen, so that a pass can spare the other pixels."""
        if not len(items):
            return (0, 0, 0, 0)
        if id(items) not in self._areas:
            self._areas[id(items)] = self.view.area_of(self.cast.bounds_of(items))
        return self.view.widened(self._areas[id(items)], margin)

    @cached_property
    def _areas(self) -> dict[int, device.Area]:
        return {}

    @cached_property
    def transparent_area(self) -> device.Area:
        return self.area_of(self.cast.clear)

    @cached_property
    def background_uniforms(self) -> dict[str, Any]:
        return self.look.uniforms | {"view": self.view.block}

    @cached_property
    def uniforms(self) -> dict[str, Any]:
        look, lamps = self.look, self.cast.snapshot.lamps
        lighting = lighting_record(look.lighting, look.studio, lamps, self.view.world_to_view)
        uniforms = self.background_uniforms | {"lighting": device.uniform_block(lighting)}
        if self.relights_all or self.cast.most_shading >= Shading.SHINY:
            uniforms["sky_levels"] = look.sky.levels
        return uniforms

    @cached_property
    def probes_or_sky(self) -> Mapping[int, dict[str, Any]]:
        sky_only = {
            "probe": device.blank_block("ProbeRecord"),
            "probe_levels": device.placeholder(),
        }
        return defaultdict(lambda: sky_only, {0: sky_only, **self.probes})
