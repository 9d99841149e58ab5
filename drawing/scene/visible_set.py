"""The part of a snapshot that one view shows, in the draw lists that the passes draw."""

from functools import cached_property

import numpy as np
from gpu.types import GPUTexture
from numpy.typing import NDArray

from ...cubemap.arrays import Floats, Indices
from .. import device
from ..materials.material import Shading
from ..state.lighting import MOST_LAMPS
from ..state.view import View
from . import Snapshot
from .draw_list import SORTED_TRIANGLE, DrawList
from .geometry import Geometry
from .instances import NO_BOUNDS, union, world_boxes
from .mirror_planes import coplanar_groups
from .snapshot import FIRST_FLAT_MIRROR, NO_PROBE

# Sorting more than this on every redraw would stall the viewport, so objects are sorted instead.
MOST_SORTED_TRIANGLES = 2_000_000

# What is not shown as it should be, by the material or the object that it is about.
Problems = dict[str, tuple[str, ...]]


class VisibleSet:
    """The snapshot's items but for the `hidden` objects'. Valid for one `structure_version`."""

    def __init__(
        self,
        snapshot: Snapshot,
        hidden: frozenset[int] = frozenset(),
        is_hurried: bool = False,
        is_for_render: bool = False,
        sets_traced_apart: bool = False,
    ) -> None:
        """If it `is_hurried`, glass goes without any BVH that would take long to build.

        If it `is_for_render`, what is hidden from cameras shows only in shadows and reflections.
        """
        self.snapshot, self._hidden, self._is_for_render = snapshot, hidden, is_for_render
        if hidden:
            self.items = snapshot.items[~np.isin(snapshot.items["owner"], list(hidden))]
        else:
            self.items = snapshot.items.copy()  # Flat mirrors get their numbers in it.
        self.lamps = [lamp for uid, lamp in snapshot.lamps if uid not in hidden]
        materials, used = snapshot.materials, self.items["material"]
        self._is_opaque = np.array([each.is_opaque for each in materials], bool)[used]
        shadings = np.array([each.shading for each in materials], int)[used]
        is_traced = np.array([each.can_be_traced for each in materials], bool)[used]
        is_seen = (self.items["is_seen_by_camera"] > 0) | (not is_for_render)
        is_traced &= is_seen & (self.items["probe"] == NO_PROBE)
        # What shows the scene by rays at rest, and the part of it that is glass.
        self.traced_items = self.items[is_traced]
        self.traced_glass = self.items[is_traced & (shadings == Shading.GLASS)]
        self._is_listed = is_seen & ~(is_traced & sets_traced_apart)
        is_mirror = np.array([each.is_mirror for each in materials], bool)[used]
        # By the number that their items have in place of a probe's.
        self.flat_mirrors = self._numbered_flat_mirrors(np.flatnonzero(is_mirror & is_traced))
        # What we draw in place of Blender even under Solid lighting.
        self.redrawn = self.items[shadings > Shading.SOLID]
        self.transparent_items = self.items[~self._is_opaque & self._is_listed]
        glass = np.unique(self.items["submesh"][(shadings == Shading.GLASS) & self._is_listed])
        meshes = dict.fromkeys(snapshot.submeshes[index].geometry for index in glass)
        self._with_bvh = tuple(each for each in meshes if each.is_bvh_at_hand or not is_hurried)
        self.lacks_bvhs = len(self._with_bvh) < len(meshes)
        self._bounds: dict[int, Floats] = {}
        self.most_shading = shadings.max(initial=Shading.SOLID)
        self._sorted: dict[str, tuple[object, DrawList]] = {}

    def _numbered_flat_mirrors(self, candidates: Indices) -> dict[int, NDArray]:
        mirrors = {}
        for number, members in enumerate(coplanar_groups(self.snapshot, self.items[candidates])):
            self.items["probe"][candidates[members]] = FIRST_FLAT_MIRROR - number
            mirrors[FIRST_FLAT_MIRROR - number] = self.items[candidates[members]]
        return mirrors

    @cached_property
    def without_traced(self) -> "VisibleSet":
        """The same set, with the `traced_items` neither among the opaque nor the transparent."""
        return VisibleSet(
            self.snapshot, self._hidden, is_for_render=self._is_for_render, sets_traced_apart=True
        )

    @cached_property
    def traced(self) -> DrawList:
        return DrawList.unordered(self.snapshot, self.traced_items)

    @cached_property
    def shadow_casters(self) -> DrawList:
        return DrawList.unordered(self.snapshot, self.items[self.items["casts_shadow"] > 0])

    @property
    def bouncing_items(self) -> NDArray:
        """Those that send light on to others."""
        return self.items[self._is_opaque]

    @cached_property
    def opaque(self) -> DrawList:
        return DrawList.unordered(self.snapshot, self.items[self._is_opaque & self._is_listed])

    @cached_property
    def transparent(self) -> DrawList:
        return DrawList.unordered(
            self.snapshot, self.transparent_items, self._by_object[2][:, None]
        )

    @property
    def everything(self) -> tuple[DrawList, ...]:
        return (self.opaque, self.transparent) if len(self.transparent_items) else (self.opaque,)

    @cached_property
    def transparent_triangles(self) -> int:
        counts = np.array([len(submesh.triangles) for submesh in self.snapshot.submeshes])
        return int(counts[self.transparent_items["submesh"]].sum())

    @property
    def problems(self) -> Problems:
        used = (self.snapshot.materials[index] for index in np.unique(self.items["material"]))
        return {f'Material "{each.name}"': each.all_problems for each in used if each.all_problems}

    @property
    def lamp_problems(self) -> Problems:
        found = self.snapshot.lamp_problems.items()
        problems = {f'Lamp "{name}"': own for (uid, name), own in found if uid not in self._hidden}
        if len(self.lamps) > MOST_LAMPS:
            problems["Lamps"] = (
                f"only the {MOST_LAMPS} strongest of {len(self.lamps)} give light",
            )
        return problems

    @cached_property
    def outlined(self) -> NDArray:
        owners = [
            uid for uid, scene_object in self.snapshot.objects.items() if scene_object.outline
        ]
        return self.items[np.isin(self.items["owner"], owners)]

    def bounds_of(self, items: NDArray) -> Floats:
        """A box in the world around one of this set's own arrays, wherever they have moved."""
        if id(items) not in self._bounds:
            boxes = self.boxes_of(items)
            self._bounds[id(items)] = np.array([boxes[:, 0].min(axis=0), boxes[:, 1].max(axis=0)])
        bounds, motion_bounds = self._bounds[id(items)], self.snapshot.motion_bounds
        return bounds if motion_bounds is NO_BOUNDS else union(bounds, motion_bounds)

    def boxes_of(self, items: NDArray) -> Floats:
        """A box in the world around each item."""
        rows = self.snapshot.instances.rows[items["instance"]]
        return world_boxes(rows, self._submesh_bounds[items["submesh"]])

    @cached_property
    def _submesh_bounds(self) -> Floats:
        return np.array([submesh.geometry.bounds for submesh in self.snapshot.submeshes]).reshape(
            -1, 2, 3
        )

    @cached_property
    def bvh_table(self) -> tuple[GPUTexture, dict[Geometry, int]]:
        """The BVHs of the glass, and where each mesh's begins."""
        return self.snapshot.shared_buffers.bvh_table(self._with_bvh)

    def far_to_near(self, view: View, by: str) -> DrawList:
        """The transparent items, `by` "OBJECT" or "TRIANGLE"."""
        key = view.world_to_view.tobytes(), self.snapshot.version
        if by not in self._sorted or self._sorted[by][0] != key:
            items, points, extras = self._by_triangle[:3] if by == "TRIANGLE" else self._by_object
            towards_eye = self._towards_eye(view, items["instance"])
            nearness = np.einsum("ij,ij->i", towards_eye[:, :3], points) + towards_eye[:, 3]
            # Rounded, or a tie would be broken anew by the rounding errors of each view.
            order = np.argsort(nearness.round(5), kind="stable")
            self._sorted[by] = key, DrawList(self.snapshot, items[order], extras[order, None])
        return self._sorted[by][1]

    def _towards_eye(self, view: View, instances: NDArray) -> Floats:
        """For each, the row of the matrix from its mesh to the view that gives z."""
        rows, row = self.snapshot.instances.rows[:, :3], view.world_to_view[2, :3]
        return row @ rows[instances] if len(instances) < len(rows) else (row @ rows)[instances]

    @property
    def triangle_pool(self) -> GPUTexture:
        return self._by_triangle[3]

    @cached_property
    def _by_object(self) -> tuple[NDArray, Floats, NDArray]:
        """The transparent items, their centres, and where the trees of the glass begin."""
        used, starts = self.transparent_items["submesh"], self.bvh_table[1]
        trees = np.array([starts.get(submesh.geometry, 0) for submesh in self.snapshot.submeshes])
        return self.transparent_items, self._submesh_bounds.mean(axis=1)[used], trees[used]

    @cached_property
    def _by_triangle(self) -> tuple[NDArray, Floats, NDArray, GPUTexture]:
        """An item for each triangle, its centre and its place in the pool.

        Glass, what sways and what has attributes need their mesh, and stay whole.
        """
        whole, centres, trees = self._by_object
        kept = [each.is_glass or each.sways for each in self.snapshot.materials]
        stays = (np.array(kept) | self.snapshot.needs_attributes)[whole["material"]]
        used, which = np.unique(whole["submesh"][~stays], return_inverse=True)
        submeshes = [self.snapshot.submeshes[index] for index in used]
        sizes = np.array([len(submesh.triangles) for submesh in submeshes], int)
        counts = sizes[which]
        if not 0 < counts.sum() <= MOST_SORTED_TRIANGLES:
            return whole, centres, trees, device.placeholder()
        pool = np.concatenate(
            [submesh.geometry.triangle_texels(submesh.triangles) for submesh in submeshes]
        )
        shift = (np.cumsum(sizes) - sizes)[which] - (np.cumsum(counts) - counts)
        triangles = np.arange(counts.sum()) + np.repeat(shift, counts)
        single = np.repeat(whole[~stays], counts)
        single["submesh"] = SORTED_TRIANGLE
        return (
            np.concatenate([single, whole[stays]]),
            np.concatenate([pool[:, :, 0, :3].mean(axis=1)[triangles], centres[stays]]),
            np.concatenate([triangles, trees[stays]]),
            device.table(pool),
        )
