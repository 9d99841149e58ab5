"""One walk through everything that a depsgraph shows."""

from collections.abc import Callable, Hashable, Iterator, Set
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import NamedTuple, cast

import bpy
from mathutils import Matrix
from numpy.typing import NDArray

from ...blender_types import original_of, required
from ...settings.object import is_placed_probe
from ..environment.probe_volumes import ProbeVolume
from ..materials.library import MaterialLibrary
from ..materials.material import Material, Switches
from .geometry import Geometry
from .instances import ROLE_IN_FRONT, ROLE_LEFT_TO_BLENDER, seed_of_name
from .lamps import Lamp, lamp_rank, read_lamp

# What reaches us as meshes, or is only wires. All else only Blender can draw.
_MESHES = frozenset(["MESH", "CURVE", "SURFACE", "META", "FONT"])
_SUPPORTED = _MESHES | {"EMPTY", "CAMERA", "LIGHT", "LIGHT_PROBE", "LATTICE", "SPEAKER", "ARMATURE"}
_UNSUPPORTED_MODIFIERS = frozenset(["PARTICLE_SYSTEM", "FLUID"])

# By a mesh's address and by the object that it was made for, since addresses get used again.
Meshes = dict[Hashable, dict[int, Geometry]]


class RayVisibility(NamedTuple):
    casts_shadow: bool
    is_reflected: bool
    is_seen_by_camera: bool

    @classmethod
    def of(cls, obj: bpy.types.Object) -> "RayVisibility":
        is_reflected = obj.visible_glossy or obj.visible_transmission
        return cls(obj.visible_shadow, is_reflected, obj.visible_camera)


@dataclass(eq=False)
class InstanceGroup:
    """All instances of one mesh that one object of the scene puts there."""

    owner: int
    geometry: Geometry
    # For each of the geometry's submeshes, an index into the traversal's materials.
    materials: list[int]
    color_and_role: tuple[float, ...]
    info: tuple[float, ...]
    visibility: RayVisibility
    matrices: list[Matrix] = field(default_factory=list)
    # What each instance's random number is made from.
    seeds: list[int] = field(default_factory=list)


