"""`space.shading.cubemap_studio`, which each 3D Viewport has for itself."""

from typing import Annotated

import bpy
from bpy.props import BoolProperty

from .common import redraw, typed_properties


@typed_properties
class ViewportSettings(bpy.types.PropertyGroup):
    show: Annotated[
        bool,
        BoolProperty(
            name="In This Viewport",
            description="Show the add-on's look here, while the scene has it switched on",
            default=True,
            options=set(),
            update=redraw,
        ),
    ]
