"""One walk through everything that a depsgraph shows."""

from collections.abc import Callable, Hashable, Set
from dataclasses import dataclass, field
from typing import Any

import bpy
from mathutils import Matrix
from numpy.typing import NDArray

from .. import is_placed_probe
from ..lighting import lamp_rank, lamp_record
from .geometry import Geometry
from .instances import ROLE_IN_FRONT, ROLE_LEFT_TO_BLENDER
from .materials import Material, read_material
from .volumes import Volume

# What reaches us as meshes, or is only wires. All else is foreign: Blender draws it and we cannot.
_MESHES = frozenset(["MESH", "CURVE", "SURFACE", "META", "FONT"])
_FAMILIAR = _MESHES | {"EMPTY", "CAMERA", "LIGHT", "LIGHT_PROBE", "LATTICE", "SPEAKER"}
_FOREIGN_MODIFIERS = frozenset(["PARTICLE_SYSTEM", "FLUID"])

# By a mesh's address and by the object that it was made for, since addresses get used again.
Meshes = dict[Hashable, dict[int, Geometry]]


@dataclass(eq=False)
class Body:
    """All instances of one mesh that one object of the scene puts there."""

    owner: int
    geometry: Geometry
    # For each of the geometry's parts, an index into the survey's materials.
    materials: list[int]
    color_and_role: tuple[float, ...]
    matrices: list[Matrix] = field(default_factory=list)


class Survey:
    """Keeps those of the `known` meshes whose objects are not among the `reshaped`."""

    def __init__(self, depsgraph: bpy.types.Depsgraph, known: Meshes, reshaped: Set[int]) -> None:
        self.meshes: Meshes = {}
        self.fresh: set[Geometry] = set()
        self.materials: list[Material] = []
        self.lamps: list[NDArray] = []
        self.volumes: list[Volume] = []
        # The evaluated objects that bodies belong to.
        self.owners: dict[int, Any] = {}
        # Objects that instance others or are instanced, and so do not move alone.
        self.entangled: set[int] = set()
        self.has_foreign = _has_viewer_node()
        self._known, self._reshaped = known, reshaped
        self._switches = depsgraph.scene_eval.cubemap_studio  # type: ignore[attr-defined]
        self._material_indices: dict[Any, int] = {}
        self._bodies: dict[Hashable, Body | None] = {}
        for instance in depsgraph.object_instances:
            self._visit(instance)
        self.lamps.sort(key=lamp_rank)
        # By name, so that the order of ties survives any change to the scene.
        found = (body for body in self._bodies.values() if body)
        self.bodies = sorted(found, key=lambda body: self.owners[body.owner].name_full)

    def _visit(self, instance: Any) -> None:
        """Text, curves and metaballs come by a second time, as instances of a mesh."""
        thing = instance.object
        kind, owner = thing.type, instance.parent
        if kind == "MESH":
            key = thing.data.as_pointer(), thing.original, owner
            if key not in self._bodies:
                self.has_foreign |= any(each.type in _FOREIGN_MODIFIERS for each in thing.modifiers)
                self._bodies[key] = (
                    self._body(thing, owner or thing) if instance.show_self else None
                )
            if body := self._bodies[key]:
                body.matrices.append(instance.matrix_world.copy())
        elif kind == "LIGHT":
            self.lamps.append(lamp_record(thing.data, instance.matrix_world))
        elif is_placed_probe(thing) and not owner:
            self.volumes.append(Volume.of_probe(thing))
        self.has_foreign |= kind not in _FAMILIAR
        if owner and (kind != "MESH" or not body or len(body.matrices) == 1):
            self.entangled |= {thing.original.session_uid, owner.original.session_uid}

    def _body(self, thing: Any, owner: Any) -> Body | None:
        if not is_surface(thing):
            return None
        geometry = self._geometry(thing)
        if not geometry.parts:
            return None
        slots = [slot.material for slot in thing.material_slots] or [None]
        used = (slots[min(part.slot, len(slots) - 1)] for part in geometry.parts)
        uid = owner.original.session_uid
        self.owners[uid] = owner
        materials = [self._material(each, geometry) for each in used]
        return Body(uid, geometry, materials, color_and_role(thing, owner))

    def _geometry(self, thing: Any) -> Geometry:
        address, uid = thing.data.as_pointer(), thing.original.session_uid
        users = self.meshes.setdefault(address, {})
        geometry = next(iter(users.values()), None)
        if geometry is None and uid not in self._reshaped:
            geometry = self._known.get(address, {}).get(uid)
        if geometry is None:
            self.fresh.add(geometry := _read_geometry(thing))
        users[uid] = geometry
        return geometry

    def _material(self, material: Any, geometry: Geometry) -> int:
        index = self._listed(material, lambda: read_material(material, self._switches))
        read = self.materials[index]
        # Light that enters solid glass is followed to the far side, which then needs no drawing.
        if read.is_glass and geometry.is_closed:
            return self._listed((material, "solid"), read.without_back_faces)
        return index

    def _listed(self, key: Hashable, make: Callable[[], Material]) -> int:
        if key not in self._material_indices:
            self._material_indices[key] = len(self.materials)
            self.materials.append(make())
        return self._material_indices[key]


def is_surface(thing: Any) -> bool:
    return thing.display_type not in ("WIRE", "BOUNDS")


def color_and_role(thing: Any, owner: Any) -> tuple[float, ...]:
    # Brush strokes reach the screen without passing through the depsgraph.
    is_brushed = owner.original.mode not in ("OBJECT", "EDIT")
    role = ROLE_IN_FRONT if owner.show_in_front else ROLE_LEFT_TO_BLENDER if is_brushed else 0
    return (*thing.color[:3], role)


def _has_viewer_node() -> bool:
    """Python can tell neither what one shows, nor whether it is active."""
    trees = (tree for tree in bpy.data.node_groups if tree.type == "GEOMETRY")
    return any(node.type == "VIEWER" for tree in trees for node in tree.nodes)


def _read_geometry(thing: Any) -> Geometry:
    original = thing.original
    if not (original.type == "MESH" and original.data.is_editmode):
        return Geometry(thing.data)
    try:  # In Edit Mode the evaluated mesh only wraps the BMesh.
        return Geometry(thing.to_mesh(), skip_hidden=True)
    finally:
        thing.to_mesh_clear()
