"""Where a saved picture takes its scene from: a render's depsgraph, or the viewport's."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import NamedTuple

import bpy

from ...blender_types import required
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
def current_source(hidden: frozenset[int] | None) -> Iterator[Source]:
    """Lends the current view layer: as a viewport with these `hidden` shows it, or as rendered."""
    if hidden is None:
        with rendered_scene(required(bpy.context.scene), required(bpy.context.view_layer)) as shown:
            yield Source.of(shown)
    else:
        offscreen = Offscreen()
        with viewport_updates([offscreen.record]):
            yield Source(offscreen, bpy.context.evaluated_depsgraph_get, lambda: Visibility(hidden))
