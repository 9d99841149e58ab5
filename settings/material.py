"""`material.cubemap_studio`"""

from functools import partial

import bpy

from . import shown
from .common import redraw
from .properties import HasProperties, choice, flag, pointer, text

# The position is the enum's number, after 0 for any other value.
IOR_PRESETS = {"AIR": 1.0, "ICE": 1.309, "WATER": 1.33, "GLASS": 1.52, "DIAMOND": 2.42}
_PRESET_ITEMS = [
    (key, key.title(), f"IOR {ior}", n) for n, (key, ior) in enumerate(IOR_PRESETS.items(), 1)
]
_CHANNELS = ("Red", "Green", "Blue", "Alpha")


def _preset_of(settings: "MaterialSettings") -> int:
    numbered = enumerate(IOR_PRESETS.values(), start=1)
    return next((number for number, ior in numbered if abs(ior - settings.ior) < 1e-4), 0)


def _set_preset(settings: "MaterialSettings", number: int) -> None:
    settings.ior = [settings.ior, *IOR_PRESETS.values()][number]


_white = partial(shown.color, default=(1.0, 1.0, 1.0), max=1.0)
_mask = partial(pointer, bpy.types.Image, update=redraw)


class MaterialSettings(HasProperties, bpy.types.PropertyGroup):
    surface = shown.choice(
        "Surface",
        "How Solid mode shows this material. Renders follow only after Write to Nodes",
        ("AUTO", "Automatic", "Follow the shader nodes", 0),
        ("OFF", "Off", "Leave it to Blender", 1),
        ("REFLECT", "Mirror", "Reflects its surroundings", 2),
        ("REFRACT", "Glass", "Refracts, as glass, water or a gem does", 3),
        ("TRANSPARENT", "Transparent", "Blended with what is behind it", 4),
        ("CUTOUT", "Cut-out", "Whole or not there at all, by its alpha: leaves, fences", 5),
    )
    is_made_by_button = flag(
        "Made by a Button", "A surface's button made this material, and so set its nodes too"
    )
    written_surface = text("Written Surface", "The Surface that the nodes were last given")
    tint = _white("Tint", "Multiplies the light that is reflected or let through")
    roughness = shown.factor("Roughness", "Blurs what is reflected or seen through", default=0.0)
    reflectivity = shown.factor(
        "Reflectivity", "At 0 only a glaze reflects, most at grazing angles", default=1.0
    )
    reflection_mask = _mask(
        "Reflection Mask", "Reflects where this image is white, and not where it is black"
    )
    ior = shown.number(
        "IOR",
        "The index of refraction: how strongly light bends",
        default=IOR_PRESETS["GLASS"],
        min=1.0,
        soft_max=3.0,
        precision=3,
    )
    ior_preset = choice(
        "Preset",
        "Set the IOR to that of a real substance",
        ("CUSTOM", "Custom", "", 0),
        *_PRESET_ITEMS,
        get=_preset_of,
        set=_set_preset,
        options=set(),
    )
    refraction = shown.choice(
        "Bend At",
        "Where light bends",
        ("BOTH", "Both Surfaces", "Going in and coming out, with inner reflections", 0),
        ("SINGLE", "One Surface", "Only going in, as most game shaders have it", 1),
    )
    dispersion = shown.number(
        "Dispersion",
        "Splits light into colors: 0.33 for glass, 0.36 for diamond, more for show",
        min=0.0,
        max=20.0,
        soft_max=5.0,
    )
    depth_color = _white("Depth Color", "What white light turns into on its way through the inside")
    depth_distance = shown.distance(
        "Depth", "The thickness at which light has taken the Depth Color", default=1.0, min=1e-4
    )
    opacity = shown.factor("Opacity", "At 0 the surface is clear", default=0.5)
    opacity_mask = _mask(
        "Opacity Mask", "Opaque where this image is white, and clear where it is black"
    )
    threshold = shown.factor("Threshold", "Where the alpha is lower, there is a hole", default=0.5)
    wind = shown.choice(
        "Wind By",
        "The channel of the vertex colors that says how much each vertex sways",
        ("AUTO", "Automatic", "Red, if the material is a cut-out or has an alpha image", 0),
        *((name.upper(), name, "", n) for n, name in enumerate(_CHANNELS, 1)),
        ("OFF", "Off", "It stands still", 5),
    )
    blend = shown.choice(
        "Blend",
        "How a transparent surface combines with what is behind it",
        ("ALPHA", "Alpha", "Mix by alpha", 0),
        ("PREMULTIPLIED", "Premultiplied", "The color has been multiplied by alpha already", 1),
        ("ADDITIVE", "Additive", "Only adds light: fire, holograms", 2),
        ("MULTIPLY", "Multiply", "Only takes light away: stained glass, dirt", 3),
    )

    @property
    def has_tint_as_base_color(self) -> bool:
        """Whether a button has put the tint where the colour under a partial mirror would be."""
        is_written = self.is_made_by_button and self.written_surface in ("REFLECT", "REFRACT")
        return is_written and self.surface == "REFLECT"
