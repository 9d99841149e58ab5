"""The one way to reach our settings from Blender's data."""

from typing import TYPE_CHECKING, overload

from bpy.types import Collection, Context, Material, Object, Scene, View3DShading

if TYPE_CHECKING:
    from .material import MaterialSettings
    from .object import ObjectSettings
    from .outlines import CollectionSettings
    from .scene import SceneSettings, ViewportSettings


@overload
def settings_of(owner: Scene | Context) -> "SceneSettings": ...
@overload
def settings_of(owner: Object) -> "ObjectSettings": ...
@overload
def settings_of(owner: Material) -> "MaterialSettings": ...
@overload
def settings_of(owner: Collection) -> "CollectionSettings": ...
@overload
def settings_of(owner: View3DShading) -> "ViewportSettings": ...
def settings_of(owner: Scene | Context | Object | Material | Collection | View3DShading) -> object:
    """Our settings on a datablock or a viewport. A context gives those of its scene."""
    block = owner.scene if type(owner) is Context else owner
    return block.cubemap_studio  # type: ignore[union-attr]


def is_shown_in(context: Context) -> bool:
    """Whether the add-on's look is switched on for the viewport of a context."""
    shading = getattr(context.space_data, "shading", None)
    return bool(settings_of(context).enabled and shading and settings_of(shading).show)
