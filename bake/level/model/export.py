"""Having Blender's exporter write the meshes and all that moves, from a scene of our own."""

from contextlib import ExitStack
from pathlib import Path
from typing import NamedTuple

import bpy
import numpy as np
from bpy.types import Object, Scene

from ....blender_types import in_scene, required
from ....cubemap import CubemapError
from ....cubemap.arrays import Floats, Indices
from ....scene.mesh_attributes import data_of
from ....scene.temporary import set_for_now, temporary_blocks
from ..pieces import LevelContents, Model
from ..shapes import set_uv_map
from .glb import Glb, Mesh
from .motion import StandIns, is_live

_OPTIONS = {
    "export_format": "GLB",
    "use_active_scene": True,
    "export_current_frame": True,
    "export_vertex_color": "ACTIVE",
    "export_all_vertex_colors": False,
    # Without these it would export actions that nothing uses, and the rest pose.
    "export_anim_single_armature": False,
    "export_rest_position_armature": False,
    "export_reset_pose_bones": False,
}


class Layers(NamedTuple):
    """All that a mesh is exported with, besides its shape."""

    uvs: Floats
    lightmap_uvs: Floats | None
    colors: Floats | None
    # Each face's part. A part becomes a primitive.
    parts: Indices


def check_exporter() -> None:
    if "gltf" not in dir(bpy.ops.export_scene):
        raise CubemapError("Switch the glTF add-on on in Preferences, to export the scene")


def export(
    layers: dict[Model, Layers], contents: LevelContents, path: Path, glb: Glb
) -> tuple[dict[Model, Mesh], dict[Object, int]]:
    """Puts the models and the objects that move into a file, which has no nodes so far.

    Returns the meshes, in which a primitive's "material" is the number of its part, and the nodes
    of the objects that move and of their parents.
    """
    with temporary_blocks() as created:
        created.append(scene := bpy.data.scenes.new("Level"))
        source = contents.scene
        for name in ("frame_start", "frame_end", "frame_current", "frame_subframe"):
            setattr(scene, name, getattr(source, name))
        scene.render.fps, scene.render.fps_base = source.render.fps, source.render.fps_base
        count = max((own.parts.max() + 1 for own in layers.values()), default=0)
        created += (parts := [bpy.data.materials.new("Part") for _ in range(count)])
        for model, own in layers.items():
            _set_layers(model.mesh, own, parts)
        pieces = (piece for model in layers for piece in model.pieces)
        meshes = {piece.owner: piece.model.mesh for piece in pieces if not piece.is_instance}
        stand_ins = StandIns(scene, meshes, contents.followers, created)
        for obj in (obj for obj in contents.matrices if obj in contents.followers or is_live(obj)):
            stand_ins.of(obj)
        holders = {obj.data: obj for obj in stand_ins.by_original.values()}
        for model in (model for model in layers if model.mesh not in holders):
            holders[model.mesh] = holder = bpy.data.objects.new("Level", model.mesh)
            created.append(holder)
            scene.collection.objects.link(holder)
        for number, obj in enumerate(list(scene.objects)):
            obj.name = f"{scene.session_uid} {number}"  # No bone has such a name.
        _run(scene, path)
        glb.take(path)
        numbers = {node.get("name"): number for number, node in enumerate(glb.nodes)}
        materials, found = glb.document.pop("materials", []), glb.document.pop("meshes", [])
        by_name = {part.name: number for number, part in enumerate(parts)}
        for primitive in (primitive for mesh in found for primitive in mesh["primitives"]):
            primitive["material"] = by_name[materials[primitive["material"]]["name"]]
        nodes = {original: numbers[obj.name] for original, obj in stand_ins.by_original.items()}
        own_nodes = {model: glb.nodes[numbers[holders[model.mesh].name]] for model in layers}
        made = {model: found[node["mesh"]] for model, node in own_nodes.items() if "mesh" in node}
        glb.spare_nodes({numbers[obj.name] for obj in holders.values()} - set(nodes.values()))
        return made, nodes


def _set_layers(mesh: bpy.types.Mesh, layers: Layers, parts: list[bpy.types.Material]) -> None:
    for name in [own.name for own in (*mesh.uv_layers, *mesh.color_attributes)]:
        mesh.attributes.remove(mesh.attributes[name])
    set_uv_map(mesh, "UVMap", np.nan_to_num(layers.uvs))
    if layers.lightmap_uvs is not None:
        set_uv_map(mesh, "Lightmap", layers.lightmap_uvs)
    if layers.colors is not None:
        colors = mesh.color_attributes.new("Color", "FLOAT_COLOR", "CORNER")
        data_of(colors).foreach_set("color", np.ravel(layers.colors).astype(np.float32))
        mesh.color_attributes.active_color_index = mesh.color_attributes.render_color_index = 0
    mesh.materials.clear()
    for part in parts[: layers.parts.max() + 1]:
        mesh.materials.append(part)
    mesh.polygons.foreach_set("material_index", layers.parts.astype(np.int32))


def _run(scene: Scene, path: Path) -> None:
    """The exporter shows the scene in the window, and ends the mode of any active object."""
    window = bpy.context.window
    with ExitStack() as cleanup:
        scene.view_layers[0].update()  # It reads the matrices before it evaluates anything.
        if window:
            spaces = (space for area in window.screen.areas for space in area.spaces)
            for space in (own for own in spaces if isinstance(own, bpy.types.SpaceView3D)):
                view = required(space.region_3d)  # A scene without a camera ends a camera view.
                cleanup.callback(setattr, view, "view_perspective", view.view_perspective)
                if space.use_local_camera:
                    cleanup.callback(setattr, space, "camera", space.camera)
            cleanup.callback(setattr, window, "view_layer", window.view_layer)
            cleanup.enter_context(set_for_now(window, "scene", scene))
        cleanup.enter_context(in_scene(scene, object=None, active_object=None))
        try:
            bpy.ops.export_scene.gltf(filepath=str(path), **_OPTIONS)  # type: ignore[arg-type]
        except RuntimeError as error:
            cause = str(error).split("\nLocation:")[0].strip().splitlines()[-1]
            raise CubemapError(f"Blender cannot export it ({cause}): {path.name}") from error
