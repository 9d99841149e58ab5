"""Outline settings, for the selection, for objects and for collections."""

import bpy
from bpy.props import BoolProperty, EnumProperty, FloatProperty, FloatVectorProperty

from .common import redraw


class _Style:
    outline_color: FloatVectorProperty(
        name="Color",
        description="The outline's color",
        subtype="COLOR",
        default=(1.0, 0.5, 0.05),
        min=0.0,
        max=1.0,
        update=redraw,
    )
    outline_width: FloatProperty(
        name="Width",
        description="In pixels, at a resolution scale of 1",
        subtype="PIXEL",
        default=3.0,
        min=1.0,
        max=32.0,
        step=100,
        precision=1,
        update=redraw,
    )


class OwnOutlineSettings(_Style):
    """A mix-in."""

    outline: BoolProperty(
        name="Outline", description="Draw a border around it, selected or not", update=redraw
    )


class CollectionSettings(OwnOutlineSettings, bpy.types.PropertyGroup):
    pass


class SceneOutlineSettings(_Style):
    """A mix-in. Its colour and width are the selection's."""

    show_outlines: BoolProperty(
        name="Outlines",
        description="Draw borders around the selection, or around chosen objects and collections",
        default=True,
        update=redraw,
    )
    outline_selection: BoolProperty(
        name="Selection", description="Draw a border around what is selected", update=redraw
    )
    outline_style: EnumProperty(
        name="Style",
        description="How outlines end",
        items=[
            ("CRISP", "Crisp", "An even line with a sharp edge", 0),
            ("GLOW", "Glow", "Fades out over its width", 1),
        ],
        update=redraw,
    )
    outline_hidden: EnumProperty(
        name="Behind",
        description="What becomes of an outline behind other objects",
        items=[
            ("HIDE", "Hidden", "Other objects cover it", 0),
            ("DIM", "Dimmed", "It shows through faintly", 1),
            ("SHOW", "Shown", "It shows through in full", 2),
        ],
        update=redraw,
    )
    outline_merge: BoolProperty(
        name="Merge Groups",
        description="One outline around the whole selection or collection, not one for each object",
        default=True,
        update=redraw,
    )
