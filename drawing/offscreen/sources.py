"""Where a saved picture takes its scene from: a render's depsgraph, or the viewport's."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import NamedTuple

import bpy

from ...scene.rendered import UNBAKED_RIGID_BODIES, RenderedScene, rendered_scene, viewport_updates
from ..scene.visible_set import Visibility
from .render import Offscreen


class Source(NamedTuple):
    """Something to draw with, and the scene as it is to be drawn."""

    offscreen: Offscreen
    # Evaluates the scene at its current frame, and tells `offscreen` what has changed.
    depsgraph: Callable[[], bpy.types.Depsgraph]
    visibility: Callable[[], Visibility]

    @classmethod
    def of(cls, rendered: RenderedScene) -> "Source":
        offscreen = Offscreen(rendered.scene.render.engine)
        rendered.listeners.append(offscreen.record)

        def evaluate() -> bpy.types.Depsgraph:
            depsgraph = rendered.evaluate()
            if not rendered.is_exact:
                offscreen.problems["Rigid bodies"] = (UNBAKED_RIGID_BODIES,)
            return depsgraph

        return cls(offscreen, evaluate, lambda: Visibility(rendered.hidden, is_for_render=True))


@contextmanager
def as_rendered(scene: bpy.types.Scene, view_layer: bpy.types.ViewLayer) -> Iterator[Source]:
    """Lends what a render of a view layer would show."""
    with rendered_scene(scene, view_layer) as rendered:
        yield Source.of(rendered)


@contextmanager
def as_in_viewport(
    scene: bpy.types.Scene, view_layer: bpy.types.ViewLayer, visibility: Callable[[], Visibility]
) -> Iterator[Source]:
    """Lends what the viewports show of a view layer."""
    offscreen = Offscreen()

    def depsgraph() -> bpy.types.Depsgraph:
        with bpy.context.temp_override(scene=scene, view_layer=view_layer):
            return bpy.context.evaluated_depsgraph_get()

    with viewport_updates([offscreen.record]):
        yield Source(offscreen, depsgraph, visibility)
