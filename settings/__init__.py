"""The properties that are saved in .blend files. Their names and enum numbers never change."""

import bpy
from bpy.props import PointerProperty

from .bake import BakeSettings
from .scene import SceneSettings

_CLASSES = (BakeSettings, SceneSettings)
_OWNERS = {bpy.types.Scene: SceneSettings}


def register() -> None:
    for cls in _CLASSES:
        bpy.utils.register_class(cls)
    for owner, settings in _OWNERS.items():
        owner.cubemap_studio = PointerProperty(name="Cubemap Studio", type=settings)


def unregister() -> None:
    for owner in _OWNERS:
        del owner.cubemap_studio
    for cls in reversed(_CLASSES):
        bpy.utils.unregister_class(cls)
