"""The table of all that can be drawn. An item is one submesh of one instance."""

from collections.abc import Collection, Mapping, Sequence
from functools import cached_property
from itertools import accumulate, count
from typing import NamedTuple

import numpy as np
from gpu.types import GPUTexture
from numpy.typing import NDArray

from ...cubemap.arrays import Floats
from ...scene.instances import random_numbers, world_boxes
from ...scene.light_linking import Linking
from ...shaders import constant
from .. import device
from ..meshes.geometry import Submesh
from .changes import Change, Changes
from .reading import InstanceGroup, SceneObject

# The values of an object's Reflects setting, by their numbers in an item.
ENVIRONMENTS = ("AUTO", "SKY", "SCENE")
NOT_MERGED = -1
# So many collections of light linking have a bit in each instance, above its role.
MOST_LINKINGS = constant("MOST_LINKINGS")
_ROLES = constant("ROLES")


class _Item(NamedTuple):
    # The uid of the scene's object.
    owner: int
    # A row of the instances, a key of the submeshes, and a slot of the materials.
    instance: int
    submesh: int
    material: int
    environment: int
    casts_shadow: bool
    rays: int
    is_seen_by_camera: bool
    bounces: bool
    triangles: int
    # Or 0 for a mesh that changes, and so is not to be merged.
    vertices: int
    # Its place in the table, and in a merged batch.
    place: int = 0
    batch: int = NOT_MERGED
    member: int = 0
    # What a visible set has chosen for it: see reflections.py.
    reflection: int = 0
    reflection_source: int = 0


ITEM = np.dtype(
    [(name, bool if kind is bool else np.int32) for name, kind in _Item.__annotations__.items()],
    align=True,
)
# `row` is for scene/instances.glsl: three rows of a matrix, then a colour and a role.
# `info` is for nodes/object_info.glsl: a random number, the pass index, the alpha, and 1 for an
# instance; then what Attribute nodes find. `source` is the uid of the object that has the mesh.
_INSTANCE = np.dtype(
    [
        ("owner", np.int32),
        ("source", np.int32),
        ("row", np.float32, (4, 4)),
        ("info", np.float32, (constant("INFO_TEXELS"), 4)),
    ]
)


