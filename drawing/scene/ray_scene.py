"""All that a ray can meet: a tree of items, each of which points to the tree of its submesh."""

from collections.abc import Generator

import numpy as np
from numpy.typing import NDArray

from .. import device
from ..meshes import bvh
from ..meshes.tree_tables import MeshPart
from ..programs import Uniforms
from .snapshot import Snapshot
from .visible_set import VisibleSet

# In all. Their trees take about a second to build, and up to 250 MB.
MOST_TRIANGLES = 1 << 20
LEFT_OUT = "too many triangles to be seen in mirrors and through glass"


def ray_tables(visible: VisibleSet) -> Generator[None, None, Uniforms]:
    """Builds the tables of scene/ray_scene.glsl, which are valid until something moves."""
    snapshot = visible.snapshot
    items, _ = _within_limits(visible)
    if not len(items):
        return dict.fromkeys(("triangles", "ray_items"), device.table(bvh.NO_TREE))
    codes = items["submesh"].astype(np.int64) << 32 | items["material"]
    pairs, which = np.unique(codes, return_inverse=True)
    parts = [_part(snapshot, *divmod(pair, 1 << 32)) for pair in pairs.tolist()]
    trees = yield from snapshot.trees.table("rays", parts)
    starts = np.array([trees.starts[part] for part in parts])[which]
    groups = 4 * snapshot.materials.groups[items["material"]] + items["rays"]
    order, nodes = yield from bvh.build(snapshot.table.boxes[items["place"]], leaf_size=1)
    entries = np.stack([items["instance"], items["material"], starts, groups], axis=1)[order]
    is_repeat = np.ones(len(order), bool)
    is_repeat[np.unique(order, return_index=True)[1]] = False
    entries[is_repeat, 2] = 0
    table = yield from device.table_in_steps([nodes.reshape(-1, 4), entries.astype(np.float32)])
    return {"triangles": trees.texture, "ray_items": table}


def names_left_out(visible: VisibleSet) -> list[str]:
    """Returns the objects that reflections would show, if their meshes were smaller."""
    owners = np.unique(_within_limits(visible)[1]["owner"]).tolist()
    return sorted(visible.snapshot.objects[uid].name for uid in owners)


def _within_limits(visible: VisibleSet) -> tuple[NDArray, NDArray]:
    """Returns the items that rays meet, and the others. The largest meshes are the first to go."""
    items = visible.everything.items[visible.everything.items["rays"] > 0]
    numbers, firsts = np.unique(items["submesh"], return_index=True)
    sizes = visible.snapshot.table.items["triangles"][items["place"][firsts]]
    rising = np.argsort(sizes, kind="stable")
    fits = (np.cumsum(sizes[rising]) <= MOST_TRIANGLES) & (sizes[rising] <= bvh.MOST_TRIANGLES)
    is_kept = np.isin(items["submesh"], numbers[rising[fits]])
    return items[is_kept], items[~is_kept]


def _part(snapshot: Snapshot, number: int, material: int) -> MeshPart:
    submesh = snapshot.table.submeshes[number]
    mesh = submesh.geometry
    return MeshPart(mesh, mesh.submeshes.index(submesh), snapshot.materials[material].attributes)
