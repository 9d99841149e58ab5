"""Reading a node tree as far as a game material goes: constants, images and a few links between.

It knows the graphs that the glTF importer makes. Any other link gives the socket's own value.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from mathutils import Matrix

GREY, ALPHA = 4, 3  # channels, after red, green and blue

# For each kind of shader node: where our inputs come from, a socket's name or a constant.
_SHADERS: dict[str, dict[str, str | int]] = {
    "BSDF_PRINCIPLED": {
        "color": "Base Color",
        "alpha": "Alpha",
        "metallic": "Metallic",
        "specular": "Specular IOR Level",
        "transmission": "Transmission Weight",
        "emission": "Emission Color",
        "strength": "Emission Strength",
    },
    "BSDF_GLASS": {"color": "Color", "transmission": 1},
    "BSDF_REFRACTION": {"color": "Color", "transmission": 1, "specular": 0},
    "BSDF_GLOSSY": {"color": "Color", "metallic": 1},
    "BSDF_DIFFUSE": {"color": "Color", "specular": 0, "roughness": 1},
    "EMISSION": {"color": 0, "specular": 0, "emission": "Color", "strength": "Strength"},
}
_OF_ANY_SHADER = {"roughness": "Roughness", "ior": "IOR", "normal": "Normal"}


@dataclass(frozen=True)
class Input:
    """`value`, times an image if there is one."""

    value: Any
    image: Any = None
    channel: int = GREY
    is_inverted: bool = False
    # What is below this counts as nothing, and the rest as whole.
    threshold: float = 0.0
    # The Image Texture node, for its mapping.
    node: Any = None

    @property
    def color(self) -> np.ndarray:
        return np.resize(self.value, 4)[:3]

    @property
    def number(self) -> float:
        return float(self.color.mean())


def shader_inputs(material: Any) -> dict[str, Input]:
    """Of the first shader that we know on the way back from the output; empty if there is none."""
    tree = material.node_tree if material.use_nodes else None
    output = tree and tree.get_output_node("EEVEE")
    shaders = list(_shaders(output.inputs["Surface"])) if output else []
    node = next((each for each in shaders if each.type in _SHADERS), None)
    if node is None:
        return {}
    inputs = {}
    for name, source in (_OF_ANY_SHADER | _SHADERS[node.type]).items():
        if not isinstance(source, str):
            inputs[name] = Input(source)
        elif source in node.inputs:
            inputs[name] = _traced(node.inputs[source])
    return inputs | _mixed_with_clear(shaders)


def _source(socket: Any) -> Any:
    """The output that feeds `socket`, past any reroutes, or None."""
    links = socket.links if socket.is_linked else ()
    link = next((each for each in links if each.is_valid and not each.is_muted), None)
    if link is None or link.from_node.mute:
        return None
    is_reroute = link.from_node.type == "REROUTE"
    return _source(link.from_node.inputs[0]) if is_reroute else link.from_socket


def _shaders(socket: Any) -> Iterator[Any]:
    if output := _source(socket):
        yield output.node
        for each in output.node.inputs:
            if each.type == "SHADER":
                yield from _shaders(each)


def _mixed_with_clear(shaders: list[Any]) -> dict[str, Input]:
    """The older way to say alpha: a Mix Shader with a Transparent BSDF."""
    for mix in (node for node in shaders if node.type == "MIX_SHADER"):
        first, second = (getattr(_source(socket), "node", mix).type for socket in mix.inputs[1:])
        if "BSDF_TRANSPARENT" in (first, second):
            factor = _traced(mix.inputs[0])
            return {"alpha": factor if first == "BSDF_TRANSPARENT" else _inverted(factor)}
    return {}


def _traced(socket: Any) -> Input:
    output = _source(socket)
    own = Input(np.array(getattr(socket, "default_value", 0.0)))
    return (output and _through(output.node, output)) or own


def _factor(socket: Any) -> Input:
    """What we cannot follow, such as glTF's vertex colours, must leave a product as it is."""
    output = _source(socket)
    return (_through(output.node, output) or Input(1.0)) if output else _traced(socket)


def _through(node: Any, output: Any) -> Input | None:
    inputs = [socket for socket in node.inputs if socket.enabled]
    match node.type, getattr(node, "operation", None) or getattr(node, "blend_type", None):
        case "TEX_IMAGE", _ if node.image:
            return Input(1.0, node.image, ALPHA if output.name == "Alpha" else GREY, node=node)
        case "RGB" | "VALUE", _:
            return Input(np.array(output.default_value))
        case "SEPARATE_COLOR", _:
            whole, channel = _traced(inputs[0]), list(node.outputs).index(output)
            return replace(whole, value=whole.color[channel], channel=channel)
        case "NORMAL_MAP", _ if node.space == "TANGENT":
            return replace(_traced(node.inputs["Color"]), value=node.inputs[0].default_value)
        case "INVERT", _:
            return _inverted(_traced(inputs[1]))
        case (("MATH" | "MIX" | "MIX_RGB"), "MULTIPLY"):
            return _product(*map(_factor, inputs[-2:]))
        case "MATH", "SUBTRACT" if not inputs[0].is_linked and inputs[0].default_value == 1:
            return _inverted(_traced(inputs[1]))
        case "MATH", "ROUND":
            return replace(_traced(inputs[0]), threshold=0.5)
        case "MATH", ("GREATER_THAN" | "LESS_THAN") as test:
            above = replace(_traced(inputs[0]), threshold=_traced(inputs[1]).number)
            return above if test == "GREATER_THAN" else _inverted(above)
    return None


def _inverted(of: Input) -> Input:
    threshold = of.threshold and 1 - of.threshold
    if of.image:
        return replace(of, is_inverted=not of.is_inverted, threshold=threshold)
    return replace(of, value=1 - of.color, threshold=threshold)


def _product(first: Input, second: Input) -> Input:
    return replace(first if first.image else second, value=first.color * second.color)


def uv_transform(image_node: Any) -> np.ndarray:
    """The two rows that a Mapping node before an Image Texture multiplies (u, v, 1) by."""
    output = image_node and _source(image_node.inputs["Vector"])
    if not output or output.node.type != "MAPPING":
        return np.eye(3)[:2]
    location, rotation, scale = (socket.default_value for socket in output.node.inputs[1:])
    matrix = Matrix.LocRotScale(location, rotation, scale)
    if output.node.vector_type == "TEXTURE":
        matrix.invert_safe()
    return np.array(matrix)[:2, [0, 1, 3]]