class ItemTable:
    """The items and the instances of a scene, both in the order of their owners' uids."""

    def __init__(self) -> None:
        self.items: NDArray = np.zeros(0, ITEM)
        # For each item, a box round its mesh and one in the world.
        self.mesh_boxes: Floats = np.zeros((0, 2, 3), np.float32)
        self.boxes: Floats = self.mesh_boxes.copy()
        # The first belongs to nobody, and has no size.
        self.instances: NDArray = np.zeros(1, _INSTANCE)
        self.submeshes: dict[int, Submesh] = {}
        # Counts the changes of `boxes`, for those that derive something from them.
        self.placement = 0
        self.linkings: list[Linking] = []
        self._numbers = count()
        self._item_owners: NDArray = np.zeros(0, np.int32)
        self._instance_owners: NDArray = np.zeros(1, np.int32)
        self._upload()

    @cached_property
    def info_texture(self) -> GPUTexture:
        """It is uploaded only once a material reads it."""
        return device.table(self.instances["info"])

    def items_of(self, uid: int) -> slice:
        return slice(*self._item_owners.searchsorted((uid, uid + 1)).tolist())

    def link(self, linkings: list[Linking]) -> None:
        """Marks the instances that each linking leaves out."""
        if linkings != self.linkings:
            self.linkings = linkings
            self._linked(self.instances)
            self._upload()

    def _linked(self, instances: NDArray) -> NDArray:
        roles = instances["row"][:, 3, 3]
        roles %= _ROLES
        for bit, linking in enumerate(self.linkings):
            roles += (_ROLES << bit) * linking.leaves_out(instances)
        return instances

    def update(
        self,
        former: Mapping[int, SceneObject],
        read: Mapping[int, SceneObject],
        removed: Collection[int],
        changes: Changes,
        shows_info: bool,
    ) -> None:
        """Takes in objects that were read again: in place where they have the same items."""
        replaced, rows = [], []
        for uid, new in read.items():
            old = former.get(uid)
            if old and self._has_same_items(old, new):
                rows += self._update_in_place(old, new, changes, shows_info) if new.groups else []
            elif new.groups or (old and old.groups):
                replaced.append(new)
        gone = [record.uid for record in replaced] + [uid for uid in removed if former[uid].groups]
        if gone:
            self._replace(gone, replaced, changes)
        elif sum(map(len, rows)) > 16 + len(self.instances) // 4:
            self._upload()
        elif rows:
            indices = np.concatenate(rows)
            texels = (4 * indices[:, None] + np.arange(4)).ravel()
            changed = self.instances["row"][indices].reshape(-1, 4)
            device.update_table(self.texture, texels, changed)
        for group in (group for record in read.values() for group in record.groups):
            group.matrices, group.seeds = [], []

    def _has_same_items(self, old: SceneObject, new: SceneObject) -> bool:
        if len(old.groups) != len(new.groups) or old.environment != new.environment:
            return False
        span = self.items_of(new.uid)
        own, first = self.items[span], 0
        for before, now in zip(old.groups, new.groups, strict=True):
            if (before.materials, _visibility(before)) != (now.materials, _visibility(now)):
                return False
            size = len(now.matrices) * len(now.materials)
            numbers = np.array([submesh.number for submesh in before.geometry.submeshes])
            expected = np.repeat(numbers, len(now.matrices))
            if not np.array_equal(own["submesh"][first : first + size], expected):
                return False
            first += size
            if before.geometry is not now.geometry and not self._may_swap(before, now, own, size):
                return False
        return first == len(own)

    def _may_swap(self, old: InstanceGroup, new: InstanceGroup, own: NDArray, size: int) -> bool:
        """Whether a new mesh can take an old one's numbers, since nothing else draws either."""
        if own["vertices"].any() or new.geometry.submeshes[0].number is not None:
            return False
        used = self.items["submesh"]
        return sum(np.count_nonzero(used == s.number) for s in old.geometry.submeshes) == size

    def _update_in_place(
        self, old: SceneObject, new: SceneObject, changes: Changes, shows_info: bool
    ) -> list[NDArray]:
        """Returns the rows that are to be uploaded."""
        span, instances = self.items_of(new.uid), self._linked(_instances_of([new]))
        first = int(self._instance_owners.searchsorted(new.uid))
        kept, items = self.instances[first : first + len(instances)], self.items[span]
        rows = np.flatnonzero((kept["row"] != instances["row"]).any(axis=(1, 2)))
        has_moved = not np.array_equal(kept["row"][:, :3], instances["row"][:, :3])
        has_new_info = not np.array_equal(kept["info"], instances["info"])
        kept[:] = instances
        if has_new_info:
            vars(self).pop("info_texture", None)
        for before, now in zip(old.groups, new.groups, strict=True):
            if before.geometry is not now.geometry:
                has_moved = True
                pairs = zip(before.geometry.submeshes, now.geometry.submeshes, strict=True)
                for one, other in pairs:
                    assert one.number is not None
                    other.number, self.submeshes[one.number] = one.number, other
                    is_its = items["submesh"] == one.number
                    items["triangles"][is_its] = len(other.triangles)
                    self.mesh_boxes[span][is_its] = now.geometry.bounds
        if has_moved:
            changes.add(Change.PLACEMENT, items["owner"], self.boxes[span])
            matrices = self.instances["row"][items["instance"]]
            self.boxes[span] = world_boxes(matrices, self.mesh_boxes[span])
            changes.add(Change.PLACEMENT, items["owner"], self.boxes[span])
            changes.moved.add(new.uid)
            self.placement += 1
        elif len(rows) or (has_new_info and shows_info):
            changes.add(Change.MATERIALS, items["owner"], self.boxes[span])
        return [first + rows] if len(rows) else []

    def _replace(self, gone: list[int], added: list[SceneObject], changes: Changes) -> None:
        stays = ~np.isin(self.items["owner"], gone)
        changes.add(Change.ITEMS, self.items["owner"][~stays], self.boxes[~stays])
        freed = np.unique(self.items["submesh"][~stays])
        items, mesh_boxes = self._items_of(added)
        instances = np.concatenate([self.instances, self._linked(_instances_of(added))])
        is_kept = ~np.isin(instances["owner"], gone)
        is_kept[len(self.instances) :] = True
        order = np.flatnonzero(is_kept)[np.argsort(instances["owner"][is_kept], kind="stable")]
        renumbered = np.zeros(len(instances), np.int32)
        renumbered[order] = np.arange(len(order))
        self.instances = instances[order]

        new = slice(np.count_nonzero(stays), None)
        items = np.concatenate([self.items[stays], items], dtype=ITEM)
        items["instance"] = renumbered[items["instance"]]
        matrices = self.instances["row"][items["instance"][new]]
        boxes = np.concatenate([self.boxes[stays], world_boxes(matrices, mesh_boxes)])
        changes.add(Change.ITEMS, items["owner"][new], boxes[new])
        order = np.argsort(items["owner"], kind="stable")
        self.items, self.boxes = items[order], boxes[order]
        self.mesh_boxes = np.concatenate([self.mesh_boxes[stays], mesh_boxes])[order]
        self.items["place"] = np.arange(len(order))
        self._item_owners = self.items["owner"].copy()
        self._instance_owners = self.instances["owner"].copy()
        for number in np.setdiff1d(freed, self.items["submesh"]).tolist():
            self.submeshes.pop(number).number = None
        self.placement += 1
        self._upload()

    def _items_of(self, objects: Sequence[SceneObject]) -> tuple[NDArray, Floats]:
        """Returns their items and mesh boxes, with instances counted on from the table's last."""
        firsts, boxes, counts, instance = [], [], [], len(self.instances)
        for obj in objects:
            environment = ENVIRONMENTS.index(obj.environment)
            for group in obj.groups:
                mesh = group.geometry
                for submesh, material in zip(mesh.submeshes, group.materials, strict=True):
                    if submesh.number is None:
                        submesh.number = next(self._numbers)
                        self.submeshes[submesh.number] = submesh
                    sizes = len(submesh.triangles), 0 if mesh.is_changing else mesh.vertex_count
                    place = obj.uid, instance, submesh.number, material, environment
                    firsts.append(_Item(*place, *_visibility(group), *sizes))
                    boxes.append(mesh.bounds)
                    counts.append(len(group.matrices))
                instance += len(group.matrices)
        items = np.repeat(np.array(firsts, ITEM), counts)
        starts = np.cumsum(counts, dtype=np.int32) - np.array(counts, np.int32)
        items["instance"] += np.arange(len(items)) - np.repeat(starts, counts)
        return items, np.repeat(np.array(boxes, np.float32).reshape(-1, 2, 3), counts, axis=0)

    def _upload(self) -> None:
        self.texture = device.table(self.instances["row"])
        vars(self).pop("info_texture", None)


