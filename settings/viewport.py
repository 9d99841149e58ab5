"""`space.shading.cubemap_studio`, which each 3D Viewport has for itself."""

import bpy

from . import shown
from .properties import typed_properties


@typed_properties
class ViewportSettings(bpy.types.PropertyGroup):
    show = shown.keyless_flag(
        "In This Viewport",
        "Show the add-on's look here, while the scene has it switched on",
        default=True,
    )
