"""The settings that choose a sky."""

from math import pi

import bpy

from . import shown
from .common import RELATIVE_PATH, redraw, remapped_paths
from .properties import HasProperties, flag, group, text
from .sky_import import ImportSettings

# Only ever append: the position is the stored number.
_BUNDLED = ("city", "courtyard", "forest", "interior", "night", "studio", "sunrise", "sunset")


_AS_STORED = {
    "sky_rotation": 0,
    "sky_strength": 1,
    "sky_tint": (1, 1, 1),
    "sky_saturation": 1,
    "sky_tilt": (0, 0),
    "sky_fill_below": 0,
}


def is_lit(scene: bpy.types.ID | None) -> bool:
    """Whether somebody has lit a scene, so that a built-in sky would flood it."""
    has_lamps = sum(light.users for light in bpy.data.lights) > 1
    return has_lamps and getattr(scene, "world", None) is not None


def _path_changed(settings: "SkySettings", context: bpy.types.Context) -> None:
    if settings.sky_path and not remapped_paths:
        settings.sky_source = "FILE"
        settings.sky_reading.reset()  # It was about the previous file.
    redraw(settings, context)


def _panorama_chosen(settings: "SkySettings", context: bpy.types.Context) -> None:
    if settings.sky_source in ("AUTO", "WORLD"):
        settings.sky_source = "BUNDLED"
    redraw(settings, context)


class SkySettings(HasProperties):
    """Which sky, how it is read, and how it is turned and scaled."""

    sky_source = shown.keyless_choice(
        "Source",
        "Where the sky comes from",
        ("AUTO", "Automatic", "The World, or a built-in sky for a scene that is not lit", 4),
        ("BUNDLED", "Built-in", "One of the panoramas that come with Blender", 0),
        ("FILE", "File", "Six faces, a panorama or another cubemap on disk", 1),
        ("ORIENTATION", "Orientation", "Labelled faces that show any turn or mirror", 2),
        ("WORLD", "World", "The scene's World, as it is edited and animated", 3),
        default="AUTO",
    )
    sky_bundled = shown.keyless_choice(
        "Panorama",
        "Which of Blender's own panoramas to show",
        *((name.upper(), name.title(), "", number) for number, name in enumerate(_BUNDLED)),
        default="FOREST",
        update=_panorama_chosen,
    )
    sky_path = shown.file_path(
        "Sky File",
        "A panorama, a cross, a DDS or KTX file, or any one of six faces",
        update=_path_changed,
    )
    sky_rotation = shown.angle("Rotation", "Turn the sky about Z, anticlockwise as seen from above")
    sky_strength = shown.multiplier(
        "Strength",
        "Multiply the sky's light. At 1 an 8-bit sky shows its own colors",
        soft_max=10.0,
    )
    sky_tint = shown.color(
        "Tint", "Multiply the sky's light by this color", default=(1.0, 1.0, 1.0), soft_max=1.0
    )
    sky_saturation = shown.multiplier("Saturation", "At 0 the sky is grey", soft_max=2.0)
    sky_tilt = shown.numbers(
        "Level",
        "Straighten the horizon. Looking along +X before any Rotation: raise the sky ahead, "
        "and turn it anticlockwise",
        size=2,
        unit="ROTATION",
        step=10,
    )
    sky_fill_below = shown.angle(
        "Fill Below",
        "Replace this much round the sky's lowest point by its surroundings, "
        "to remove a tripod or a black hole",
        min=0.0,
        max=pi / 2,
    )
    sky_blur = shown.factor(
        "Blur",
        "Blur the sky behind the scene, as a surface of this roughness would. Lighting stays sharp",
    )
    sky_reading = group(ImportSettings)

    @property
    def is_adjusted(self) -> bool:
        values = (getattr(self, name) for name in _AS_STORED)
        plain = [own if isinstance(own, float) else own[:] for own in values]
        return plain != list(_AS_STORED.values())

    def leave_as_stored(self) -> None:
        """For a sky whose texels are already turned, scaled and finished."""
        for name, value in _AS_STORED.items():
            setattr(self, name, value)


class SkyBeforeBake(SkySettings, bpy.types.PropertyGroup):
    """The sky that Show as Sky put aside. Later bakes take it, and not the bake before them."""

    replaced_by = text("The bake that took its place", options=RELATIVE_PATH)
    was_in_use = flag("Whether there was one")

    def take(self, sky: SkySettings) -> None:
        self.sky_path = sky.sky_path  # First, since it resets others.
        for name in ("sky_bundled", "sky_source", "sky_blur", *_AS_STORED):
            setattr(self, name, getattr(sky, name))
        _copy_values(sky.sky_reading, self.sky_reading)


def _copy_values(source: bpy.types.PropertyGroup, destination: bpy.types.PropertyGroup) -> None:
    for name in (prop.identifier for prop in source.bl_rna.properties if prop.is_runtime):
        if isinstance(value := getattr(source, name), bpy.types.PropertyGroup):
            _copy_values(value, getattr(destination, name))
        else:
            setattr(destination, name, value)
