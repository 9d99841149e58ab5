"""The properties that are saved in .blend files. Their names and enum numbers never change."""

import bpy
from bpy.props import PointerProperty

from ..blender_types import stop_timer
from . import migration, remapping
from .access import is_shown_in, settings_of
from .bake import BakeSettings
from .material import MaterialSettings
from .object import ObjectSettings
from .outlines import CollectionSettings
from .scene import SceneSettings, ViewportSettings
from .sky import SkyBeforeBake
from .sky_import import FaceSettings, ImportSettings

_OWNERS = {
    bpy.types.Scene: SceneSettings,
    bpy.types.Object: ObjectSettings,
    bpy.types.Collection: CollectionSettings,
    bpy.types.Material: MaterialSettings,
    bpy.types.View3DShading: ViewportSettings,
}
_CLASSES = (BakeSettings, FaceSettings, ImportSettings, SkyBeforeBake, *_OWNERS.values())
_register_classes, _unregister_classes = bpy.utils.register_classes_factory(_CLASSES)


def register() -> None:
    _register_classes()
    for owner, settings in _OWNERS.items():
        owner.cubemap_studio = PointerProperty(name="Cubemap Studio", type=settings)  # type: ignore[attr-defined]
    for event, callback in migration.handlers() + remapping.handlers():
        event.append(callback)
    if hasattr(bpy.data, "scenes"):
        migration.migrate_scenes()
    else:  # Blender hides its data while it switches an add-on on.
        bpy.app.timers.register(migration.migrate_scenes)


def unregister() -> None:
    for event, callback in migration.handlers() + remapping.handlers():
        if callback in event:
            event.remove(callback)
    stop_timer(migration.migrate_scenes)
    for owner in _OWNERS:
        del owner.cubemap_studio  # type: ignore[attr-defined]
    _unregister_classes()
