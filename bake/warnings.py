"""What makes a bake succeed and yet not show what the viewport led the user to expect."""

import bpy
from mathutils import Vector

from ..blender_types import original_of
from ..cubemap.frames import NATIVE
from ..settings import settings_of
from .options import BakeOptions

_PLAIN_NODES = {"OUTPUT_WORLD", "BACKGROUND", "RGB"}


def scene_warnings(options: BakeOptions) -> list[str]:
    warnings = []
    if lacks_the_sky(options.scene, options.engine):
        warnings.append("The viewport's sky is not in the bake: Use as World, or bake with Preview")
    if options.frames is None and (enclosure := _enclosure(options)):
        warnings.append(f'The bake was made from inside "{enclosure.name}"')
    return warnings


def lacks_the_sky(scene: bpy.types.Scene, engine: str) -> bool:
    """Whether the viewport shows a sky where this engine would render one plain colour."""
    settings, tree = settings_of(scene), scene.world and scene.world.node_tree
    has_sky = settings.enabled and settings.show_sky and not settings.bake.show_result
    is_plain = not tree or all(node.type in _PLAIN_NODES for node in tree.nodes)
    return has_sky and is_plain and engine not in ("preview", "workbench")


def _enclosure(options: BakeOptions) -> bpy.types.Object | None:
    """The object whose back the middle of every face shows, such as a new file's cube."""
    depsgraph, origin, seen = options.depsgraph(), Vector(options.position()), set()
    for ahead in map(Vector, NATIVE.face_axes[:, 0]):
        start = origin + options.clip_start * ahead
        is_hit, _, normal, _, obj, _ = options.scene.ray_cast(depsgraph, start, ahead)
        if not is_hit or normal.dot(ahead) <= 0:
            return None
        seen.add(original_of(obj))
    shown = [each for each in seen - options.left_out if not each.hide_render]
    return shown[0] if len(seen) == len(shown) == 1 else None
