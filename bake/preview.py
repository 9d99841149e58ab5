"""The quick bake: the viewport's own frame function, six times."""

import bpy

from ..cubemap import Cubemap
from ..drawing import stills
from .request import Request

_MOST_SAMPLES = 4


def preview_faces(request: Request) -> Cubemap:
    """Of what both the viewport and a render show."""
    scene, viewpoint = request.scene, request.viewpoint
    hidden = request.left_out | {thing for thing in scene.objects if thing.hide_render}
    with bpy.context.temp_override(scene=scene, view_layer=request.view_layer):
        depsgraph = bpy.context.evaluated_depsgraph_get()
    if isinstance(viewpoint, bpy.types.Object):
        viewpoint = viewpoint.evaluated_get(depsgraph).matrix_world.translation[:]
    return stills.cubemap(
        depsgraph,
        viewpoint,
        request.size,
        (request.clip_start, request.clip_end),
        frozenset(thing.session_uid for thing in hidden),
        min(request.samples or _MOST_SAMPLES, _MOST_SAMPLES),
    )
