"""What flat mirrors show until rays take over: the scene, drawn again from behind each."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from ...cubemap.arrays import Floats
from ...shaders import Feature, Shader
from .. import device
from ..scene.mirror_planes import world_slabs
from ..state.frame_context import FrameContext
from . import opaque, sky, transparent

# The largest on the screen.
MOST_MIRRORS = 3

_HALVE = Shader("passes/flat_mirrors/halve", Feature.MATERIALS)


def draw(frame: FrameContext) -> FrameContext:
    """Returns the frame with the mirrors' pictures among its probes. It overwrites the targets."""
    mirrors, targets = frame.visible.flat_mirrors, frame.targets
    if not (mirrors and frame.settings.reflects_scene):
        return frame
    areas = {number: _area(frame.rect_of(items)) for number, items in mirrors.items()}
    in_view = sorted((number for number in areas if areas[number] > 0), key=lambda n: -areas[n])
    probes = dict(frame.probes)
    for slot, number in enumerate(in_view[:MOST_MIRRORS]):
        plane = _plane_facing_eye(frame, mirrors[number])
        # Lifted a little, to leave the mirror itself out.
        lift = 2e-4 * np.ptp(frame.visible.bounds_of(mirrors[number]), axis=0).max() ** 0.5
        view = frame.view.mirrored(plane - (0, 0, 0, lift))
        behind = replace(frame, settings=frame.settings.linear, view=view, is_moving=True)
        for each in (opaque, sky, transparent):
            each.draw(behind)
        picture = targets.mirror_picture(slot)
        with device.drawing_into(picture):
            device.fill(_HALVE.program().use(picture=targets.color))
        record = device.record("ProbeRecord", world_to_parallax=view.world_to_clip, mirror=plane)
        probes[number] = {"probe": device.uniform_block(record), "probe_levels": picture}
    return replace(frame, probes=probes)


def _area(rect: device.Rect) -> float:
    return (rect[2] - rect[0]) * (rect[3] - rect[1])


def _plane_facing_eye(frame: FrameContext, items: NDArray) -> Floats:
    (normal,), ((low, high),), _ = world_slabs(frame.visible.snapshot, items[:1])
    eye = frame.view.view_to_world[:, 3 if frame.view.is_perspective else 2]
    above = np.append(normal, -high)
    return above if above @ eye > 0 else np.append(-normal, low)
