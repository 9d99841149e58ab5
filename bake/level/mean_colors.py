"""Base colours that glTF cannot carry, and the plain colour that stands in for each."""

import tempfile
from pathlib import Path

import bpy
import numpy as np
from bpy.types import Material, NodeSocket, Object
from mathutils import Vector

from ...blender_types import required
from ...files.codecs.pictures import set_image_format
from ...scene.materials.editing import MaterialGraph, feeding
from ...scene.temporary import temporary_blocks

# Blender's exporter understands these between an image or a colour attribute and the shader.
_CARRIED = {"TEX_IMAGE", "VERTEX_COLOR", "ATTRIBUTE", "RGB", "VALUE"}
_PASSED_THROUGH = {"REROUTE", "MIX", "MIX_RGB", "GROUP", "GROUP_INPUT"}
_SIZE = 24


def lost_colors(material: Material) -> list[NodeSocket]:
    """Returns the Base Color inputs whose nodes glTF has no words for."""
    nodes = material.node_tree.nodes if material.node_tree and material.use_nodes else ()
    colors = (node.inputs["Base Color"] for node in nodes if node.type == "BSDF_PRINCIPLED")
    return [each for each in colors if is_lost(each)]


def is_lost(socket: NodeSocket) -> bool:
    waiting, seen, has_image, is_computed = [socket], set(), False, False
    while waiting:
        if (node := feeding(waiting.pop())) and node not in seen:
            seen.add(node)
            has_image |= node.type == "TEX_IMAGE"
            is_computed |= node.type not in _CARRIED | _PASSED_THROUGH
            group = getattr(node, "node_tree", None)
            waiting += [] if node.type in _CARRIED else node.inputs
            for inner in group.nodes if group else ():
                waiting += inner.inputs if inner.type == "GROUP_OUTPUT" else []
    # The exporter finds an image behind any node, and that is nearer than one colour.
    return is_computed and not has_image


def mean_color(material: Material, number: int, user: Object | None) -> tuple[float, ...]:
    """Has Cycles render one of the `lost_colors` on an object that has the material, or a plane."""
    with temporary_blocks() as created, tempfile.TemporaryDirectory() as scratch:
        scene, glowing = bpy.data.scenes.new("Colour"), material.copy()
        lens = bpy.data.cameras.new("Colour")
        scene.camera = camera = bpy.data.objects.new("Colour", lens)
        mesh = _mesh_of(user)
        sample = bpy.data.objects.new(user.name if user else "Colour", mesh)
        created += [scene, glowing, lens, camera, mesh, sample]
        graph, color = MaterialGraph(glowing), lost_colors(glowing)[number].links[0].from_socket
        for output in graph.outputs():
            graph.feed(output.inputs["Surface"], graph.add("Emission", color))
        _spread_random_numbers(graph)
        mesh.materials.clear()
        mesh.materials.append(glowing)
        if user:
            sample.matrix_world, sample.color = user.matrix_world, user.color
        scene.collection.objects.link(sample)
        scene.collection.objects.link(camera)
        scene.view_layers[0].update()
        _frame(camera, lens, sample)
        return _rendered_mean(scene, Path(scratch, "color.exr"), material.diffuse_color[:3])


def _spread_random_numbers(graph: MaterialGraph) -> None:
    """Gives each point another of Object Info's random numbers, so that the mean is of them all."""
    for link in list(required(graph.material.node_tree).links):
        source = required(link.from_socket)
        if required(source.node).type == "OBJECT_INFO" and source.name == "Random":
            target = required(link.to_socket)
            graph.feed(target, graph.add("TexWhiteNoise", graph.add("NewGeometry")))


def _mesh_of(user: Object | None) -> bpy.types.Mesh:
    if user:
        return bpy.data.meshes.new_from_object(
            user.evaluated_get(bpy.context.evaluated_depsgraph_get())
        )
    mesh = bpy.data.meshes.new("Colour")
    mesh.from_pydata([(-1, -1, 0), (1, -1, 0), (1, 1, 0), (-1, 1, 0)], [], [(0, 1, 2, 3)])
    return mesh


def _frame(camera: Object, lens: bpy.types.Camera, sample: Object) -> None:
    middle = sample.matrix_world @ (sum(map(Vector, sample.bound_box), Vector()) / 8)
    width, towards = max(sample.dimensions.length, 1e-3), Vector((0.5, -0.6, 0.62))
    lens.type, lens.ortho_scale = "ORTHO", width
    lens.clip_start, lens.clip_end = width / 100, 3 * width
    camera.location = middle + width * towards
    camera.rotation_euler = towards.to_track_quat("Z", "Y").to_euler()


def _rendered_mean(
    scene: bpy.types.Scene, path: Path, fallback: tuple[float, ...]
) -> tuple[float, ...]:
    render, cycles = scene.render, getattr(scene, "cycles", None)
    if cycles is None:
        return fallback
    render.engine = "CYCLES"  # type: ignore[assignment]
    cycles.samples, cycles.use_denoising, render.film_transparent = 8, False, True
    render.resolution_x = render.resolution_y = _SIZE
    set_image_format(scene, "OPEN_EXR", "32")
    render.image_settings.color_mode, render.filepath = "RGBA", str(path)
    bpy.ops.render.render(scene=scene.name, write_still=True)
    with temporary_blocks() as created:
        created.append(image := bpy.data.images.load(str(path)))
        *light, coverage = np.reshape(required(image.pixels)[:], (-1, 4)).sum(axis=0)  # type: ignore[index]
    return tuple((np.array(light) / coverage).clip(0, 1).tolist()) if coverage else fallback
