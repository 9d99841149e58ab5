"""What moves: stand-ins that Blender's exporter takes skins, shape keys and animations from."""

from collections.abc import Iterable, Set
from functools import cache
from itertools import compress, product
from typing import cast

import bpy
import numpy as np
from bpy.types import ID, AnimData, FCurve, Key, Mesh, NlaStrip, Object, Scene

from ....blender_types import required
from ....scene.mesh_attributes import read
from ....scene.temporary import temporary_blocks
from ....scene.timeline import POSE

_DELTAS = "delta_location", "delta_rotation_euler", "delta_rotation_quaternion", "delta_scale"
_PARENTING = "parent_type", "parent_bone", "matrix_parent_inverse"
_PLACE = "rotation_mode", *POSE, *_DELTAS, *_PARENTING
# Shares of the frame range. They are uneven, so that no cycle looks still at all of them.
_MOMENTS = np.linspace(0, 1, 12) ** 1.3


def _players_of(block: Object | Key) -> list[AnimData | NlaStrip]:
    """Returns what holds each of its actions."""
    data = block.animation_data
    strips = [strip for track in data.nla_tracks for strip in track.strips] if data else []
    return [player for player in (data, *strips) if player and player.action]


def _curves_of(player: AnimData | NlaStrip) -> Iterable[FCurve]:
    if not (slot := getattr(player, "action_slot", None)):  # From Blender 4.4.
        return getattr(player.action, "fcurves", ())
    layers = getattr(player.action, "layers", ())
    bags = (strip.channelbag(slot) for layer in layers for strip in layer.strips)
    return [curve for bag in bags if bag for curve in bag.fcurves]


def _can_move(curve: FCurve) -> bool:
    """Importers key what stands still too."""
    values = read(curve.keyframe_points, "co", 2)[:, 1]
    is_level = len(values) and np.ptp(values) < 1e-5 and not curve.modifiers
    return not (is_level or curve.data_path.startswith("hide_"))


def _rig_of(obj: Object) -> Object | None:
    skins = (own for own in obj.modifiers if own.type == "ARMATURE" and own.show_render)
    rigs = (cast(bpy.types.ArmatureModifier, skin).object for skin in skins)
    return next(filter(None, rigs), obj.parent if obj.parent_type == "ARMATURE" else None)


def is_deformed(obj: Object) -> bool:
    """Whether a game can bend a mesh, by its skin or its shape keys."""
    return isinstance(obj.data, Mesh) and bool(obj.data.shape_keys or _rig_of(obj))


def _is_rigged(obj: Object) -> bool:
    return obj.type == "ARMATURE" or obj.parent_type == "BONE" or is_deformed(obj)


def is_live(obj: Object) -> bool:
    """Whether an object needs the exporter for more than its mesh."""
    return _is_rigged(obj) or bool(_players_of(obj))


def moving_among(objects: Set[Object], followers: Set[Object]) -> set[Object]:
    """Returns what moves within the level. A turntable under most of it takes its light along."""

    @cache
    def moves(obj: Object) -> bool:
        curves = (curve for player in _players_of(obj) for curve in _curves_of(player))
        paths = [curve.data_path for curve in curves if _can_move(curve)]
        only_turns = paths and all(path.startswith("rotation") for path in paths)
        is_turntable = only_turns and len(obj.children_recursive) > max(len(objects) / 2, 4)
        by_itself = obj in followers or _is_rigged(obj) or (paths and not is_turntable)
        return bool(by_itself or (obj.parent and moves(obj.parent)))

    return set(filter(moves, objects))


def _may_follow(obj: Object) -> bool:
    drivers = obj.animation_data.drivers if obj.animation_data else ()
    is_on_path = obj.parent and getattr(obj.parent.data, "use_path", False)
    is_driven = any(curve.data_path in _PLACE for curve in drivers)
    return bool(obj.constraints or is_driven or is_on_path or "VERTEX" in obj.parent_type)


def followers_among(objects: Iterable[Object], source: Scene) -> set[Object]:
    """Returns those that move in the scene's frames, and have constraints, drivers or a path."""
    if not (candidates := list(filter(_may_follow, objects))):
        return set()
    with temporary_blocks() as created:
        created.append(scene := bpy.data.scenes.new("Motion"))
        created += (markers := [_following(obj, None, scene) for obj in candidates])
        poses, span = [], source.frame_end - source.frame_start
        for moment in _MOMENTS:
            scene.frame_set(source.frame_start + round(moment * span))
            seen = (own.evaluated_get(required(scene.view_layers[0].depsgraph)) for own in markers)
            poses.append([np.array(own.matrix_world).ravel() for own in seen])
    return set(compress(candidates, np.ptp(poses, axis=0).max(axis=1) > 1e-5))


def fits_one_action(obj: Object) -> bool:
    """Whether a follower's motion can take the place of its own actions."""
    return not (_is_rigged(obj) or any(isinstance(own, NlaStrip) for own in _players_of(obj)))


def _following(original: Object, mesh: Mesh | None, scene: Scene) -> Object:
    scene.collection.objects.link(obj := bpy.data.objects.new("Level", mesh))
    obj.constraints.new("COPY_TRANSFORMS").target = original  # type: ignore[attr-defined]
    return obj


