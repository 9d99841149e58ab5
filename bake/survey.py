"""What a bake needs to know of the rendered scene, kept as plain data beyond its depsgraph."""

from collections.abc import Hashable
from dataclasses import dataclass, replace
from itertools import compress

import bpy
import numpy as np
from numpy.typing import NDArray

from ..blender_types import original_of
from ..cubemap.arrays import Floats
from ..scene.instances import world_boxes
from ..scene.lamps import Lamp
from ..scene.rendered import RenderedScene
from ..settings.object import clip_end_of
from .contents import Contents
from .options import BakeOptions

# In metres. Nothing nearer is wanted in a cubemap, unless the whole scene is small.
_USUAL_START = 0.05
# Just above what Blender gives a new probe.
_PROBES_START = 0.81
# The least and the most that a usual start may be, as shares of the farthest distance.
_LEAST_START, _MOST_START = 1e-7, 1e-3
# The near plane of a face and its margin stays within three times its distance.
_NEAR_CORNER = 3
# Hair, displacement and glows reach beyond their objects' boxes.
_ROOM_TO_SPARE = 2


@dataclass(frozen=True)
class Survey:
    # The scene's own objects that show anything.
    owners: list[bpy.types.Object]
    # For each shape and lamp: the number of its owner, its box, and whether it is a lamp.
    numbers: NDArray
    boxes: Floats
    is_lamp: NDArray
    # The objects that those come from, instanced ones included, and their materials.
    sources: set[bpy.types.Object]
    materials: set[bpy.types.Material]
    sun_lamp: Lamp | None
    # For each owner, a digest of all that it shows, if those were asked for.
    digests: list[str]

    @classmethod
    def of(cls, rendered: RenderedScene, contents: Contents | None = None) -> "Survey":
        owners: dict[bpy.types.Object, int] = {}
        bounds: dict[Hashable, list[float]] = {}
        materials: set[bpy.types.Material | None] = set()
        matrices: list[float] = []
        sources, numbers, corners, is_lamp = set(), [], [], []
        for shown in rendered.walk():
            obj = shown.obj
            if (key := (obj.original, hash(obj.data))) not in bounds:
                box = obj.bound_box
                bounds[key] = [*box[0], *box[6]]
                sources.add(original_of(obj))
                materials.update(slot.material for slot in obj.material_slots)
            numbers.append(owners.setdefault(shown.owner, len(owners)))
            matrices += shown.matrix[0][:] + shown.matrix[1][:] + shown.matrix[2][:]
            corners += bounds[key]
            is_lamp.append(obj.type == "LIGHT")
            if contents:
                contents.add(shown)
        materials.add(rendered.view_layer.material_override)
        return cls(
            list(owners),
            np.array(numbers, int),
            world_boxes(np.reshape(matrices, (-1, 3, 4)), np.reshape(corners, (-1, 2, 3))),
            np.array(is_lamp, bool),
            sources | set(owners),
            {original_of(material) for material in materials if material},
            rendered.sun_lamp(),
            [contents.digest_of(owner) for owner in owners] if contents else [],
        )

    def fitted(self, options: BakeOptions) -> BakeOptions:
        """Returns the options with their clipping decided, and with all that they leave out.

        What lies wholly beyond a probe's Clipping End is left out, so that its shadows and
        reflections are not in the bake either, and no edit to it can outdate that.
        """
        position, probe = options.position(), options.light_probe
        is_own = options.is_mirror and isinstance(options.viewpoint, bpy.types.Object)
        left_out = options.excluded | {options.viewpoint} if is_own else options.excluded
        is_left_out = np.array([owner in left_out for owner in self.owners], bool)
        gaps = np.maximum(self.boxes[:, 0] - position, position - self.boxes[:, 1]).max(axis=1)
        end = options.clip_end
        if probe and clip_end_of(probe):
            end = min(probe.clip_end, end or np.inf)
            is_near = np.zeros(len(self.owners), bool)
            is_near[self.numbers[(gaps < end) | self.is_lamp]] = True
            is_left_out |= ~is_near
        is_seen = ~is_left_out[self.numbers]
        reach = float(abs(self.boxes[is_seen] - position).max(initial=0)) or 1.0
        usual = _USUAL_START / options.scene.unit_settings.scale_length
        usual = float(np.clip(usual, _LEAST_START * reach, _MOST_START * reach))
        nearest = float(gaps[is_seen].min(initial=reach))
        start = options.clip_start or min(max(usual, nearest / _NEAR_CORNER), (end or reach) / 4)
        # A probe's own start holds, unless nobody has set it and it would hide all there is.
        if probe and (probe.clip_start < reach or probe.clip_start > _PROBES_START):
            start = max(options.clip_start, probe.clip_start)
        return replace(
            options,
            clip_start=start,
            clip_end=max(end or _ROOM_TO_SPARE * np.sqrt(3) * reach, 2 * start),
            excluded=frozenset(compress(self.owners, is_left_out)),
        )
