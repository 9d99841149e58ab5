"""Materials in the terms of glTF, whose exporter reads only the Principled BSDF."""

from collections.abc import Iterator
from contextlib import contextmanager

import bpy
import numpy as np
from bpy.types import Material, Node, NodeTree

from ...blender_types import required
from ...drawing.materials.material import Switches, read_material
from ...scene.materials.editing import MaterialGraph, feeding, value_of
from ...scene.materials.surface_nodes import has_own_surface, write_to_nodes
from ...scene.temporary import replaced_by, temporary_blocks
from .mean_colors import is_lost, lost_colors, mean_color

_AS_ITS_NODES_SAY = Switches(True, True, False, follows_nodes=True, engine="CYCLES")
# How much of what is behind it white glass lets through, where it can only be blended.
_CLEARNESS = 0.9


def is_changed_for(material: Material, blends_glass: bool) -> bool:
    is_blended = blends_glass and is_glass(material)
    return bool(
        has_own_surface(material) or _foreign(material) or lost_colors(material) or is_blended
    )


def loses_its_color(material: Material) -> bool:
    colors = (node.inputs.get("Color") for node in _foreign(material))
    return bool(lost_colors(material)) or any(each and is_lost(each) for each in colors)


def is_mixed(material: Material) -> bool:
    """Whether it takes more than one shader to show, of which glTF gets one blend."""
    shaders = [each for each in _reached(material) if _is_bsdf(each) or each.type == "SHADERTORGB"]
    return len(shaders) > 1


def is_glass(material: Material) -> bool:
    return read_material(material, _AS_ITS_NODES_SAY).is_glass


@contextmanager
def in_gltf_terms(
    material: Material, user: bpy.types.Object | None, blends_glass: bool
) -> Iterator[None]:
    """Puts a copy that the exporter understands in a material's place meanwhile."""
    with temporary_blocks() as created, replaced_by(material, stand_in := material.copy()):
        created.append(stand_in)
        if has_own_surface(stand_in):
            write_to_nodes(stand_in)
        if _foreign(stand_in):
            _make_principled(stand_in)
        count = len(lost_colors(stand_in))
        means = [mean_color(stand_in, number, user) for number in range(count)]
        for socket, mean in zip(lost_colors(stand_in), means, strict=True):
            MaterialGraph(stand_in).feed(socket, (*mean, 1))
        if blends_glass and is_glass(material):
            _blend_glass(stand_in)
        yield


def _foreign(material: Material) -> list[Node]:
    """Returns a material's shaders, if none of them is a Principled BSDF."""
    shaders = list(filter(_is_bsdf, _reached(material)))
    return [] if any(each.type == "BSDF_PRINCIPLED" for each in shaders) else shaders


def _is_bsdf(node: Node) -> bool:
    is_shader = node.type.startswith(("BSDF_", "SUBSURFACE", "EEVEE_SPECULAR"))
    return is_shader and node.type != "BSDF_TRANSPARENT"


def _reached(material: Material) -> list[Node]:
    """Returns the nodes that feed a material's outputs, inside groups too."""
    found: dict[Node, None] = {}
    waiting = _ends(material.node_tree if material.use_nodes else None)
    while waiting:
        if (node := waiting.pop(0)) not in found:
            found[node] = None
            waiting += [*filter(None, map(feeding, node.inputs))]
            waiting += _ends(getattr(node, "node_tree", None))
    return list(found)


def _ends(tree: NodeTree | None) -> list[Node]:
    nodes = tree.nodes if tree else ()
    return [each for each in nodes if getattr(each, "is_active_output", False)]


def _make_principled(material: Material) -> None:
    """Takes the values that the viewport has found, and the first shader's own textures."""
    record, graph = read_material(material, _AS_ITS_NODES_SAY).record, MaterialGraph(material)
    first = _foreign(material)[0]
    metal, glass = float(record["metallic"]), float(record["transmission"])
    shares = {"metal_color": metal, "glass_color": glass, "base_color": max(1 - metal - glass, 0)}
    color = np.sum([record[name] * share for name, share in shares.items()], axis=0)
    is_shiny = record["specular"] > 0 or shares["base_color"] < 1
    for output in graph.outputs():
        shader = graph.principled(output.inputs["Surface"])
        values = {
            "Metallic": record["metallic"],
            "Transmission Weight": record["transmission"],
            "Specular IOR Level": record["specular"] / 2,
            "Roughness": record["roughness"] if is_shiny else 1,
            "IOR": record["ior"],
            "Alpha": record["alpha"],
        }
        graph.set(shader, {name: float(value) for name, value in values.items()})
        graph.set(shader, {"Base Color": (*color.tolist(), 1)})
        for own, name in (("Color", "Base Color"), ("Normal", "Normal")):
            socket = first.inputs.get(own)
            if socket and socket.is_linked and first.id_data == material.node_tree:
                graph.set(shader, {name: value_of(socket)})


def _blend_glass(material: Material) -> None:
    for node in required(material.node_tree).nodes:
        if node.type == "BSDF_PRINCIPLED":
            darkest = min(node.inputs["Base Color"].default_value[:3])
            # As a metal it only reflects, and does not look like milk.
            alpha = 1 - _CLEARNESS * darkest**0.5
            values = {"Alpha": alpha, "Transmission Weight": 0.0, "Metallic": 1.0}
            MaterialGraph(material).set(node, values)
