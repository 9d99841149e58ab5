"""What a render shows, as meshes of our own that can be cut, unwrapped and thrown away."""

from collections import defaultdict
from collections.abc import Hashable
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple, cast

import bpy
import numpy as np

from ...blender_types import original_of
from ...cubemap.arrays import Floats
from ...scene import instance_attributes
from ...scene.instances import random_numbers, seed_of_name, world_boxes
from ...scene.lamps import Lamp, read_lamp
from ...scene.materials.nodes.reader import Context
from ...scene.materials.resources import InstanceAttribute
from ...scene.object_facts import ObjectFacts
from ...scene.outline_styles import OutlineStyle, outlines_of
from ...scene.rendered import RenderedScene, Shown, has_hair
from ...scene.strands import Strands
from ...settings import settings_of
from ...shaders import constant
from .charts import Charts
from .model import motion
from .model.channels import Channels, ToonLight
from .model.hair import hair_of, mesh_of_strands
from .model.patterns import is_all
from .shapes import Shape

_TOON_LAMPS = 4
_NO_SURFACE, _TOO_MANY = "volumes or Grease Pencil", "hair or points in such numbers"


class PlacedLamp(NamedTuple):
    lamp: Lamp
    # Its own object, and the scene's object that puts it there.
    source: bpy.types.Object
    owner: bpy.types.Object
    # What Cycles shows of it, and an engine's lamp would not.
    problems: tuple[str, ...]


@dataclass(eq=False)
class Model:
    """A mesh with its materials, which several pieces may share."""

    name: str
    mesh: bpy.types.Mesh
    materials: list[Channels]
    # The object that it was made from.
    source: bpy.types.Object
    pieces: list["Piece"] = field(default_factory=list)
    # How much of the usual resolution each face is worth. A backdrop has less.
    detail: Floats | float = 1.0
    # Whether each face lies away from all smaller things, where the light hardly changes.
    is_backdrop: np.ndarray | bool = False

    @cached_property
    def shape(self) -> Shape:
        shape = Shape.of(self.mesh)
        shape.slots.clip(0, len(self.materials) - 1, out=shape.slots)
        return shape

    @cached_property
    def charts(self) -> Charts:
        """For its textures and its lightmap alike. Ask only once it has been cut."""
        detail, zones, _ = np.broadcast_arrays(self.detail, self.is_backdrop, self.shape.slots)
        return Charts.of(self.shape, self.scale, detail, zones)

    @cached_property
    def used_slots(self) -> list[int]:
        return np.unique(self.shape.slots).tolist()

    @property
    def used_materials(self) -> list[Channels]:
        return [self.materials[slot] for slot in self.used_slots]

    @property
    def is_translucent(self) -> bool:
        return not all(is_all(own.translucency, 0) for own in self.used_materials)

    @cached_property
    def scale(self) -> Floats:
        """The usual one among its pieces."""
        return np.median([piece.scale for piece in self.pieces], axis=0).clip(1e-9)

    @cached_property
    def bounds(self) -> Floats:
        return np.array([self.shape.positions.min(axis=0), self.shape.positions.max(axis=0)])


@dataclass(eq=False)
class Piece:
    """A model in one place."""

    model: Model
    owner: bpy.types.Object
    matrix: Floats
    facts: ObjectFacts
    # Whether it is one of its owner's instances, and not the owner itself.
    is_instance: bool
    moves: bool
    # What the Object Info and Attribute nodes find for it.
    info: Floats
    # What the kits are to know of it.
    extras: dict[str, object] = field(default_factory=dict)
    # The same for those of its material slots that are flat mirrors.
    mirrors: dict[int, dict[str, object]] = field(default_factory=dict)

    @property
    def reflects_sky(self) -> bool:
        return settings_of(self.owner).environment == "SKY"

    @property
    def scale(self) -> Floats:
        return np.linalg.norm(self.matrix[:3, :3], axis=0)

    @cached_property
    def box(self) -> Floats:
        return world_boxes(self.matrix[None], self.model.bounds)[0]