class Traversal:
    """What a depsgraph shows. The `known` meshes are kept, but for those of `deformed` objects."""

    def __init__(
        self,
        depsgraph: bpy.types.Depsgraph,
        known: Meshes,
        deformed: Set[int],
        positions_only: bool,
        library: MaterialLibrary,
    ) -> None:
        self.meshes: Meshes = {}
        self.fresh: set[Geometry] = set()
        self.materials: list[Material] = []
        self.lamps: list[tuple[int, NDArray]] = []
        # By the uid of the lamp's object in the scene, and by the lamp's name.
        self.lamp_problems: dict[tuple[int, str], tuple[str, ...]] = {}
        self.volumes: list[ProbeVolume] = []
        # The evaluated objects that groups belong to.
        self.owners: dict[int, bpy.types.Object] = {}
        # Objects that instance others or are instanced, and so do not move alone.
        self.dependent: set[int] = set()
        self.has_unsupported = False
        # Whether any object's own colour has an alpha, which Solid mode can show.
        self.has_see_through_objects = False
        self._known, self._deformed, self._positions_only = known, deformed, positions_only
        self._former = {
            uid: each for users in known.values() for uid, each in users.items() if uid in deformed
        }
        self._library, self._switches = library, Switches.of(required(depsgraph.scene_eval))
        self._material_indices: dict[Hashable, int] = {}
        self._groups: dict[Hashable, InstanceGroup | None] = {}
        for instance in depsgraph.object_instances:
            self._visit(instance)
        self.lamps.sort(key=lambda pair: lamp_rank(pair[1]))
        # By name, so that the order of ties survives any change to the scene.
        found = (group for group in self._groups.values() if group)
        self.groups = sorted(found, key=lambda group: self.owners[group.owner].name_full)

    def _visit(self, instance: bpy.types.DepsgraphObjectInstance) -> None:
        """Text, curves and metaballs come by a second time, as instances of a mesh."""
        obj = required(instance.object)
        kind, owner = obj.type, instance.parent
        if kind == "MESH":
            key = required(obj.data).as_pointer(), obj.original, owner
            if key not in self._groups:
                self.has_unsupported |= any(map(_adds_undrawn, (owner or obj).modifiers))
                self._groups[key] = self._group(obj, owner or obj) if instance.show_self else None
            if group := self._groups[key]:
                group.matrices.append(instance.matrix_world.copy())
                group.seeds.append(instance.random_id if owner else seed_of_name(obj.name))
        elif kind == "LIGHT":
            light = cast(Lamp, obj.data)
            lamp, problems = read_lamp(light, instance.matrix_world, self._switches.engine)
            uid = original_of(owner or obj).session_uid
            self.lamps.append((uid, lamp))
            if problems:
                self.lamp_problems[uid, obj.name] = problems
        elif is_placed_probe(obj) and not owner:
            self.volumes.append(ProbeVolume.of_probe(obj))
        self.has_unsupported |= kind not in _SUPPORTED
        if owner and (kind != "MESH" or not group or len(group.matrices) == 1):
            self.dependent |= {original_of(obj).session_uid, original_of(owner).session_uid}

    def _group(self, obj: bpy.types.Object, owner: bpy.types.Object) -> InstanceGroup | None:
        if not is_surface(obj):
            return None
        geometry = self._geometry(obj)
        if not geometry.submeshes:
            return None
        slots = [slot.material for slot in obj.material_slots] or [None]
        used = (slots[min(submesh.slot, len(slots) - 1)] for submesh in geometry.submeshes)
        uid = original_of(owner).session_uid
        self.owners[uid] = owner
        self.has_see_through_objects |= obj.color[3] < 1
        materials = [self._material(each, geometry) for each in used]
        graphs = (self.materials[index].graph for index in materials)
        wanted = {attribute for graph in graphs if graph for attribute in graph.attributes}
        if missing := wanted - geometry.graph_attributes.keys():
            with _mesh_of(obj) as mesh:
                geometry.read_attributes(mesh, missing, original_of(obj))
        facts = color_and_role(obj, owner), object_info(obj, owner), RayVisibility.of(obj)
        return InstanceGroup(uid, geometry, materials, *facts)

    def _geometry(self, obj: bpy.types.Object) -> Geometry:
        address, uid = required(obj.data).as_pointer(), original_of(obj).session_uid
        users = self.meshes.setdefault(address, {})
        geometry = next(iter(users.values()), None)
        if geometry is None and uid not in self._deformed:
            geometry = self._known.get(address, {}).get(uid)
        if geometry is None or (geometry.has_positions_only and not self._positions_only):
            with _mesh_of(obj) as mesh:
                geometry = Geometry(
                    mesh, self._former.get(uid), self._positions_only, _is_edited(obj)
                )
            self.fresh.add(geometry)
        users[uid] = geometry
        return geometry

    def _material(self, material: bpy.types.Material | None, geometry: Geometry) -> int:
        index = self._listed(material, lambda: self._library.get(material, self._switches))
        read = self.materials[index]
        # Light that enters solid glass is followed to the far side, which then needs no drawing.
        if read.is_glass and geometry.is_closed:
            return self._listed((material, "solid"), lambda: read.without_back_faces)
        return index

    def _listed(self, key: Hashable, make: Callable[[], Material]) -> int:
        if key not in self._material_indices:
            self._material_indices[key] = len(self.materials)
            self.materials.append(make())
        return self._material_indices[key]


def is_surface(obj: bpy.types.Object) -> bool:
    return obj.display_type not in ("WIRE", "BOUNDS")


def color_and_role(obj: bpy.types.Object, owner: bpy.types.Object) -> tuple[float, ...]:
    # Brush strokes reach the screen without passing through the depsgraph.
    is_brushed = original_of(owner).mode not in ("OBJECT", "EDIT")
    role = ROLE_IN_FRONT if owner.show_in_front else ROLE_LEFT_TO_BLENDER if is_brushed else 0
    return (*obj.color[:3], role)


def object_info(obj: bpy.types.Object, owner: bpy.types.Object) -> tuple[float, ...]:
    """Its pass index, its alpha, and whether it is an instance."""
    return obj.pass_index, obj.color[3], obj is not owner


def _adds_undrawn(modifier: bpy.types.Modifier) -> bool:
    """Whether a modifier can make Blender draw something that is not among the meshes."""
    if isinstance(modifier, bpy.types.NodesModifier):
        return _has_viewer_node(modifier.node_group, set())
    return modifier.type in _UNSUPPORTED_MODIFIERS


def _has_viewer_node(tree: bpy.types.NodeTree | None, seen: set[bpy.types.NodeTree]) -> bool:
    """Python can tell neither what a Viewer node shows, nor whether it is active."""
    if tree is None or tree in seen:
        return False
    seen.add(tree)
    return any(
        node.type == "VIEWER" or _has_viewer_node(getattr(node, "node_tree", None), seen)
        for node in tree.nodes
    )


def _is_edited(obj: bpy.types.Object) -> bool:
    original = original_of(obj).data
    return isinstance(original, bpy.types.Mesh) and original.is_editmode


@contextmanager
def _mesh_of(obj: bpy.types.Object) -> Iterator[bpy.types.Mesh]:
    if not _is_edited(obj):
        yield cast(bpy.types.Mesh, obj.data)
        return
    try:  # In Edit Mode the evaluated mesh only wraps the BMesh.
        yield obj.to_mesh()
    finally:
        obj.to_mesh_clear()
