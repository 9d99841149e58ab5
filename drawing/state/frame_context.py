"""Everything that one frame is drawn from."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from gpu.types import GPUUniformBuf
from numpy.typing import NDArray

from ...shaders import CompileBudget, Uniforms
from .. import device
from ..device.render_targets import RenderTargets
from ..materials.albedo import albedo_texture
from ..materials.material import Shading
from ..scene.draw_list import DrawCall, DrawList, MeshPass
from ..scene.snapshot import NO_PROBE, SKY_ALONE
from ..scene.visible_set import VisibleSet
from .draw_settings import DrawSettings
from .light_maps import no_light_maps
from .lighting import lighting_record
from .view import View


@dataclass(frozen=True, eq=False)
class FrameContext:
    visible: VisibleSet
    settings: DrawSettings
    view: View
    targets: RenderTargets
    # What environment/probes.glsl needs, for each probe that has a picture.
    probes: Mapping[int, Uniforms] = field(default_factory=dict)
    # While the view or the scene moves, no pass may read from the GPU.
    is_moving: bool = False
    compile_budget: CompileBudget = field(default_factory=CompileBudget)
    # What materials/light_maps.glsl needs, once a sample at rest has drawn those maps.
    light_maps: Uniforms = field(default_factory=dict)
    # The lamps that light this sample, if not those of the visible set.
    lamps: Sequence[NDArray] | None = None

    def draw(
        self,
        draw_list: DrawList,
        mesh_pass: MeshPass,
        uniforms: Uniforms,
        calls: Iterable[DrawCall] | None = None,
    ) -> None:
        """Draws a list from this frame's view, unless `uniforms` hold another."""
        probes = None
        if "lighting" in uniforms:
            probes = self.probes_or_sky
            mesh_pass = mesh_pass._replace(defines=mesh_pass.defines + self.lighting_defines)
        draw_list.draw(
            mesh_pass, {"view": self.view.block} | uniforms, self.compile_budget, calls, probes
        )

    @property
    def relights_all(self) -> bool:
        return self.settings.lighting != "SOLID"

    @property
    def lighting_defines(self) -> tuple[str, ...]:
        """Also while the view moves, so that coming to rest compiles no material anew."""
        return (*self.lamp_defines, "SHADOWED") if self.settings.has_shadows else self.lamp_defines

    @property
    def lamp_defines(self) -> tuple[str, ...]:
        return ("LAMPS",) if self.settings.lighting == "SCENE" else ()

    @property
    def is_lit_by_sky(self) -> bool:
        return bool(self.relights_all or self.visible.most_shading >= Shading.SHINY)

    def rect_of(self, items: NDArray, margin: int = 0) -> device.Rect:
        """Where an array of the visible set can be seen, so that a pass can skip the rest."""
        if not len(items):
            return (0, 0, 0, 0)
        if id(items) not in self._rects:
            self._rects[id(items)] = self.view.rect_of(self.visible.bounds_of(items))
        return self.view.widened(self._rects[id(items)], margin)

    @cached_property
    def _rects(self) -> dict[int, device.Rect]:
        return {}

    @cached_property
    def transparent_rect(self) -> device.Rect:
        return self.rect_of(self.visible.transparent_items)

    @cached_property
    def background_uniforms(self) -> Uniforms:
        """Holds the sky's textures only if they are shown, so that they are not made in vain."""
        settings, sky = self.settings, self.settings.sky
        is_blurred = settings.show_sky and settings.sky_blur
        return settings.uniforms | {
            "view": self.view.block,
            "sky_faces": sky.texture if settings.show_sky else device.array_placeholder(),
            "sky_levels": sky.levels if is_blurred else device.placeholder(),
        }

    @cached_property
    def uniforms(self) -> Uniforms:
        settings, lamps = self.settings, self.visible.lamps if self.lamps is None else self.lamps
        lighting = lighting_record(
            settings.lighting, settings.studio, lamps, self.view.world_to_view
        )
        uniforms = self.background_uniforms | {
            "lighting": device.uniform_block(lighting),
            "albedo": albedo_texture(),
        }
        if self.is_lit_by_sky:
            uniforms |= {"sky_faces": settings.sky.texture, "sky_levels": settings.sky.levels}
        if settings.has_shadows:
            uniforms |= no_light_maps() | self.light_maps
        return uniforms

    @cached_property
    def probes_or_sky(self) -> Mapping[int, Uniforms]:
        sky_only: Uniforms = {
            "probe": device.blank_block("ProbeRecord"),
            "probe_levels": device.placeholder(),
        }
        alone = sky_only | {"probe": _sky_alone_block()}
        return defaultdict(lambda: sky_only, {NO_PROBE: sky_only, SKY_ALONE: alone, **self.probes})


def _sky_alone_block() -> GPUUniformBuf:
    return device.uniform_block(device.record("ProbeRecord", shapes=(0, 0, 0, 1)))
