"""The quick bake: the viewport's own frame function, six times."""

import bpy

from ..cubemap import Cubemap
from ..drawing import stills
from ..drawing.viewport.handlers import live_scenes
from .request import Request


def preview_faces(request: Request) -> Cubemap:
    """Of what both the viewport and a render show."""
    hidden = request.left_out | (set(request.scene.objects) - _rendered(request.scene.collection))
    depsgraph = request.depsgraph()
    return stills.cubemap(
        depsgraph,
        request.position(),
        request.size,
        (request.clip_start, request.clip_end),
        frozenset(thing.session_uid for thing in hidden),
        request.samples or 1,
        live_scenes().get(depsgraph.as_pointer()),
    )


def _rendered(collection: bpy.types.Collection) -> set[bpy.types.Object]:
    own = {thing for thing in collection.objects if not thing.hide_render}
    return own.union(*(_rendered(child) for child in collection.children if not child.hide_render))
