"""The one way to reach our settings from Blender's data."""

from typing import TYPE_CHECKING, overload

from bpy.types import Collection, Context, Material, Object, Scene

if TYPE_CHECKING:
    from .material import MaterialSettings
    from .object import ObjectSettings
    from .outlines import CollectionSettings
    from .scene import SceneSettings


@overload
def settings_of(owner: Scene | Context) -> "SceneSettings": ...
@overload
def settings_of(owner: Object) -> "ObjectSettings": ...
@overload
def settings_of(owner: Material) -> "MaterialSettings": ...
@overload
def settings_of(owner: Collection) -> "CollectionSettings": ...
def settings_of(owner: Scene | Context | Object | Material | Collection) -> object:
    """Our settings on a datablock. A context gives those of its scene."""
    block = owner.scene if type(owner) is Context else owner
    return block.cubemap_studio  # type: ignore[union-attr]
