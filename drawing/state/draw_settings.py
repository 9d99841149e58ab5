"""The settings that decide a picture, frozen so that two of them can be compared."""

from collections.abc import Hashable
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from math import cos, sin, tau

import bpy
import numpy as np
from bpy.types import Depsgraph, Scene, View3DShading

from ...blender_types import required
from ...cubemap.arrays import Floats
from ...cubemap.color import srgb_to_linear
from ...cubemap.finishing import Finish
from ...cubemap.frames import NATIVE
from ...cubemap.turning import about_axis
from ...files.exporting.options import Ground
from ...files.working_space import rec709_to_working_matrix
from ...scene.rendered import has_sun_lamp
from ...scene.sky.choice import finish_of, ground_of
from ...settings import settings_of
from ...settings.effects import INSPECTIONS
from ...shaders import float_constant
from .. import device
from ..environment.skies import LoadedSky, PlacedSky, blank
from ..environment.sky_texture import is_packed
from ..programs import Uniforms
from .effects import Inspection
from .lighting import Numbers, StudioLighting
from .tone_mapping import ToneMapping

_OPACITY_WHEN_HIDDEN = {"HIDE": 0.0, "DIM": 0.3, "SHOW": 1.0}
_OVERLAY_GAMMA = float_constant("OVERLAY_GAMMA")
_CALM = (0.0, 0.0, 0.0)


@dataclass(frozen=True)
class Theme:
    """Blender's own background: the two colours that a `SkyRecord` has of it."""

    inner: Numbers
    outer: Numbers

    @classmethod
    def of(cls, scene: Scene, shading: View3DShading | None = None) -> "Theme":
        theme = required(bpy.context.preferences).themes[0].view_3d.space.gradients
        kind = shading and shading.background_type
        if kind == "WORLD" and scene.world:
            inner = outer = scene.world.color[:]
        elif shading and kind == "VIEWPORT" and shading.type in ("WIREFRAME", "SOLID"):
            inner = outer = shading.background_color[:]
        else:
            is_flat = theme.background_type == "SINGLE_COLOR"
            inner = _decoded(theme.high_gradient[:])
            outer = inner if is_flat else _decoded(theme.gradient[:])
        inner, outer = (tuple(max(v, 0) ** (1 / _OVERLAY_GAMMA) for v in c) for c in (inner, outer))
        return cls((*inner, theme.background_type == "RADIAL"), (*outer, 0))


@lru_cache(maxsize=4)
def _decoded(srgb: Numbers) -> Numbers:
    return tuple(srgb_to_linear(srgb).tolist())


