"""Reading objects of a depsgraph, each with all that it instances."""

from collections.abc import Hashable, Mapping, Set
from dataclasses import dataclass, field

from bpy.types import Depsgraph, Material, Modifier, NodesModifier, Object
from mathutils import Matrix

from ...blender_types import original_of, required
from ...cubemap.arrays import Floats
from ...scene import instance_attributes, understood
from ...scene.dependencies import nodes_in
from ...scene.instances import seed_of_name
from ...scene.lamps import Lamp, read_lamp
from ...scene.mesh_attributes import is_edited, is_sculpted, mesh_of
from ...scene.object_facts import LayerFlags, ObjectFacts
from ...scene.outline_styles import OutlineStyle
from ...scene.strands import MOST_TRIANGLES as MOST_STRAND_TRIANGLES
from ...scene.strands import Strands, least_triangles
from ...scene.understood import Problems
from ...settings import settings_of
from ...settings.object import is_placed_probe
from ...shaders import constant
from ..materials.table import MaterialTable
from ..meshes.geometry import Geometry
from .probe_volumes import ProbeVolume

# Blender lists these a second time, as instances of a mesh.
_MESHED = frozenset(["CURVE", "SURFACE", "META", "FONT"])
_STRANDS = frozenset(["CURVES", "POINTCLOUD"])
_WIRES = frozenset(["EMPTY", "CAMERA", "LIGHT", "LIGHT_PROBE", "LATTICE", "SPEAKER", "ARMATURE"])
_UNSUPPORTED_MODIFIERS = frozenset(["PARTICLE_SYSTEM", "FLUID"])
_NO_INSTANCE_ATTRIBUTES = "attributes on its instances need Blender 4.5; 0 stands in"
_ROLE_LEFT_TO_BLENDER = constant("ROLE_LEFT_TO_BLENDER")
_ROLE_IN_FRONT = constant("ROLE_IN_FRONT")


@dataclass(eq=False)
class InstanceGroup:
    """All instances of one mesh that one object of the scene puts there."""

    # The uid of the object that the mesh comes from, and the mesh's address.
    source: tuple[int, int]
    geometry: Geometry
    # A slot of the material table for each of the geometry's submeshes.
    materials: tuple[int, ...]
    facts: ObjectFacts
    is_instanced: bool
    # Both are emptied once the item table has them. The seeds give the random numbers.
    matrices: list[Matrix] = field(default_factory=list)
    seeds: list[int] = field(default_factory=list)
    # What Attribute nodes find, by their slots; and if any asks, each instance's outermost index.
    attributes: dict[int, Floats] = field(default_factory=dict)
    indices: list[int] | None = None


@dataclass(eq=False)
class SceneObject:
    """An object of the scene, with all that it instances. It holds nothing of Blender's."""

    uid: int
    name: str
    role: int
    # Its Reflects setting.
    environment: str
    outline: OutlineStyle | None
    instances_collection: bool
    volume: ProbeVolume | None = None
    groups: list[InstanceGroup] = field(default_factory=list)
    lamps: list[Lamp] = field(default_factory=list)
    problems: Problems = field(default_factory=dict)
    # The facts of itself and of each object that it instances, by uid.
    sources: dict[int, ObjectFacts] = field(default_factory=dict)
    has_unsupported: bool = False


