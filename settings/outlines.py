"""Outline settings, for the selection, for objects and for collections."""

import bpy

from .common import redraw
from .properties import choice, flag, number, numbers, typed_properties


@typed_properties
class OutlineStyleSettings:
    outline_color = numbers(
        "Color",
        "The outline's color",
        subtype="COLOR",
        default=(0.0, 0.0, 0.0),
        min=0.0,
        max=1.0,
        update=redraw,
    )
    outline_width = number(
        "Width",
        "In pixels. It follows the interface's scale, and a render's Resolution %",
        subtype="PIXEL",
        default=3.0,
        min=1.0,
        max=32.0,
        step=100,
        precision=1,
        update=redraw,
    )


@typed_properties
class OwnOutlineSettings(OutlineStyleSettings):
    """The outline that an object or a collection has whether or not it is selected."""

    outline = flag("Outline", "Draw a border around it, selected or not", update=redraw)


class CollectionSettings(OwnOutlineSettings, bpy.types.PropertyGroup):
    pass


@typed_properties
class SceneOutlineSettings(OutlineStyleSettings):
    """The part of `SceneSettings` for outlines. Its colour and width are the selection's."""

    show_outlines = flag(
        "Outlines",
        "Draw borders around the selection, or around chosen objects and collections",
        default=True,
        update=redraw,
    )
    outline_selection = flag("Selection", "Draw a border around what is selected", update=redraw)
    outline_style = choice(
        "Style",
        "How outlines end",
        items=[
            ("CRISP", "Crisp", "An even line with a sharp edge", 0),
            ("GLOW", "Glow", "Fades out over its width", 1),
        ],
        update=redraw,
    )
    outline_hidden = choice(
        "Behind",
        "What becomes of an outline behind other objects",
        items=[
            ("HIDE", "Hidden", "Other objects cover it", 0),
            ("DIM", "Dimmed", "It shows through faintly", 1),
            ("SHOW", "Shown", "It shows through in full", 2),
        ],
        update=redraw,
    )
    outline_inner = flag(
        "Inner Lines",
        "Also draw lines where an outlined mesh passes before itself, or creases",
        update=redraw,
    )
    outline_merge = flag(
        "Merge Groups",
        "One outline around the whole selection or collection, not one for each object",
        default=True,
        update=redraw,
    )
