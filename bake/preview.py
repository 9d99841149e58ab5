"""The quick bake: the viewport's own frame function, six times."""

import bpy

from ..cubemap import Cubemap
from ..drawing import stills
from .request import Request

_MOST_SAMPLES = 4


def preview_faces(request: Request, frame: int) -> Cubemap:
    """Of what both the viewport and a render show."""
    scene, viewpoint = request.scene, request.viewpoint
    current = scene.frame_current, scene.frame_subframe
    hidden = {thing.session_uid for thing in scene.objects if thing.hide_render}
    try:
        if frame != scene.frame_current:
            scene.frame_set(frame)
        with bpy.context.temp_override(scene=scene, view_layer=request.view_layer):
            depsgraph = bpy.context.evaluated_depsgraph_get()
        if isinstance(viewpoint, bpy.types.Object):
            hidden |= {viewpoint.session_uid} if request.hide_viewpoint else set()
            viewpoint = viewpoint.evaluated_get(depsgraph).matrix_world.translation[:]
        clip = request.clip_start, request.clip_end
        samples = min(request.samples or _MOST_SAMPLES, _MOST_SAMPLES)
        return stills.cubemap(depsgraph, viewpoint, request.size, clip, frozenset(hidden), samples)
    finally:
        if scene.frame_current != current[0]:
            scene.frame_set(current[0], subframe=current[1])
