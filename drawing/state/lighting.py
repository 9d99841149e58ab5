"""What lights our surfaces, besides the sky: Solid mode's studio light, or the scene's lamps."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import cos, pi, sqrt

import bpy
import numpy as np
from mathutils import Matrix, Vector
from numpy.typing import NDArray

from ...blender_types import required
from .. import device

Lamp = bpy.types.PointLight | bpy.types.SpotLight | bpy.types.SunLight | bpy.types.AreaLight

MOST_LAMPS = 32  # as in records.glsl

# As in materials/surface.glsl.
_COLOR_TYPES = {"SINGLE": 1, "OBJECT": 2}
# A studio light that is fixed in the world is the one that the front view has.
_FRONT_VIEW = Matrix.Rotation(-pi / 2, 4, "X")

Numbers = tuple[float, ...]
# Its direction and wrap, its diffuse colour and its specular colour.
Light = tuple[Numbers, Numbers, Numbers]


@dataclass(frozen=True)
class StudioLighting:
    """The part of a viewport's shading that we repeat."""

    lights: tuple[Light, ...]
    ambient: Numbers
    has_highlights: bool
    # About Z, or None for lights that follow the view.
    world_rotation: float | None = None
    solid_color: Numbers = (0, 0, 0, 0)

    @classmethod
    def default(cls, world_rotation: float | None = None) -> "StudioLighting":
        return cls(*_lights_of("Default"), True, world_rotation)

    @classmethod
    def dark(cls) -> "StudioLighting":
        return cls((), (0, 0, 0), False)

    @classmethod
    def of_shading(cls, shading: bpy.types.View3DShading) -> "StudioLighting":
        color = (*shading.single_color[:], _COLOR_TYPES.get(shading.color_type, 0))
        if shading.light == "FLAT":
            return cls((), (1, 1, 1), False, None, color)
        name = shading.studio_light if shading.light == "STUDIO" else "Default"
        rotation = shading.studiolight_rotate_z if shading.use_world_space_lighting else None
        return cls(*_lights_of(name), shading.show_specular_highlight, rotation, color)


def _lights_of(name: str) -> tuple[tuple[Light, ...], Numbers]:
    preferences = required(bpy.context.preferences)
    named = (
        each for each in preferences.studio_lights if each.type == "STUDIO" and each.name == name
    )
    is_edited = preferences.system.use_studio_light_edit
    rig = preferences.system if is_edited else next(named, preferences.system)
    lights = tuple(
        (
            (*light.direction[:], light.smooth),
            (*light.diffuse_color[:], 0),
            (*light.specular_color[:], 0),
        )
        for light in rig.solid_lights
        if light.use
    )
    return lights, rig.light_ambient[:]


def lamp_record(light: Lamp, matrix: Matrix) -> NDArray:
    """A `Lamp` in the units of Cycles and EEVEE. A round area lamp is a rectangle of equal area."""
    power = np.array(light.color) * light.energy * 2 ** getattr(light, "exposure", 0)
    axis = -matrix.col[2].xyz.normalized()
    position, radius, cone = (
        (*matrix.translation[:], 1),
        light.shadow_soft_size,
        (0.0, 1.0, 0.0, 0.0),
    )
    across = upward = Vector((0, 0, 0))
    if isinstance(light, bpy.types.SunLight):
        position, radius = (*(-axis)[:], 0), light.angle / 2
    elif isinstance(light, bpy.types.AreaLight):
        height = light.size_y if light.shape in ("RECTANGLE", "ELLIPSE") else light.size
        half = sqrt(pi) / 4 if light.shape in ("DISK", "ELLIPSE") else 0.5
        across, upward = matrix.col[0].xyz * light.size * half, matrix.col[1].xyz * height * half
        power, radius, cone = power / pi, sqrt(across.length * upward.length), (1, 0, 0, 0)
    else:
        power = power / (4 * pi)
    if isinstance(light, bpy.types.SpotLight):
        edge = cos(light.spot_size / 2)
        slope = 1 / max((1 - edge) * light.spot_blend, 1e-4)
        cone = (slope, -edge * slope, 1, 0)
    return device.record(
        "Lamp",
        position=position,
        intensity=(*power, radius),
        axis=(*axis, light.use_shadow),
        cone=cone,
        across=(*across[:], 0),
        upward=(*upward[:], 0),
    )


def lighting_record(
    mode: str, studio: StudioLighting, lamps: Sequence[NDArray], world_to_view: NDArray
) -> NDArray:
    """`mode` is a value of `scene.cubemap_studio.lighting`. The first `lamps` count."""
    to_studio = world_to_view
    if studio.world_rotation is not None:
        to_studio = np.array(_FRONT_VIEW @ Matrix.Rotation(studio.world_rotation, 4, "Z"))
    made = device.record(
        "LightingRecord", world_to_studio=to_studio, solid_color=studio.solid_color
    )
    if mode == "SCENE":
        brightest = lamps[:MOST_LAMPS]
        made["lamps"][: len(brightest)] = brightest
        made["switches"] = 0, len(brightest), 1, 0
    else:
        made["studio"][: len(studio.lights)] = list(studio.lights)
        made["ambient"][:3] = studio.ambient
        made["switches"] = len(studio.lights), 0, mode == "STUDIO", studio.has_highlights
    return made


def lamp_rank(lamp: NDArray) -> tuple[float, float]:
    """Sorts suns first, then by power."""
    return lamp["position"][3], -lamp["intensity"][:3].sum()