def deformable_mesh(original: Object) -> Mesh:
    """Returns a mesh at rest, with a render's other modifiers applied to it and to each key.

    Where glTF cannot hold the keys, it has their present shape instead.
    """
    with temporary_blocks() as created:
        created += [scene := bpy.data.scenes.new("Rest"), stage := original.copy()]
        stage.animation_data_clear()
        scene.collection.objects.link(stage)
        scene.frame_current = required(bpy.context.scene).frame_current
        for modifier in stage.modifiers:
            modifier.show_viewport = modifier.show_render and modifier.type != "ARMATURE"
            if isinstance(modifier, bpy.types.SubsurfModifier | bpy.types.MultiresModifier):
                modifier.levels = modifier.render_levels
        stage.parent, stage.matrix_world = None, original.matrix_world
        stage.hide_viewport = False

        def shaped_by(key: int | None, is_alone: bool = True) -> Mesh:
            stage.active_shape_key_index, stage.show_only_shape_key = key, is_alone
            stage.update_tag(refresh={"DATA"})
            scene.view_layers[0].update()
            depsgraph = required(scene.view_layers[0].depsgraph)
            return bpy.data.meshes.new_from_object(
                stage.evaluated_get(depsgraph), preserve_all_data_layers=True, depsgraph=depsgraph
            )

        present = shaped_by(original.active_shape_key_index, original.show_only_shape_key)
        if not (keys := cast(Mesh, original.data).shape_keys):
            return present
        shapes = {}
        for number, key in enumerate(keys.key_blocks):
            created.append(shaped := shaped_by(number))
            shapes[key] = read(shaped.vertices, "co", 3)
        is_mixed = keys.use_relative and not original.show_only_shape_key
        if not is_mixed or any(len(own) != len(present.vertices) for own in shapes.values()):
            return present
        created += [present, holder := bpy.data.objects.new("Rest", mesh := shaped_by(0))]
        rest = read(mesh.vertices, "co", 3)
        for key, shape in shapes.items():
            own = holder.shape_key_add(name=key.name, from_mix=False)
            own.slider_min, own.slider_max = key.slider_min, key.slider_max
            own.value = 0 if key.mute else key.value
            own.data.foreach_set("co", np.ravel(rest + shape - shapes[required(key.relative_key)]))
        _share_animation(keys, required(mesh.shape_keys))
        return mesh


def _share_animation(source: Object | Key, target: Object | Key) -> None:
    """The strips are only stashed, so that the present pose stays."""
    for theirs in _players_of(source):
        ours: AnimData | NlaStrip = (data := required(target.animation_data_create()))
        if isinstance(theirs, NlaStrip):
            (track := data.nla_tracks.new()).mute = True
            ours = track.strips.new(theirs.name, 1, required(theirs.action))
        ours.action = theirs.action
        if slot := getattr(theirs, "action_slot", None):
            ours.action_slot = slot  # type: ignore[union-attr]


class StandIns:
    """Objects in a scene of our own that move as the user's do."""

    def __init__(
        self, scene: Scene, meshes: dict[Object, Mesh], followers: Set[Object], created: list[ID]
    ) -> None:
        self.by_original: dict[Object, Object] = {}
        self._scene, self._meshes, self._created = scene, meshes, created
        self._followers = followers

    def _follower(self, original: Object) -> Object:
        """The exporter samples just what is keyed, from the first key to the last."""
        scene = self._scene
        self.by_original[original] = obj = _following(original, self._meshes.get(original), scene)
        ends = scene.frame_start, scene.frame_end
        for name, frame in product(("location", "rotation_euler", "scale"), ends):
            obj.keyframe_insert(name, frame=frame)
        self._created += obj, (action := required(required(obj.animation_data).action))
        action.name = f"{original.name} Motion"
        obj.parent = original.parent and self.of(original.parent)
        return obj

    def of(self, original: Object) -> Object:
        if original in self.by_original:
            return self.by_original[original]
        if original in self._followers:
            return self._follower(original)
        if original.type == "ARMATURE":
            obj = original.copy()
            obj.hide_viewport = obj.hide_render = False
        else:
            obj = bpy.data.objects.new("Level", self._meshes.get(original))
            _share_animation(original, obj)
            for constraint in original.constraints:
                obj.constraints.copy(constraint)
        self._created.append(obj)
        self._scene.collection.objects.link(obj)
        self.by_original[original] = obj
        obj.parent = original.parent and self.of(original.parent)
        for name in _PLACE:
            setattr(obj, name, getattr(original, name))
        parent = original.parent  # Its stand-in has other vertices, and is no path.
        if parent and (obj.parent_type.startswith("VERTEX") or parent.type == "CURVE"):
            obj.parent_type, rest = "OBJECT", original.matrix_basis.inverted_safe()
            within = parent.matrix_world.inverted_safe() @ original.matrix_world
            obj.matrix_parent_inverse = within @ rest
        if obj.type == "MESH" and (rig := _rig_of(original)):
            obj.parent_type = "OBJECT" if obj.parent_type == "ARMATURE" else obj.parent_type
            skin = cast(bpy.types.ArmatureModifier, obj.modifiers.new("Skin", "ARMATURE"))
            skin.object = self.of(rig)
        return obj
