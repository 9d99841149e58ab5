"""Where a saved picture takes its scene from: a render's depsgraph, or the viewport's."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from math import ceil
from typing import NamedTuple, cast

import bpy

from ...blender_types import is_alive, required
from ...cubemap import CubemapError
from ...scene.engine_choice import ENGINE
from ..scene.visible_set import Visibility
from .render import Offscreen

UNBAKED_RIGID_BODIES = "they are not baked, so this shows the viewport's objects, not a render's"
_LEAST_PIXELS = 4
# A render that does nothing but evaluate the scene, and keeps its depsgraph.
_IDLE_RENDER = {
    "engine": ENGINE,
    "use_persistent_data": True,
    "use_border": False,
    "use_compositing": False,
    "use_sequencer": False,
    "use_freestyle": False,
    "use_multiview": False,
    "use_render_cache": False,
}

# By the uid of a scene: who wants its depsgraph from our engine, in place of a picture.
takers: dict[int, Callable[[bpy.types.Depsgraph], None]] = {}


class Source(NamedTuple):
    """Something to draw with, and the scene as it is to be drawn."""

    offscreen: Offscreen
    # Evaluates the scene at its current frame, and tells `offscreen` what has changed.
    depsgraph: Callable[[], bpy.types.Depsgraph]
    visibility: Callable[[], Visibility]


def as_rendered(
    scene: bpy.types.Scene, view_layer: bpy.types.ViewLayer
) -> AbstractContextManager[Source]:
    """Lends what a render of a view layer would show."""
    if has_unbaked_rigid_bodies(scene):
        return _with_simulation(scene, view_layer)
    return _from_render(scene, view_layer)


def has_unbaked_rigid_bodies(scene: bpy.types.Scene) -> bool:
    """Whether a copy of a scene would lack its simulation, which Blender copies only if baked."""
    world = scene.rigidbody_world
    has_bodies = world and world.enabled and world.collection and world.collection.all_objects
    return bool(world and has_bodies and not required(world.point_cache).is_baked)


@contextmanager
def as_in_viewport(
    scene: bpy.types.Scene, view_layer: bpy.types.ViewLayer, visibility: Callable[[], Visibility]
) -> Iterator[Source]:
    """Lends what the viewports show of a view layer."""
    offscreen = Offscreen()

    def depsgraph() -> bpy.types.Depsgraph:
        with bpy.context.temp_override(scene=scene, view_layer=view_layer):
            return bpy.context.evaluated_depsgraph_get()

    def record(_scene: bpy.types.Scene, updated: bpy.types.Depsgraph) -> None:
        if updated.mode == "VIEWPORT":
            offscreen.record(updated)

    # The stubs know of no second argument.
    events = cast(
        list[list[object]],
        [bpy.app.handlers.depsgraph_update_post, bpy.app.handlers.frame_change_post],
    )
    for event in events:
        event.append(record)
    try:
        yield Source(offscreen, depsgraph, visibility)
    finally:
        for event in events:
            if record in event:  # Opening a file has removed it.
                event.remove(record)


@contextmanager
def _with_simulation(scene: bpy.types.Scene, view_layer: bpy.types.ViewLayer) -> Iterator[Source]:
    def visibility() -> Visibility:
        return Visibility(hidden_from_renders(scene), is_for_render=True)

    with as_in_viewport(scene, view_layer, visibility) as source:
        source.offscreen.problems["Rigid bodies"] = (UNBAKED_RIGID_BODIES,)
        yield source


@contextmanager
def _from_render(scene: bpy.types.Scene, view_layer: bpy.types.ViewLayer) -> Iterator[Source]:
    """Renders a copy of the scene with our engine, which only hands its depsgraph over."""
    offscreen, handed = Offscreen(scene.render.engine), []
    copy = scene.copy()
    uid = copy.session_uid
    made: list[bpy.types.ID] = [copy]

    def take(depsgraph: bpy.types.Depsgraph) -> None:
        offscreen.record(depsgraph)
        handed.append(depsgraph)

    def evaluate() -> bpy.types.Depsgraph:
        if bpy.app.is_job_running("RENDER"):
            raise CubemapError(f'Wait for the render to end, to draw the scene "{scene.name}"')
        copy.frame_current, copy.frame_subframe = scene.frame_current, scene.frame_subframe
        bpy.ops.render.render(scene=copy.name, layer=view_layer.name)
        return handed.pop()

    try:
        takers[uid] = take
        copy.name = "Cubemap Preview"
        for name, value in _IDLE_RENDER.items():
            setattr(copy.render, name, value)
        shorter_side = min(copy.render.resolution_x, copy.render.resolution_y)
        copy.render.resolution_percentage = ceil(100 * _LEAST_PIXELS / shorter_side)
        for layer in copy.view_layers:
            layer.use = layer.name == view_layer.name
            if hasattr(layer, "use_grease_pencil"):  # Blender would draw it, and take our context.
                layer.use_grease_pencil = False
        if copy.camera is None or copy.camera.type != "CAMERA":
            made.append(lens := bpy.data.cameras.new("Camera"))
            made.append(camera := bpy.data.objects.new("Camera", lens))
            copy.camera = camera
        yield Source(offscreen, evaluate, lambda: Visibility(is_for_render=True))
    finally:
        del takers[uid]
        bpy.data.batch_remove(list(filter(is_alive, made)))


def hidden_from_renders(scene: bpy.types.Scene) -> frozenset[int]:
    """Returns the uids of a scene's own objects that are disabled in renders."""
    return frozenset(obj.session_uid for obj in set(scene.objects) - _rendered(scene.collection))


def _rendered(collection: bpy.types.Collection) -> set[bpy.types.Object]:
    own = {obj for obj in collection.objects if not obj.hide_render}
    return own.union(*(_rendered(child) for child in collection.children if not child.hide_render))