def _visibility(group: InstanceGroup) -> tuple[bool, int, bool, bool]:
    facts = group.facts
    return facts.casts_shadow, facts.rays, facts.is_seen_by_camera, facts.bounces


def _instances_of(objects: Sequence[SceneObject]) -> NDArray:
    groups = [(obj, group) for obj in objects for group in obj.groups]
    counts = [len(group.matrices) for _, group in groups]
    made = np.zeros(sum(counts), _INSTANCE)
    if not groups:
        return made
    made["owner"] = np.repeat([record.uid for record, _ in groups], counts)
    made["source"] = np.repeat([group.source[0] for _, group in groups], counts)
    rows = np.array([matrix for _, group in groups for matrix in group.matrices], np.float32)
    colors_and_roles = [(*group.facts.color[:3], record.role) for record, group in groups]
    rows[:, 3] = np.repeat(colors_and_roles, counts, axis=0)
    made["row"] = rows if np.isfinite(rows).all() else np.nan_to_num(rows, posinf=0, neginf=0)
    facts = [(g.facts.pass_index, g.facts.color[3], g.is_instanced) for _, g in groups]
    made["info"][:, 0, 1:] = np.repeat(facts, counts, axis=0)
    seeds = np.array([seed for _, group in groups for seed in group.seeds], np.int64)
    made["info"][:, 0, 0] = random_numbers(seeds, made["info"][:, 0, 3] > 0)
    for (_, group), end in zip(groups, accumulate(counts), strict=True):
        for slot, values in group.attributes.items():
            made["info"][end - len(group.matrices) : end, slot] = values
    return made
