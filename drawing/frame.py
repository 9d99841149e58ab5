"""One sample of one view, as it goes from pass to pass."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from functools import cached_property

from gpu.types import GPUTexture

from . import device
from .device.render_targets import RenderTargets
from .programs import CompileBudget, Uniforms
from .scene.changes import Changes
from .scene.draw_list import DrawCall, DrawList, MeshPass, ReflectionInputs
from .scene.item_set import ItemSet
from .scene.reflections import ReflectionKey
from .scene.transparent_set import TransparentSet
from .scene.visible_set import Listing, VisibleSet
from .state.draw_settings import DrawSettings
from .state.view import View


class Quality(Enum):
    # Lit from the cache. No pass may read from the GPU.
    MOVING = auto()
    # The same light, but transparent layers are counted. It is a view's first picture at rest.
    DRAFT = auto()
    # One of many samples, with shadow maps and rays of its own.
    RESTING = auto()
    # For a probe or a flat mirror: like MOVING, but without flat mirrors.
    PROBE = auto()


@dataclass(eq=False)
class History:
    """Stands for the samples of one picture. Passes keep under it what they carry to the next."""

    # Whether waiting for the GPU does no harm, as no interface waits with it.
    may_stall: bool = True
    # The transparent layers of a viewport's picture, which are counted once for each quality.
    layers: dict[Quality, int] = field(default_factory=dict)


@dataclass(eq=False)
class Frame:
    """What a sample is drawn from, and what the passes so far have left for the later ones."""

    visible: VisibleSet
    settings: DrawSettings
    view: View
    targets: RenderTargets
    quality: Quality
    compiling: CompileBudget
    # The hidden objects of the view whose light cache it takes.
    light_key: frozenset[int]
    history: History = field(default_factory=History)
    # Without surfaces only their depth is drawn, for the outlines.
    has_surfaces: bool = True
    # Where its outlines go, if it has any.
    outlines: GPUTexture | None = None
    # What lit shaders need, and what each kind of reflection adds to that.
    light: Uniforms = field(default_factory=dict, init=False)
    reflections: dict[ReflectionKey, ReflectionInputs] = field(default_factory=dict, init=False)
    _rects: dict[ItemSet, device.Rect] = field(default_factory=dict, init=False)

    def draw(
        self,
        draw_list: DrawList,
        mesh_pass: MeshPass,
        uniforms: Uniforms,
        calls: Sequence[DrawCall] | None = None,
        view: View | None = None,
    ) -> None:
        """Draws a list from this frame's view, or from another."""
        reflections = None
        if mesh_pass.is_lit:
            mesh_pass = mesh_pass._replace(defines=mesh_pass.defines + self.light_defines)
            uniforms, reflections = self.light | uniforms, self.reflections
        draw_list.draw(mesh_pass, view or self.view, uniforms, self.compiling, calls, reflections)

    @property
    def is_shaded(self) -> bool:
        """Whether it shows lit surfaces, and not their depth alone or an inspection."""
        return self.has_surfaces and self.settings.inspection is None

    @property
    def has_shadows(self) -> bool:
        return self.is_shaded and self.settings.has_shadows and len(self.visible.everything) > 0

    @property
    def can_trace(self) -> bool:
        return self.is_shaded and self.settings.reflects_scene and len(self.visible.traced) > 0

    @property
    def is_traced(self) -> bool:
        return self.quality is Quality.RESTING and self.can_trace

    @property
    def opaque(self) -> ItemSet:
        """The opaque items that are not left to the rays."""
        return self.visible.opaque(self._listing)

    @property
    def transparent(self) -> TransparentSet:
        return self.visible.transparent(self._listing)

    @property
    def _listing(self) -> Listing:
        if self.quality is Quality.PROBE:
            return self.visible.mirrored
        return Listing.UNTRACED if self.is_traced else Listing.SEEN

    @property
    def light_defines(self) -> tuple[str, ...]:
        """They do not depend on the quality, so that coming to rest compiles no material anew."""
        defines = ("LIT", "LAMPS") if self.settings.has_lamps else ("LIT",)
        return (*defines, "SHADOWED") if self.settings.has_shadows else defines

    @property
    def is_lit_by_sky(self) -> bool:
        return self.settings.relights_all or bool(self.visible.shiny_owners)

    def rect_of(self, items: ItemSet, margin: int = 0) -> device.Rect:
        """Returns where some items can be seen, so that a pass can skip the rest."""
        if not len(items):
            return (0, 0, 0, 0)
        if items not in self._rects:
            self._rects[items] = self.view.rect_of(items.bounds)
        return self.view.widened(self._rects[items], margin)

    @cached_property
    def background(self) -> Uniforms:
        """What environment/background.glsl needs. A sky that is not shown makes no textures."""
        settings, sky = self.settings, self.settings.sky
        needs_levels = settings.show_sky and (settings.sky_blur > 0 or sky.has_only_levels)
        faces = sky.background.texture if settings.show_sky else device.placeholder(is_array=True)
        levels = sky.background.levels if needs_levels else device.placeholder()
        own: Uniforms = {"view": self.view.block, "sky_faces": faces, "sky_levels": levels}
        return settings.uniforms | own


class Pass:
    """One step of the pipeline. It is made once for a scene, and serves all of its views."""

    def sync(self, changes: Changes) -> None:
        """Drops what it keeps of the scene, as far as the changes have outdated that."""

    def draw(self, frame: Frame) -> device.Steps:
        """Does its part of a sample, pausing after each step. It may have no part in this one."""
        raise NotImplementedError
