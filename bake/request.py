"""What to bake."""

from dataclasses import dataclass
from typing import Any

import bpy
import numpy as np

# A point in the world, or an object that is followed from frame to frame.
Viewpoint = tuple[float, ...] | bpy.types.Object


@dataclass(frozen=True)
class Request:
    scene: bpy.types.Scene
    view_layer: bpy.types.ViewLayer
    viewpoint: Viewpoint
    # Whether a viewpoint that is an object is left out of the map.
    hide_viewpoint: bool = True
    engine: str = "scene"  # or cycles, eevee, workbench, preview
    size: int = 512
    samples: int | None = None  # None keeps the scene's
    clip_start: float = 0.05
    clip_end: float = 1000.0
    # Whether 8-bit files get the scene's view transform, look and exposure, or plain sRGB.
    use_look: bool = True
    # For EEVEE: how far each face is rendered beyond its edges, as a share of its width.
    overlap: float = 0.1
    excluded: frozenset[bpy.types.Object] = frozenset()
    frames: range | None = None  # None is the current frame

    @property
    def left_out(self) -> frozenset[bpy.types.Object]:
        if self.hide_viewpoint and isinstance(self.viewpoint, bpy.types.Object):
            return self.excluded | {self.viewpoint}
        return self.excluded

    def position(self) -> tuple[float, ...]:
        """At the current frame. An object that reflects the scene sees it from its centre."""
        if not isinstance(self.viewpoint, bpy.types.Object):
            return self.viewpoint
        thing: Any = self.viewpoint.evaluated_get(self.depsgraph())
        is_mirror = self.hide_viewpoint and thing.cubemap_studio.environment == "SCENE"
        centre = np.mean(thing.bound_box, axis=0) if is_mirror else np.zeros(3)
        return tuple(np.array(thing.matrix_world)[:3] @ (*centre, 1))

    def depsgraph(self) -> bpy.types.Depsgraph:
        with bpy.context.temp_override(scene=self.scene, view_layer=self.view_layer):
            return bpy.context.evaluated_depsgraph_get()