@dataclass(eq=False)
class Reader:
    """Reads objects for one sync. Of their `former` meshes it keeps those not `deformed`."""

    depsgraph: Depsgraph
    materials: MaterialTable
    engine: str
    former: Mapping[int, SceneObject]
    deformed: Set[int]
    positions_only: bool
    layer_flags: Mapping[int, LayerFlags]

    def __post_init__(self) -> None:
        self._is_render = self.depsgraph.mode == "RENDER"
        # By address, which is safe for the time of one sync.
        self._meshes: dict[int, Geometry] = {}
        self._sources: dict[int, Object] = {}
        self._groups: dict[Hashable, InstanceGroup | None] = {}

    def read(self, originals: Mapping[int, Object]) -> dict[int, SceneObject]:
        """Reads these objects. Only those that may have instances take a walk through them all."""
        self._keep_meshes(every=not originals.keys() <= self.former.keys(), owners=originals)
        objects, walked = {}, {}
        for uid, original in originals.items():
            obj = original.evaluated_get(self.depsgraph)
            objects[uid] = _without_parts(uid, obj, original)
            makers = (modifier.type in ("NODES", "PARTICLE_SYSTEM") for modifier in obj.modifiers)
            may_have_instances = obj.is_instancer or obj.type in _MESHED or any(makers)
            if may_have_instances:
                walked[obj] = objects[uid]
            else:
                self._add(objects[uid], obj, obj.matrix_world)
        for instance in self.depsgraph.object_instances if walked else ():
            owner = instance.parent
            into = walked.get(owner or required(instance.object))
            if into and instance.show_self:
                seed = instance.random_id if owner else None
                group = self._add(into, required(instance.object), instance.matrix_world, seed)
                if owner and group and group.indices is not None:
                    group.indices.append(instance_attributes.outermost_index(instance))
        for uid, record in objects.items():
            self._read_attributes(record, originals[uid])
        return objects

    def _read_attributes(self, into: SceneObject, original: Object) -> None:
        for group in (group for group in into.groups if group.indices is not None):
            obj = self._sources[group.source[0]].evaluated_get(self.depsgraph)
            instancer = original.evaluated_get(self.depsgraph) if group.is_instanced else None
            indices = group.indices or []
            for slot in group.materials:
                for wanted, number in self.materials[slot].instance_attributes.items():
                    values = instance_attributes.attribute_values(wanted, obj, instancer, indices)
                    group.attributes[number] = values
                    is_lost = wanted.asks_instancer and not instance_attributes.CAN_READ_INSTANCES
                    if is_lost and instancer and instance_attributes.has_geometry_nodes(instancer):
                        into.problems[f'Object "{into.name}"'] = (_NO_INSTANCE_ATTRIBUTES,)

    def _keep_meshes(self, every: bool, owners: Mapping[int, object]) -> None:
        """A new object may share the mesh of any other, and an old one keeps its own."""
        for uid in self.former if every else owners:
            for group in self.former[uid].groups:
                source, address = group.source
                is_whole = self.positions_only or not group.geometry.has_positions_only
                if source not in self.deformed and is_whole:
                    self._meshes[address] = group.geometry

    def _add(
        self, into: SceneObject, obj: Object, matrix: Matrix, seed: int | None = None
    ) -> InstanceGroup | None:
        """Adds one instance, which has a `seed`, or the object itself."""
        key = into.uid, obj.original, hash(obj.data), seed is None
        if key not in self._groups:
            self._groups[key] = self._group(into, obj, is_instanced=seed is not None)
        if group := self._groups[key]:
            group.matrices.append(matrix.copy())
            group.seeds.append(seed_of_name(obj.name) if seed is None else seed)
        elif obj.type == "LIGHT":
            lamp, problems = read_lamp(obj, matrix, self.engine)
            into.lamps += [lamp] if lamp else []
            if problems:
                into.problems[f'Lamp "{obj.name}"'] = problems
        return group

    def _group(self, into: SceneObject, obj: Object, is_instanced: bool) -> InstanceGroup | None:
        original = original_of(obj)
        if (uid := original.session_uid) not in into.sources:
            into.sources[uid] = ObjectFacts.of(original.evaluated_get(self.depsgraph))
        facts = ObjectFacts.of(obj)
        facts = facts.within(into.sources[into.uid]) if is_instanced else facts
        facts = self.layer_flags.get(into.uid, LayerFlags()).applied_to(facts)
        if problems := _problems_of(obj):
            into.problems[f'Object "{obj.name}"'] = problems
        if obj.type != "MESH":
            into.has_unsupported |= obj.type not in _WIRES | _MESHED
            # A curve object is listed once more as the mesh that it makes.
            if obj.type not in _STRANDS or not isinstance(obj.data, Strands):
                return None
        if obj.display_type in ("WIRE", "BOUNDS") and not self._is_render:
            return None
        source = uid, required(obj.data).as_pointer()
        geometry = self._geometry(into, obj, source)
        if not geometry.submeshes:
            return None
        slots = [slot.material for slot in obj.material_slots] or [None]
        if is_sculpted(original) and not self._is_render:
            slots = [None]  # Blender shows it as clay, and its colour would make a rim round that.
        used = (slots[min(submesh.slot, len(slots) - 1)] for submesh in geometry.submeshes)
        materials = tuple(self._material(material, geometry) for material in used)
        if facts.is_holdout or facts.is_shadow_catcher:
            kind = constant("CATCHER_HOLDOUT" if facts.is_holdout else "CATCHER_OBJECT")
            materials = len(materials) * (self.materials.catcher_slot(kind),)
        wanted = {attribute for slot in materials for attribute in self.materials[slot].attributes}
        if missing := wanted - geometry.graph_attributes.keys():
            if isinstance(obj.data, Strands):
                geometry.read_strand_attributes(obj.data, missing)
            else:
                with mesh_of(obj) as mesh:
                    geometry.read_attributes(mesh, missing, original)
        into.groups.append(group := InstanceGroup(source, geometry, materials, facts, is_instanced))
        if any(self.materials[slot].instance_attributes for slot in materials):
            group.indices, self._sources[uid] = [], original
        return group

    def _geometry(self, into: SceneObject, obj: Object, source: tuple[int, int]) -> Geometry:
        uid, address = source
        if address not in self._meshes and isinstance(obj.data, Strands):
            self._meshes[address] = Geometry.of_strands(obj.data)
        elif address not in self._meshes:
            groups = self.former[into.uid].groups if into.uid in self.former else []
            former = next((group.geometry for group in groups if group.source[0] == uid), None)
            with mesh_of(obj) as mesh:
                self._meshes[address] = Geometry(mesh, former, self.positions_only, is_edited(obj))
        return self._meshes[address]

    def _material(self, material: Material | None, geometry: Geometry) -> int:
        slot = self.materials.slot_of(material)
        # Light that enters solid glass is followed to the far side, which then needs no drawing.
        if self.materials[slot].is_glass and geometry.is_closed:
            return self.materials.slot_of(material, is_solid=True)
        return slot


