"""What flat mirrors show until rays take over: the scene, drawn again from behind each."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ...cubemap.arrays import Floats
from .. import device
from ..device.render_targets import RenderTargets
from ..frame import Frame, Pass, Quality
from ..programs import Uniforms
from ..scene.draw_list import ReflectionInputs
from ..scene.item_set import ItemSet
from ..scene.mirror_planes import world_slabs
from ..scene.reflections import Reflection, ReflectionKey
from ..state.view import View

# The largest on the screen.
MOST_MIRRORS = 3
# Of the picture's width: room for a bump to look beside the mirror.
_MARGIN = 0.04


class FlatMirrors(Pass):
    def __init__(self, draw_frame: Callable[[Frame], device.Steps]) -> None:
        self._draw_frame = draw_frame

    def draw(self, frame: Frame) -> device.Steps:
        if frame.quality not in (Quality.MOVING, Quality.DRAFT) or not frame.can_trace:
            return
        mirrors = frame.visible.flat_mirrors
        rects = {number: frame.rect_of(items) for number, items in mirrors.items()}
        areas = {n: (right - left) * (top - low) for n, (left, low, right, top) in rects.items()}
        in_view = sorted((n for n in areas if areas[n] > 0), key=lambda number: -areas[number])
        for slot, number in enumerate(in_view[:MOST_MIRRORS]):
            plane = _plane_facing_eye(frame, mirrors[number])
            # Lifted a little, to leave the mirror itself out.
            lift = 2e-4 * np.ptp(mirrors[number].bounds, axis=0).max() ** 0.5
            view, targets = _narrowed(frame, frame.view.mirrored(plane - (0, 0, 0, lift)), number)
            behind = replace(frame, view=view, targets=targets, quality=Quality.PROBE)
            behind.settings, behind.outlines = frame.settings.in_flat_mirrors, None
            yield from self._draw_frame(behind)
            picture = targets.texture_for(("mirror", slot), "RGBA16F")
            device.copy(targets.radiance, picture)
            block = device.uniform_block(
                device.record("ReflectionRecord", world_to_mirror=view.world_to_clip, mirror=plane)
            )
            key, defines = ReflectionKey(Reflection.PLANAR, number), ("FLAT_MIRROR",)
            uniforms: Uniforms = {"reflection": block, "mirror_picture": picture}
            frame.reflections[key] = ReflectionInputs(defines, uniforms)
        if in_view and frame.quality is Quality.DRAFT:
            frame.targets.free_spare()  # Its counted layers are about to need the room.


def _narrowed(frame: Frame, mirrored: View, number: int) -> tuple[View, RenderTargets]:
    """Returns the part of a view that a mirror can show, and targets at half its resolution."""
    left, bottom, right, top = frame.rect_of(frame.visible.flat_mirrors[number])
    sides = np.array([right - left, top - bottom]) / 2 + _MARGIN
    # Few sizes, so that the targets last while the mirror moves across the screen.
    zoom = 2 ** np.floor(-np.log2(sides)).clip(0, 2).astype(int)
    # Left and right are swapped in it.
    shift = (-zoom * (-left - right, bottom + top) / 2).clip(1 - zoom, zoom - 1)
    crop = np.diag([*zoom, 1.0, 1.0])
    crop[:2, 3] = shift
    targets = frame.targets.divided(*(2 * zoom).tolist())
    return replace(mirrored, projection=crop @ mirrored.projection, size=targets.size), targets


def _plane_facing_eye(frame: Frame, mirrors: ItemSet) -> Floats:
    (normal,), ((low, high),), _ = world_slabs(mirrors.snapshot, mirrors.items[:1])
    eye = frame.view.view_to_world[:, 3 if frame.view.is_perspective else 2]
    above = np.append(normal, -high)
    return above if above @ eye > 0 else np.append(-normal, low)
