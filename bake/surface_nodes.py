"""Writing a material's Surface setting into its shader nodes, which renders and glTF read."""

import bpy
import numpy as np
from bpy.types import NodeSocket

from ..blender_types import required
from ..settings import settings_of
from ..settings.material import MaterialSettings
from .material_graph import MaterialGraph, Value, feeding, value_of

_WHITE = (1.0, 1.0, 1.0, 1.0)
_WITHOUT_LAYERS: dict[str, Value] = {"Coat Weight": 0.0, "Sheen Weight": 0.0}
_PLAIN: dict[str, Value] = {
    "Base Color": (0.8, 0.8, 0.8, 1.0),
    "Metallic": 0.0,
    "Roughness": 0.5,
    "Transmission Weight": 0.0,
    "Alpha": 1.0,
}


def has_own_surface(material: bpy.types.Material) -> bool:
    """Whether our settings make the viewport show something else than the nodes alone would."""
    own = settings_of(material)
    if own.surface == "AUTO":
        return bool(own.opacity_mask or own.reflection_mask or min(own.depth_color) < 1)
    return own.surface != "OFF"


def write_to_nodes(material: bpy.types.Material, from_plain: bool = False) -> None:
    """Edits the Principled BSDF that feeds the output, or adds one. No node of the user's goes."""
    own, graph = settings_of(material), MaterialGraph(material)
    was_tinted, own.written_surface = own.has_tint_as_base_color, own.surface
    for output in graph.outputs():
        surface = output.inputs["Surface"]
        graph.unwrap(surface)
        if from_plain:
            graph.set(graph.principled(surface), _PLAIN)
        elif was_tinted and not (color := graph.principled(surface).inputs["Base Color"]).links:
            graph.feed(color, _PLAIN["Base Color"])
        if own.surface == "REFLECT":
            _write_mirror(graph, surface, own)
        elif own.surface == "REFRACT":
            _write_glass(graph, surface, own)
        elif own.reflection_mask:
            shader, mask = graph.principled(surface), graph.image(own.reflection_mask)
            for socket in (shader.inputs["Metallic"], shader.inputs["Specular IOR Level"]):
                graph.feed(socket, graph.math("MULTIPLY", value_of(socket), mask))
        _write_alpha(graph, surface, own)
        if min(own.depth_color) < 1:
            _write_absorption(graph, output.inputs["Volume"], own)


def _write_mirror(graph: MaterialGraph, surface: NodeSocket, own: MaterialSettings) -> None:
    shared: dict[str, Value] = {
        **_WITHOUT_LAYERS,
        "Roughness": own.roughness,
        "Transmission Weight": 0.0,
    }
    metal: dict[str, Value] = {
        **shared,
        "Metallic": 1.0,
        "Base Color": (*own.tint, 1),
        "Specular Tint": _WHITE,
    }
    shader = graph.principled(surface)
    if own.reflectivity == 1 and not own.reflection_mask:
        graph.set(shader, metal)
        return
    graph.set(shader, {**shared, "Metallic": 0.0})
    share: Value = own.reflectivity
    if own.reflection_mask:
        mask, level = graph.image(own.reflection_mask), shader.inputs["Specular IOR Level"]
        share = graph.math("MULTIPLY", share, mask)
        graph.feed(level, graph.math("MULTIPLY", 0.5, mask))
    kept = {name: value_of(shader.inputs[name]) for name in ("Normal", "Alpha")}
    mirror = graph.add("BsdfPrincipled")
    graph.set(required(mirror.node), {**kept, **metal})
    graph.wrap(surface, "MixShader", share, shader.outputs[0], mirror)


def _write_glass(graph: MaterialGraph, surface: NodeSocket, own: MaterialSettings) -> None:
    glass: dict[str, Value] = {
        "Base Color": (*own.tint, 1),
        "Metallic": 0.0,
        "Transmission Weight": 1.0,
        "Roughness": own.roughness,
        "IOR": own.ior,
        "Specular IOR Level": 0.5,
        "Specular Tint": _WHITE,
    }
    graph.set(graph.principled(surface), {**_WITHOUT_LAYERS, **glass})
    graph.material.use_raytrace_refraction = True


def _write_alpha(graph: MaterialGraph, surface: NodeSocket, own: MaterialSettings) -> None:
    shader = feeding(surface)
    is_principled = shader is not None and shader.type == "BSDF_PRINCIPLED"
    inputs = shader.inputs if shader and is_principled else None
    painted = inputs["Alpha"].links[0].from_socket if inputs and inputs["Alpha"].links else None
    if own.surface == "CUTOUT" and inputs and not painted:
        texture = feeding(inputs["Base Color"])
        painted = texture.outputs["Alpha"] if texture and texture.type == "TEX_IMAGE" else None
    alpha: Value = graph.image(own.opacity_mask) if own.opacity_mask else painted or 1.0
    if own.surface == "TRANSPARENT":
        alpha = graph.math("MULTIPLY", alpha, own.opacity)
        graph.material.surface_render_method = "BLENDED"
    elif own.surface == "CUTOUT" and alpha != 1.0:
        alpha = graph.math("SUBTRACT", 1.0, graph.math("LESS_THAN", alpha, own.threshold))
    elif own.surface not in ("REFLECT", "REFRACT") and not own.opacity_mask:
        return
    blend = own.blend if own.surface == "TRANSPARENT" else "ALPHA"
    if inputs:
        graph.feed(inputs["Alpha"], alpha if blend == "ALPHA" else 1.0)
    if shader and alpha != 1.0 and not (inputs and blend == "ALPHA"):
        _blend(graph, surface, alpha, blend, value_of(inputs["Base Color"]) if inputs else _WHITE)


def _blend(
    graph: MaterialGraph, surface: NodeSocket, alpha: Value, blend: str, color: Value
) -> None:
    """Lays the shader that feeds `surface` over what is behind it."""
    shader, clear = value_of(surface), graph.add("BsdfTransparent")
    if blend == "ALPHA":
        graph.wrap(surface, "MixShader", alpha, clear, shader)
    elif blend == "MULTIPLY":
        graph.wrap(surface, "MixShader", alpha, clear, graph.add("BsdfTransparent", color))
    elif blend == "ADDITIVE":
        graph.wrap(surface, "AddShader", clear, graph.add("MixShader", alpha, None, shader))
    else:
        graph.wrap(surface, "AddShader", graph.add("MixShader", alpha, clear), shader)


def _write_absorption(graph: MaterialGraph, volume: NodeSocket, own: MaterialSettings) -> None:
    """The node absorbs (1 - colour) times its density."""
    absorption = -np.log(np.clip(own.depth_color, 1e-4, 1)) / own.depth_distance
    density = float(absorption.max())
    values: dict[str, Value] = {"Color": (*(1 - absorption / density), 1), "Density": density}
    if not ((node := feeding(volume)) and node.type == "VOLUME_ABSORPTION"):
        graph.feed(volume, graph.add("VolumeAbsorption"))
    graph.set(required(feeding(volume)), values)