@dataclass(frozen=True)
class DrawSettings:
    """What a scene's settings and a viewport's shading ask of a picture."""

    sky: LoadedSky
    show_sky: bool
    sky_rotation: float
    sky_strength: float
    sky_finish: Finish
    sky_blur: float
    lighting: str
    has_shadows: bool
    reflects_scene: bool
    # How often Cycles would let a ray be reflected, and bounce in all.
    bounce_limits: tuple[int, int]
    transparency: str
    layers: int
    shows_sorting_errors: bool
    outline_glow: bool
    outline_inner: bool
    outline_hidden_opacity: float
    inspection: Inspection | None
    wind: tuple[float, float, float]
    studio: StudioLighting
    theme: Theme
    ground: Ground | None = None
    tone: ToneMapping = field(default_factory=ToneMapping)
    # What outline widths are multiplied by.
    pixel_scale: float = 1.0
    # Whether the picture has no background, and is premultiplied by its coverage.
    is_cut_out: bool = False

    @classmethod
    def of(
        cls,
        scene: Scene,
        sky: LoadedSky | PlacedSky,
        studio: StudioLighting | None = None,
        theme: Theme | None = None,
        is_tone_mapped: bool = False,
        pixel_scale: float = 1.0,
        depsgraph: Depsgraph | None = None,
    ) -> "DrawSettings":
        """A render's `depsgraph` may lack the sun lamp that viewports show, or the reverse."""
        settings = settings_of(scene)
        if not isinstance(sky, PlacedSky):
            sky = PlacedSky(sky, settings.sky_rotation, settings.sky_strength, finish_of(settings))
        placed, sky = sky, sky.texels
        has_lamp = settings.shining_sun_lamp is not None
        if depsgraph and depsgraph.mode == "RENDER":
            has_lamp = has_sun_lamp(depsgraph)
        cycles = getattr(scene, "cycles", None)  # It is an add-on, which can be off.
        bounce_limits = getattr(cycles, "glossy_bounces", 4), getattr(cycles, "max_bounces", 12)
        return cls(
            sky.without_sun if has_lamp and settings.lighting == "SCENE" else sky,
            show_sky=settings.show_sky and sky is not blank(),
            sky_rotation=placed.rotation,
            sky_strength=placed.strength,
            sky_finish=placed.finish,
            sky_blur=settings.sky_blur,
            lighting=settings.lighting,
            has_shadows=settings.show_shadows and settings.lighting != "SOLID",
            reflects_scene=settings.show_scene_reflections,
            bounce_limits=bounce_limits,
            transparency=settings.transparency,
            layers=settings.transparency_layers,
            shows_sorting_errors=settings.show_sorting_errors,
            outline_glow=settings.outline_style == "GLOW",
            outline_inner=settings.outline_inner,
            outline_hidden_opacity=_OPACITY_WHEN_HIDDEN[settings.outline_hidden],
            inspection=Inspection.of(settings),
            wind=_wind(scene) if settings.show_wind else _CALM,
            studio=studio or StudioLighting.default(),
            theme=theme or Theme.of(scene),
            tone=ToneMapping.of(scene, sky.peak * placed.strength * placed.finish.gain)
            if is_tone_mapped and settings.effect not in INSPECTIONS
            else ToneMapping(),
            pixel_scale=pixel_scale,
            ground=ground_of(scene),
        )

    @classmethod
    def of_cubemaps(cls, depsgraph: Depsgraph, sky: LoadedSky | PlacedSky) -> "DrawSettings":
        """Returns the settings for six views that must join, whichever way each looks."""
        studio = StudioLighting.default(world_rotation=0.0)
        settings = cls.of(required(depsgraph.scene_eval), sky, studio, depsgraph=depsgraph)
        return replace(
            settings, show_sky=True, shows_sorting_errors=False, inspection=None, wind=_CALM
        )

    @property
    def light_key(self) -> Hashable:
        """All of them that the light in the scene and the pictures of probes depend on."""
        sky = self.sky, self.sky_rotation, self.sky_strength, self.sky_finish, self.ground
        return *sky, self.lighting, self.has_shadows, self.transparency, self.layers

    @property
    def relights_all(self) -> bool:
        """Whether even plain surfaces are ours to draw, since the sky lights them."""
        return self.lighting != "SOLID"

    @property
    def has_lamps(self) -> bool:
        return self.lighting == "SCENE"

    def in_world(self, directions: Floats) -> Floats:
        """Turns directions in the sky's cube into the world's."""
        return directions @ self.world_to_cube

    def sky_light(self, colors: Floats) -> Floats:
        """Scales colours of the sky by its strength, and takes them into the working space."""
        return self.sky_finish.colored(colors) @ rec709_to_working_matrix().T * self.sky_strength

    @cached_property
    def world_to_cube(self) -> Floats:
        return NATIVE.matrix @ (about_axis(2, self.sky_rotation) @ self.sky_finish.tilt_matrix).T

    @cached_property
    def linear(self) -> "DrawSettings":
        """The settings for pictures that surfaces take their light from."""
        plain = replace(self, tone=ToneMapping(), shows_sorting_errors=False, is_cut_out=False)
        return replace(plain, sky_blur=0, show_sky=True)

    @cached_property
    def in_flat_mirrors(self) -> "DrawSettings":
        """Rays put their layers in order at rest, so until then these go by object."""
        return replace(self.linear, transparency="OBJECT")

    @cached_property
    def uniforms(self) -> Uniforms:
        """The uniform block of environment/background.glsl."""
        world_to_cube, to_working, finish = np.eye(4), np.eye(4), np.eye(4)
        finish[:3, :3] = self.sky_finish.color_matrix
        world_to_cube[:3, :3], to_working[:3, :3] = self.world_to_cube, rec709_to_working_matrix()
        cubemap = self.sky.background.sky.cubemap
        border = 0 if self.sky.has_only_levels else 1 / (cubemap.size + 2)
        sky = device.record(
            "SkyRecord",
            world_to_cube=world_to_cube,
            rec709_to_working=to_working,
            finish=finish,
            light=(self.sky_strength, self.tone.unmapped, self.sky_blur, self.show_sky),
            faces=(border, is_packed(cubemap.pixels), *(self.ground or (0, 0))),
            film=(self.is_cut_out, 0 if self.sky_finish.saturation > 1 else -1e30, 0, 0),
            theme=(self.theme.inner, self.theme.outer),
        )
        return {"sky": device.uniform_block(sky)}


def _wind(scene: Scene) -> tuple[float, float, float]:
    settings, render = settings_of(scene), scene.render
    sways = scene.frame_current_final * render.fps_base / render.fps * settings.wind_speed
    angle, reach = settings.wind_direction, settings.wind_strength
    return reach * cos(angle), reach * sin(angle), sways % 1 * tau
