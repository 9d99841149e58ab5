"""The quick bake: the viewport's own frame function, six times."""

import bpy

from ...cubemap import Cubemap
from ...drawing.offscreen.render import render_cubemap
from ...drawing.viewport.manager import manager
from ..options import BakeOptions


def preview_faces(options: BakeOptions) -> Cubemap:
    """Draws what both the viewport and a render show."""
    hidden = options.left_out | (set(options.scene.objects) - _rendered(options.scene.collection))
    depsgraph = options.depsgraph()
    return render_cubemap(
        depsgraph,
        options.position(),
        options.size,
        (options.clip_start, options.clip_end),
        frozenset(obj.session_uid for obj in hidden),
        options.samples or 1,
        manager.renderers.get(depsgraph.as_pointer()),
    )


def _rendered(collection: bpy.types.Collection) -> set[bpy.types.Object]:
    own = {obj for obj in collection.objects if not obj.hide_render}
    return own.union(*(_rendered(child) for child in collection.children if not child.hide_render))