class LevelContents:
    """The models and the lamps of a rendered scene. `created` gains the meshes."""

    def __init__(
        self, rendered: RenderedScene, ambient: list[float], created: list[bpy.types.ID]
    ) -> None:
        self.scene, self._rendered, self._created = rendered.scene, rendered, created
        self.camera = rendered.camera and original_of(rendered.camera)
        # The strongest first.
        self.lamps: list[PlacedLamp] = []
        # In the world, for each object that is to keep its place in the hierarchy.
        self.matrices: dict[bpy.types.Object, Floats] = {}
        # The names of what cannot be exported, by what it is.
        self.left_out: dict[str, set[str]] = defaultdict(set)
        self._models: dict[Hashable, Model | None] = {}
        self._channels: dict[bpy.types.Material | None, Channels] = {}
        self._context = Context(frame=rendered.scene.frame_current)
        self._indices: dict[Piece, int] = {}
        self._is_filled: set[bpy.types.Object] = set()
        self._prepare()
        self._light = ToonLight([own.lamp for own in self.lamps[:_TOON_LAMPS]], ambient)
        for shown in rendered.walk():
            if shown.obj.type != "LIGHT" and self._can_export(shown):
                self._add(shown)
        self.models = [model for model in self._models.values() if model and model.pieces]
        self.pieces = [piece for model in self.models for piece in model.pieces]
        self._read_instance_attributes()
        settings = {owner.session_uid: settings_of(owner) for owner in self.matrices}
        own = {uid: OutlineStyle.of(own, uid) for uid, own in settings.items() if own.outline}
        # By the uids of objects.
        self.outlines = outlines_of(rendered.depsgraph, own, with_selection=False)

    def _prepare(self) -> None:
        """Reads the lamps and the hierarchy, and makes what cannot be made during a walk."""
        rendered, hairy, rigged = self._rendered, set(), set()
        empties = (obj for obj in rendered.depsgraph.objects if obj.type in ("EMPTY", "ARMATURE"))
        kept = dict.fromkeys([*map(original_of, empties), self.camera])
        for shown in rendered.walk():
            kept[shown.owner], source = None, original_of(shown.obj)
            if shown.obj.type == "LIGHT":
                lamp, problems = read_lamp(shown.obj, shown.matrix, rendered.engine)
                if lamp and max(lamp.intensity) > 0:
                    self.lamps.append(PlacedLamp(lamp, source, shown.owner, problems))
            elif not shown.instance and motion.is_deformed(source):
                rigged.add(source)
            hairy.update([source] if has_hair(shown.obj) else [])
        self.lamps.sort(key=lambda own: own.lamp.rank)
        for obj in kept:
            while obj and obj not in self.matrices:
                evaluated = obj.evaluated_get(rendered.depsgraph)
                self.matrices[obj] = np.array(evaluated.matrix_world, float)
                obj = obj.parent
        followers = motion.followers_among(self.matrices, self.scene)
        self._moving = motion.moving_among(self.matrices.keys(), followers)
        self.followers = set(filter(motion.fits_one_action, followers))
        for obj in followers - self.followers:
            self.left_out["all that constraints, drivers or a path do to these"].add(obj.name)
        self._hair = {source: hair_of(source) for source in hairy}
        self._rigged = {source: motion.deformable_mesh(source) for source in rigged}
        self._created += self._rigged.values()
        for source, mesh in self._rigged.items():
            if cast(bpy.types.Mesh, source.data).shape_keys and not mesh.shape_keys:
                self.left_out["these shape keys, so the present shape stays"].add(source.name)

    def _can_export(self, shown: Shown) -> bool:
        facts = shown.facts
        if shown.obj.type not in ("MESH", "CURVES", "POINTCLOUD"):
            self.left_out[_NO_SURFACE].add(shown.owner.name)
        elif facts.is_seen_by_camera and (facts.is_holdout or facts.is_shadow_catcher):
            self.left_out["holdouts or shadow catchers"].add(shown.owner.name)
        else:
            return facts.is_seen_by_camera
        return False

    def _add(self, shown: Shown) -> None:
        obj, source = shown.obj, original_of(shown.obj)
        override = self._rendered.view_layer.material_override
        slots = [override or slot.material for slot in obj.material_slots] or [override]
        materials = list(map(self._channels_of, slots))
        for number, (slot, tubes) in enumerate(self._hair.get(source, ())):
            if (key := (source, number)) not in self._models:
                own = [materials[min(slot, len(materials) - 1)]]
                self._models[key] = self._model(shown, tubes, own)
            self._place(self._models[key], shown, is_own=False)
        if all(own.is_fog for own in materials):
            self.left_out[_NO_SURFACE].add(shown.owner.name)
        elif shown.shows_self:
            rigged = None if shown.instance else self._rigged.get(source)
            if (shape := (hash(rigged or obj.data), *materials)) not in self._models:
                if obj.type == "MESH":
                    mesh: bpy.types.Mesh | None = rigged or bpy.data.meshes.new_from_object(obj)
                else:
                    mesh = mesh_of_strands(cast(Strands, obj.data))
                self._models[shape] = self._model(shown, mesh, materials)
            is_in_place = np.array_equal(np.array(shown.matrix, float), self.matrices[shown.owner])
            self._place(self._models[shape], shown, source == shown.owner and is_in_place)

    def _channels_of(self, material: bpy.types.Material | None) -> Channels:
        if (key := material and original_of(material)) not in self._channels:
            engine = self._rendered.engine
            self._channels[key] = Channels.of(material, engine, self._context, self._light)
        return self._channels[key]

    def _model(
        self, shown: Shown, mesh: bpy.types.Mesh | None, materials: list[Channels]
    ) -> Model | None:
        if mesh is None:
            self.left_out[_TOO_MANY].add(shown.owner.name)
            return None
        self._created.append(mesh)
        source = original_of(shown.obj)
        name = (source.data or source).name
        return Model(name, mesh, materials, source) if mesh.polygons else None

    def _place(self, model: Model | None, shown: Shown, is_own: bool) -> None:
        owner, instance, facts = shown.owner, shown.instance, shown.facts
        if model is None or not shown.matrix.determinant():
            return
        seed = instance.random_id if instance else seed_of_name(owner.name)
        info = np.zeros((constant("INFO_TEXELS"), 4), np.float32)
        (random,) = random_numbers(np.array([seed]), np.array([bool(instance)]))
        info[0, :3] = random, facts.pass_index, facts.color[3]
        is_instance = not is_own or owner in self._is_filled
        self._is_filled.update([] if is_instance else [owner])
        matrix, is_moving = np.array(shown.matrix, float), owner in self._moving
        piece = Piece(model, owner, matrix, facts, is_instance, is_moving, info)
        piece.extras["shadow"] = facts.casts_shadow
        model.pieces.append(piece)
        if instance and self._context.instance_slots:
            self._indices[piece] = instance_attributes.outermost_index(instance)

    def _read_instance_attributes(self) -> None:
        wanted: dict[InstanceAttribute, int] = self._context.instance_slots
        groups: dict[tuple[Model, bpy.types.Object], list[Piece]] = defaultdict(list)
        for piece in self.pieces if wanted else ():
            groups[piece.model, piece.owner].append(piece)
        for (model, owner), pieces in groups.items():
            evaluated = owner.evaluated_get(self._rendered.depsgraph)
            instancer = evaluated if pieces[0].is_instance else None
            indices = [self._indices.get(piece, 0) for piece in pieces]
            for name, slot in wanted.items():
                rows = instance_attributes.attribute_values(name, model.source, instancer, indices)
                for piece, row in zip(pieces, np.broadcast_to(rows, (len(pieces), 4)), strict=True):
                    piece.info[slot] = row
