"""`space.shading.cubemap_studio`, which each 3D Viewport has for itself."""

import bpy

from .common import redraw
from .properties import flag, typed_properties


@typed_properties
class ViewportSettings(bpy.types.PropertyGroup):
    show = flag(
        "In This Viewport",
        "Show the add-on's look here, while the scene has it switched on",
        default=True,
        options=set(),
        update=redraw,
    )
