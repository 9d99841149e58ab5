"""What to bake."""

from dataclasses import dataclass

import bpy

# A point in the world, or an object whose origin is followed from frame to frame.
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
