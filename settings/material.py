"""`material.cubemap_studio`"""

from collections.abc import Sequence
from functools import partial
from typing import Annotated

import bpy
from bpy.props import (
    BoolProperty,
    EnumProperty,
    FloatProperty,
    FloatVectorProperty,
    PointerProperty,
    StringProperty,
)

from .common import redraw, typed_properties

# The position is the enum's number, after 0 for any other value.
IOR_PRESETS = {"AIR": 1.0, "ICE": 1.309, "WATER": 1.33, "GLASS": 1.52, "DIAMOND": 2.42}


def _preset_of(settings: "MaterialSettings") -> int:
    numbered = enumerate(IOR_PRESETS.values(), start=1)
    return next((number for number, ior in numbered if abs(ior - settings.ior) < 1e-4), 0)


def _set_preset(settings: "MaterialSettings", number: int) -> None:
    settings.ior = [settings.ior, *IOR_PRESETS.values()][number]


_factor = partial(FloatProperty, subtype="FACTOR", min=0.0, max=1.0, update=redraw)
_white = partial(
    FloatVectorProperty, subtype="COLOR", default=(1.0, 1.0, 1.0), min=0.0, max=1.0, update=redraw
)


@typed_properties
class MaterialSettings(bpy.types.PropertyGroup):
    surface: Annotated[
        str,
        EnumProperty(
            name="Surface",
            description="How Solid mode shows this material. Renders follow only after "
            "Write to Nodes",
            items=[
                (
                    "AUTO",
                    "Automatic",
                    "Follow the shader nodes",
                    0,
                ),
                ("OFF", "Off", "Leave it to Blender", 1),
                ("REFLECT", "Mirror", "Reflects its surroundings", 2),
                ("REFRACT", "Glass", "Refracts, as glass, water or a gem does", 3),
                ("TRANSPARENT", "Transparent", "Blended with what is behind it", 4),
                ("CUTOUT", "Cut-out", "Whole or not there at all, by its alpha: leaves, fences", 5),
            ],
            update=redraw,
        ),
    ]
    is_made_by_button: Annotated[
        bool,
        BoolProperty(
            name="Made by a Button",
            description="The Mirror and Glass buttons made this material, and so set its nodes too",
        ),
    ]
    written_surface: Annotated[
        str,
        StringProperty(
            name="Written Surface", description="The Surface that the nodes were last given"
        ),
    ]
    tint: Annotated[
        Sequence[float],
        _white(name="Tint", description="Multiplies the light that is reflected or let through"),
    ]
    roughness: Annotated[
        float,
        _factor(
            name="Roughness", description="Blurs what is reflected or seen through", default=0.0
        ),
    ]
    reflectivity: Annotated[
        float,
        _factor(
            name="Reflectivity",
            description="At 0 only a glaze reflects, most at grazing angles",
            default=1.0,
        ),
    ]
    reflection_mask: Annotated[
        bpy.types.Image | None,
        PointerProperty(
            name="Reflection Mask",
            description="Reflects where this image is white, and not where it is black",
            type=bpy.types.Image,
            update=redraw,
        ),
    ]
    ior: Annotated[
        float,
        FloatProperty(
            name="IOR",
            description="The index of refraction: how strongly light bends",
            default=IOR_PRESETS["GLASS"],
            min=1.0,
            soft_max=3.0,
            precision=3,
            update=redraw,
        ),
    ]
    ior_preset: Annotated[
        str,
        EnumProperty(
            name="Preset",
            description="Set the IOR to that of a real substance",
            items=[
                ("CUSTOM", "Custom", "", 0),
                *(
                    (key, key.title(), f"IOR {ior}", number)
                    for number, (key, ior) in enumerate(IOR_PRESETS.items(), start=1)
                ),
            ],
            get=_preset_of,
            set=_set_preset,
            options=set(),
        ),
    ]
    refraction: Annotated[
        str,
        EnumProperty(
            name="Bend At",
            description="Where light bends",
            items=[
                ("BOTH", "Both Surfaces", "Going in and coming out, with inner reflections", 0),
                ("SINGLE", "One Surface", "Only going in, as most game shaders have it", 1),
            ],
            update=redraw,
        ),
    ]
    dispersion: Annotated[
        float,
        FloatProperty(
            name="Dispersion",
            description="Splits light into colors: 0.33 for glass, 0.36 for diamond, more for show",
            min=0.0,
            max=20.0,
            soft_max=5.0,
            update=redraw,
        ),
    ]
    depth_color: Annotated[
        Sequence[float],
        _white(
            name="Depth Color",
            description="What white light turns into on its way through the inside",
        ),
    ]
    depth_distance: Annotated[
        float,
        FloatProperty(
            name="Depth",
            description="The thickness at which light has taken the Depth Color",
            subtype="DISTANCE",
            default=1.0,
            min=1e-4,
            update=redraw,
        ),
    ]
    opacity: Annotated[
        float, _factor(name="Opacity", description="At 0 the surface is clear", default=0.5)
    ]
    opacity_mask: Annotated[
        bpy.types.Image | None,
        PointerProperty(
            name="Opacity Mask",
            description="Opaque where this image is white, and clear where it is black",
            type=bpy.types.Image,
            update=redraw,
        ),
    ]
    threshold: Annotated[
        float,
        _factor(
            name="Threshold", description="Where the alpha is lower, there is a hole", default=0.5
        ),
    ]
    wind: Annotated[
        str,
        EnumProperty(
            name="Wind By",
            description="The channel of the vertex colors that says how much each vertex sways",
            items=[
                ("AUTO", "Automatic", "Red, if the material is a cut-out or has an alpha image", 0),
                *(
                    (name.upper(), name, "", n)
                    for n, name in enumerate(("Red", "Green", "Blue", "Alpha"), 1)
                ),
                ("OFF", "Off", "It stands still", 5),
            ],
            update=redraw,
        ),
    ]
    blend: Annotated[
        str,
        EnumProperty(
            name="Blend",
            description="How a transparent surface combines with what is behind it",
            items=[
                ("ALPHA", "Alpha", "Mix by alpha", 0),
                (
                    "PREMULTIPLIED",
                    "Premultiplied",
                    "The color has been multiplied by alpha already",
                    1,
                ),
                ("ADDITIVE", "Additive", "Only adds light: fire, holograms", 2),
                ("MULTIPLY", "Multiply", "Only takes light away: stained glass, dirt", 3),
            ],
            update=redraw,
        ),
    ]

    @property
    def is_in_nodes(self) -> bool:
        return self.written_surface == self.surface

    @property
    def has_tint_as_base_color(self) -> bool:
        """Whether a button has put the tint where the colour under a partial mirror would be."""
        is_written = self.is_made_by_button and self.written_surface in ("REFLECT", "REFRACT")
        return is_written and self.surface == "REFLECT"
