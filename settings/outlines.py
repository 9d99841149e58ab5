"""Outline settings, for the selection, for objects and for collections."""

import bpy

from . import shown
from .properties import HasProperties


class OutlineStyleSettings(HasProperties):
    outline_color = shown.color("Color", "The outline's color", default=(0.0, 0.0, 0.0), max=1.0)
    outline_width = shown.pixels(
        "Width",
        "In pixels. It follows the interface's scale, and a render's Resolution %",
        default=3.0,
        min=1.0,
        max=32.0,
        step=100,
        precision=1,
    )


class OwnOutlineSettings(OutlineStyleSettings):
    """The outline that an object or a collection has whether or not it is selected."""

    outline = shown.flag("Outline", "Draw a border around it, selected or not")


class CollectionSettings(OwnOutlineSettings, bpy.types.PropertyGroup):
    pass


class SceneOutlineSettings(OutlineStyleSettings):
    """The part of `SceneSettings` for outlines. Its colour and width are the selection's."""

    show_outlines = shown.flag(
        "Outlines",
        "Draw borders around the selection, or around chosen objects and collections",
        default=True,
    )
    outline_selection = shown.flag("Selection", "Draw a border around what is selected")
    outline_style = shown.choice(
        "Style",
        "How outlines end",
        ("CRISP", "Crisp", "An even line with a sharp edge", 0),
        ("GLOW", "Glow", "Fades out over its width", 1),
    )
    outline_hidden = shown.choice(
        "Behind",
        "What becomes of an outline behind other objects",
        ("HIDE", "Hidden", "Other objects cover it", 0),
        ("DIM", "Dimmed", "It shows through faintly", 1),
        ("SHOW", "Shown", "It shows through in full", 2),
    )
    outline_inner = shown.flag(
        "Inner Lines", "Also draw lines where an outlined mesh passes before itself, or creases"
    )
    outline_merge = shown.flag(
        "Merge Groups",
        "One outline around the whole selection or collection, not one for each object",
        default=True,
    )