def _without_parts(uid: int, obj: Object, original: Object) -> SceneObject:
    """Reads what an evaluated object has besides its meshes and lamps."""
    own = settings_of(obj)
    # Brush strokes reach the screen without passing through the depsgraph.
    is_brushed = original.mode not in ("OBJECT", "EDIT")
    role = _ROLE_IN_FRONT if obj.show_in_front else _ROLE_LEFT_TO_BLENDER if is_brushed else 0
    style = OutlineStyle.of(own, uid) if own.outline else None
    instances_collection = obj.instance_type == "COLLECTION"
    made = SceneObject(uid, obj.name, role, own.environment, style, instances_collection)
    made.sources[uid] = ObjectFacts.of(obj)
    made.has_unsupported = is_sculpted(original) or any(map(_adds_undrawn, obj.modifiers))
    if own.environment == "SCENE" or is_placed_probe(obj):
        made.volume = ProbeVolume.of(obj)
    return made


def _problems_of(obj: Object) -> tuple[str, ...]:
    problems = understood.of_object(obj)
    if isinstance(obj.data, Strands) and least_triangles(obj.data) > MOST_STRAND_TRIANGLES:
        problems += (f"it would take over {MOST_STRAND_TRIANGLES:,} triangles, and is left out",)
    links = required(obj.light_linking)
    if obj.type != "LIGHT" and (links.receiver_collection or links.blocker_collection):
        problems += ("only lamps keep their light linking; its glow reaches everything",)
    return problems


def _adds_undrawn(modifier: Modifier) -> bool:
    """Whether a modifier can make Blender draw something that is not among the meshes."""
    if isinstance(modifier, NodesModifier):
        # Python can tell neither what a Viewer node shows, nor whether it is active.
        return any(node.type == "VIEWER" for node in nodes_in(modifier.node_group))
    return modifier.type in _UNSUPPORTED_MODIFIERS
