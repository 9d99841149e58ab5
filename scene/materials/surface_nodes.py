"""Writing a material's Surface setting into its shader nodes, which renders and glTF read."""

from functools import partial

import bpy
import numpy as np
from bpy.types import Node, NodeSocket

from ...blender_types import required
from ...cubemap.arrays import Floats
from ...settings import settings_of
from ...settings.material import MaterialSettings
from .editing import MaterialGraph, Value, feed, feeding, value_of
from .surface_setting import Alphas, Finish, absorption_of, alpha_of, finish_of

_WHITE = (1.0, 1.0, 1.0, 1.0)
_Inputs = dict[str, Value]
_WITHOUT_LAYERS: _Inputs = {"Coat Weight": 0.0, "Sheen Weight": 0.0}
_PLAIN: _Inputs = {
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
        has_mask = own.opacity_mask or own.reflection_mask
        return bool(has_mask or absorption_of(own) or own.blend != "ALPHA")
    return own.surface != "OFF"


def write_to_nodes(material: bpy.types.Material, from_plain: bool = False) -> None:
    """Edits the Principled BSDF that feeds the output, or adds one. No node of the user's goes."""
    own, graph = settings_of(material), MaterialGraph(material)
    was_tinted, finish = own.has_tint_as_base_color, finish_of(own)
    own.written_surface = own.surface
    for output in graph.outputs():
        surface = output.inputs["Surface"]
        graph.unwrap(surface)
        if from_plain:
            graph.set(graph.principled(surface), _PLAIN)
        elif was_tinted and not (color := graph.principled(surface).inputs["Base Color"]).links:
            feed(color, _PLAIN["Base Color"])
        if finish and finish.is_glass:
            _write_glass(graph, surface, finish)
        elif finish:
            _write_mirror(graph, surface, finish, own.reflection_mask)
        elif own.reflection_mask:
            shader, mask = graph.principled(surface), graph.image(own.reflection_mask)
            for socket in (shader.inputs["Metallic"], shader.inputs["Specular IOR Level"]):
                feed(socket, graph.math("MULTIPLY", value_of(socket), mask))
        _write_alpha(graph, surface, own)
        if absorption := absorption_of(own):
            _write_absorption(graph, output.inputs["Volume"], np.array(absorption))


def _write_mirror(
    graph: MaterialGraph, surface: NodeSocket, finish: Finish, mask_image: bpy.types.Image | None
) -> None:
    shared: _Inputs = {**_WITHOUT_LAYERS, "Roughness": finish.roughness, "Transmission Weight": 0.0}
    color = (*finish.color, 1)
    metal: _Inputs = {**shared, "Metallic": 1.0, "Base Color": color, "Specular Tint": _WHITE}
    shader = graph.principled(surface)
    if finish.share == 1 and not mask_image:
        graph.set(shader, metal)
        return
    graph.set(shader, {**shared, "Metallic": 0.0})
    share: Value = finish.share
    if mask_image:
        mask, level = graph.image(mask_image), shader.inputs["Specular IOR Level"]
        share = graph.math("MULTIPLY", share, mask)
        feed(level, graph.math("MULTIPLY", 0.5, mask))
    kept = {name: value_of(shader.inputs[name]) for name in ("Normal", "Alpha")}
    mirror = graph.add("BsdfPrincipled")
    graph.set(required(mirror.node), {**kept, **metal})
    graph.wrap(surface, "MixShader", share, shader.outputs[0], mirror)


def _write_glass(graph: MaterialGraph, surface: NodeSocket, finish: Finish) -> None:
    glass: _Inputs = {
        "Base Color": (*finish.color, 1),
        "Metallic": 0.0,
        "Transmission Weight": 1.0,
        "Roughness": finish.roughness,
        "IOR": finish.ior,
        "Specular IOR Level": 0.5,
        "Specular Tint": _WHITE,
    }
    graph.set(graph.principled(surface), {**_WITHOUT_LAYERS, **glass})
    graph.material.use_raytrace_refraction = True


def _write_alpha(graph: MaterialGraph, surface: NodeSocket, own: MaterialSettings) -> None:
    shader = feeding(surface)
    inputs = shader.inputs if shader and shader.type == "BSDF_PRINCIPLED" else None
    of_nodes = value_of(inputs["Alpha"]) if inputs else 1.0
    texture = _first_image(inputs["Base Color"]) if inputs else None
    alphas = Alphas[Value](
        of_nodes,
        bool(inputs and _first_image(inputs["Alpha"])),
        texture.outputs["Alpha"] if texture else None,
        graph.image(own.opacity_mask) if own.opacity_mask else None,
    )
    alpha = alpha_of(own, alphas, float, partial(graph.math, "MULTIPLY"))
    blend = "ALPHA" if own.surface == "CUTOUT" else own.blend
    if alpha is None and blend == "ALPHA" and own.surface != "CUTOUT":
        return
    alpha = of_nodes if alpha is None else alpha
    if own.surface == "CUTOUT" and alpha != 1.0:
        alpha = graph.math("SUBTRACT", 1.0, graph.math("LESS_THAN", alpha, own.threshold))
    if own.surface == "TRANSPARENT":
        graph.material.surface_render_method = "BLENDED"
    elif alpha == 1.0:  # What is whole is not blended in any way.
        blend = "ALPHA"
    if inputs:
        feed(inputs["Alpha"], alpha if blend == "ALPHA" else 1.0)
    if shader and (blend != "ALPHA" or (not inputs and alpha != 1.0)):
        _blend(graph, surface, alpha, blend, value_of(inputs["Base Color"]) if inputs else _WHITE)


def _first_image(socket: NodeSocket) -> Node | None:
    """Returns an Image Texture node that has a part in an input."""
    waiting, seen = [socket], set()
    while waiting:
        if (node := feeding(waiting.pop())) and node not in seen:
            if node.type == "TEX_IMAGE":
                return node
            seen.add(node)
            waiting += node.inputs
    return None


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


def _write_absorption(graph: MaterialGraph, volume: NodeSocket, absorption: Floats) -> None:
    """Sets a Volume Absorption node, which absorbs (1 - colour) times its density."""
    density = float(absorption.max())
    values: _Inputs = {"Color": (*(1 - absorption / density), 1), "Density": density}
    if not ((node := feeding(volume)) and node.type == "VOLUME_ABSORPTION"):
        feed(volume, graph.add("VolumeAbsorption"))
    graph.set(required(feeding(volume)), values)
