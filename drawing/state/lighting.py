"""What lights our surfaces, besides the sky: Solid mode's studio light, or the scene's lamps."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import pi

import bpy
import numpy as np
from mathutils import Matrix
from numpy.typing import NDArray

from ...blender_types import required
from ...shaders import constant
from .. import device

_COLOR_TYPES = {"SINGLE": constant("COLOR_SINGLE"), "OBJECT": constant("COLOR_OBJECT")}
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
    def of_shading(cls, shading: bpy.types.View3DShading) -> "StudioLighting":
        color = (*shading.single_color[:], _COLOR_TYPES.get(shading.color_type, 0))
        if shading.light == "FLAT":
            return cls((), (1, 1, 1), False, None, color)
        name = shading.studio_light if shading.light == "STUDIO" else "Default"
        rotation = shading.studiolight_rotate_z if shading.use_world_space_lighting else None
        return cls(*_lights_of(name), shading.show_specular_highlight, rotation, color)


def _lights_of(name: str) -> tuple[tuple[Light, ...], Numbers]:
    preferences = required(bpy.context.preferences)
    named = (rig for rig in preferences.studio_lights if rig.type == "STUDIO" and rig.name == name)
    is_edited = preferences.system.use_studio_light_edit
    rig = preferences.system if is_edited else next(named, preferences.system)
    lights = tuple(
        ((*own.direction[:], own.smooth), (*own.diffuse_color[:], 0), (*own.specular_color[:], 0))
        for own in rig.solid_lights
        if own.use
    )
    return lights, rig.light_ambient[:]


def lighting_record(
    mode: str, studio: StudioLighting, lamps: Sequence[NDArray], world_to_view: NDArray
) -> NDArray:
    """Packs the light for a `mode`, which is a value of `scene.cubemap_studio.lighting`."""
    to_studio = world_to_view
    if studio.world_rotation is not None:
        to_studio = np.array(_FRONT_VIEW @ Matrix.Rotation(studio.world_rotation, 4, "Z"))
    made = device.record("LightingRecord", world_to_studio=to_studio)
    made["solid_color"] = studio.solid_color
    if mode == "SCENE":
        made["lamps"][: len(lamps)] = lamps
        made["switches"] = 0, len(lamps), 1, 0
    else:
        made["studio"][: len(studio.lights)] = list(studio.lights)
        made["ambient"][:3] = studio.ambient
        made["switches"] = len(studio.lights), 0, mode == "STUDIO", studio.has_highlights
    return made
