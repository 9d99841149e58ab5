"""What moves: stand-ins that Blender's exporter takes skins, shape keys and animations from."""

from typing import cast

import bpy
import numpy as np
from bpy.types import ID, Key, Mesh, Object, Scene

from ....blender_types import required
from ....scene.mesh_attributes import read
from ....scene.temporary import temporary_blocks
from ....scene.timeline import POSE

_DELTAS = "delta_location", "delta_rotation_euler", "delta_rotation_quaternion", "delta_scale"
_PARENTING = "parent_type", "parent_bone", "matrix_parent_inverse"
_PLACE = "rotation_mode", *POSE, *_DELTAS, *_PARENTING


def _is_animated(block: Object | Key) -> bool:
    data = block.animation_data
    return bool(data and (data.action or data.nla_tracks))


def _rig_of(obj: Object) -> Object | None:
    skins = (own for own in obj.modifiers if own.type == "ARMATURE" and own.show_render)
    rigs = (cast(bpy.types.ArmatureModifier, skin).object for skin in skins)
    return next(filter(None, rigs), obj.parent if obj.parent_type == "ARMATURE" else None)


def is_deformed(obj: Object) -> bool:
    """Whether a game can bend a mesh, by its skin or its shape keys."""
    return isinstance(obj.data, Mesh) and bool(obj.data.shape_keys or _rig_of(obj))


def is_live(obj: Object) -> bool:
    """Whether an object needs the exporter for more than its mesh."""
    is_rigged = obj.type == "ARMATURE" or obj.parent_type == "BONE" or is_deformed(obj)
    return is_rigged or _is_animated(obj)


def moves(obj: Object | None) -> bool:
    return obj is not None and (is_live(obj) or moves(obj.parent))


def deformable_mesh(original: Object) -> Mesh:
    """Returns a mesh at rest, with a render's other modifiers applied to it and to each key."""
    with temporary_blocks() as created:
        created += [scene := bpy.data.scenes.new("Rest"), stage := original.copy()]
        stage.animation_data_clear()
        scene.collection.objects.link(stage)
        for modifier in stage.modifiers:
            modifier.show_viewport = modifier.show_render and modifier.type != "ARMATURE"
            if isinstance(modifier, bpy.types.SubsurfModifier | bpy.types.MultiresModifier):
                modifier.levels = modifier.render_levels
        stage.parent, stage.matrix_world = None, original.matrix_world
        stage.hide_viewport, stage.show_only_shape_key = False, True

        def shaped_by(key: int) -> Mesh:
            stage.active_shape_key_index = key
            stage.update_tag(refresh={"DATA"})
            scene.view_layers[0].update()
            depsgraph = required(scene.view_layers[0].depsgraph)
            return bpy.data.meshes.new_from_object(
                stage.evaluated_get(depsgraph), preserve_all_data_layers=True, depsgraph=depsgraph
            )

        mesh, keys = shaped_by(0), cast(Mesh, original.data).shape_keys
        created.append(holder := bpy.data.objects.new("Rest", mesh))
        for number, key in enumerate(keys.key_blocks if keys else ()):
            created.append(shaped := shaped_by(number))
            own = holder.shape_key_add(name=key.name, from_mix=False)
            own.slider_min, own.slider_max, own.value = key.slider_min, key.slider_max, key.value
            if len(shaped.vertices) == len(mesh.vertices):
                own.data.foreach_set("co", np.ravel(read(shaped.vertices, "co", 3)))
        if keys:
            _share_animation(keys, required(mesh.shape_keys))
        return mesh


def _share_animation(source: Object | Key, target: Object | Key) -> None:
    if data := source.animation_data:
        own = required(target.animation_data_create())
        own.action = data.action
        pairs: list[tuple[object, object]] = [(data, own)]
        for strip in (strip for track in data.nla_tracks for strip in track.strips):
            if strip.action:
                pairs.append((strip, own.nla_tracks.new().strips.new(strip.name, 1, strip.action)))
        for theirs, ours in pairs:
            if slot := getattr(theirs, "action_slot", None):  # From Blender 4.4.
                ours.action_slot = slot  # type: ignore[attr-defined]


class StandIns:
    """Objects in a scene of our own that move as the user's do."""

    def __init__(self, scene: Scene, meshes: dict[Object, Mesh], created: list[ID]) -> None:
        self.by_original: dict[Object, Object] = {}
        self._scene, self._meshes, self._created = scene, meshes, created

    def of(self, original: Object) -> Object:
        if original in self.by_original:
            return self.by_original[original]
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
        if original.parent and obj.parent_type.startswith("VERTEX"):  # Ours are other vertices.
            obj.parent_type, rest = "OBJECT", original.matrix_basis.inverted_safe()
            within = original.parent.matrix_world.inverted_safe() @ original.matrix_world
            obj.matrix_parent_inverse = within @ rest
        if obj.type == "MESH" and (rig := _rig_of(original)):
            obj.parent_type = "OBJECT" if obj.parent_type == "ARMATURE" else obj.parent_type
            skin = cast(bpy.types.ArmatureModifier, obj.modifiers.new("Skin", "ARMATURE"))
            skin.object = self.of(rig)
        return obj
