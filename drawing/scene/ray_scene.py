"""All that a ray can meet: a tree of items, each of which points to the tree of its submesh."""

from itertools import accumulate

import numpy as np
from numpy.typing import NDArray

from ...shaders import Uniforms
from .. import device
from . import bvh
from .shared_buffers import RayPart
from .snapshot import Snapshot
from .visible_set import VisibleSet

# In all. Their trees take about a second to build, and up to 250 MB.
MOST_TRIANGLES = 1 << 20
LEFT_OUT = "too many triangles to be seen in mirrors and through glass"


def ray_uniforms(visible: VisibleSet) -> Uniforms:
    """The tables of scene/ray_scene.glsl. They are valid until something moves."""
    snapshot = visible.snapshot
    items, _ = _within_limits(visible)
    uniforms: Uniforms = {
        "instances": snapshot.instances.texture,
        "object_info": snapshot.instances.info_texture,
    }
    if not len(items):
        return uniforms | dict.fromkeys(("triangles", "ray_items"), device.table(bvh.NO_TREE))
    pairs, which = np.unique(items[["submesh", "material"]], return_inverse=True)
    parts = [_part(snapshot, *pair) for pair in pairs.tolist()]
    triangles, starts = snapshot.shared_buffers.ray_table(tuple(dict.fromkeys(parts)))
    trees = np.array([starts[part] for part in parts])[which.ravel()]
    groups = snapshot.material_groups[items["material"]]
    order, boxes = bvh.build(visible.boxes_of(items), leaf_size=1)
    entries = np.stack([items["instance"], items["material"], trees, groups], axis=1)[order]
    is_repeat = np.ones(len(order), bool)
    is_repeat[np.unique(order, return_index=True)[1]] = False
    entries[is_repeat, 2] = 0
    table = device.table(np.concatenate([boxes.reshape(-1, 4), entries]))
    return uniforms | {"triangles": triangles, "ray_items": table}


def names_left_out(visible: VisibleSet) -> list[str]:
    """The objects that reflections would show, if their meshes were smaller."""
    owners = np.unique(_within_limits(visible)[1]["owner"]).tolist()
    return sorted(visible.snapshot.objects[uid].name for uid in owners)


def _within_limits(visible: VisibleSet) -> tuple[NDArray, NDArray]:
    """The items that rays meet, and the others. The largest meshes are the first to go."""
    items, submeshes = visible.items[visible.items["is_reflected"] > 0], visible.snapshot.submeshes
    sizes = {index: len(submeshes[index].triangles) for index in np.unique(items["submesh"])}
    rising = sorted(sizes, key=sizes.__getitem__)
    totals = zip(rising, accumulate(sizes[index] for index in rising), strict=True)
    kept = [i for i, total in totals if total <= MOST_TRIANGLES and sizes[i] <= bvh.MOST_TRIANGLES]
    is_kept = np.isin(items["submesh"], kept)
    return items[is_kept], items[~is_kept]


def _part(snapshot: Snapshot, submesh: int, material: int) -> RayPart:
    graph = snapshot.materials[material].graph
    return snapshot.submeshes[submesh], graph.attributes if graph else ()
