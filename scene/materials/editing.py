"""Short ways to edit a material's node tree."""

from collections.abc import Mapping, Sequence
from typing import cast

import bpy
from bpy.types import Node, NodeSocket, NodeTree

from ...blender_types import give_nodes, required, uses_nodes

# An input's constant, or the socket that feeds it.
Value = float | Sequence[float] | NodeSocket

# The property by which a node that we put around the material's own shader names that shader.
_WRAPPER = "Cubemap Surface"


def feeding(socket: NodeSocket) -> Node | None:
    return socket.links[0].from_node if socket.links else None


def value_of(socket: NodeSocket) -> Value:
    return required(socket.links[0].from_socket) if socket.links else socket.default_value  # type: ignore[attr-defined]


def feed(socket: NodeSocket, value: Value) -> None:
    """Links an input to an output, or else unlinks it and sets its constant."""
    links = cast(NodeTree, socket.id_data).links
    if isinstance(value, NodeSocket):
        links.new(value, socket)
        return
    for link in socket.links or ():
        links.remove(link)
    socket.default_value = value  # type: ignore[attr-defined]


def add_node(
    tree: NodeTree, kind: str, place: tuple[float, float], *inputs: Value | None, **settings: object
) -> Node:
    """Adds a shader node. An input of None is left as it is."""
    node = tree.nodes.new(f"ShaderNode{kind}")
    for name, setting in {"location": place, **settings}.items():
        setattr(node, name, setting)
    for socket, value in zip(node.inputs, inputs, strict=False):
        if value is not None:
            feed(socket, value)
    return node


class MaterialGraph:
    """A material's node tree, with short ways to add to it."""

    def __init__(self, material: bpy.types.Material) -> None:
        had_nodes = uses_nodes(material)
        give_nodes(material)
        self.material, self._tree = material, required(material.node_tree)
        self._lowest = min((node.location.y for node in self._tree.nodes), default=0) - 300
        if not had_nodes:
            shader = self.principled(self.outputs()[0].inputs["Surface"])
            self.set(shader, {"Base Color": material.diffuse_color[:]})

    def outputs(self) -> list[Node]:
        found = filter(None, map(self._tree.get_output_node, ("CYCLES", "EEVEE")))  # type: ignore[arg-type]
        return list(dict.fromkeys(found)) or [self._new("OutputMaterial")]

    def principled(self, surface: NodeSocket) -> Node:
        if not ((node := feeding(surface)) and node.type == "BSDF_PRINCIPLED"):
            node = self._new("BsdfPrincipled")
            feed(surface, node.outputs[0])
        return node

    def add(self, kind: str, *inputs: Value | None, **settings: object) -> NodeSocket:
        """Returns a new node's first output. An input of None is left as it is."""
        return self._new(kind, *inputs, **settings).outputs[0]

    def set(self, node: Node, inputs: Mapping[str, Value]) -> None:
        for key, value in inputs.items():
            feed(node.inputs[key], value)

    def math(self, operation: str, first: Value, second: Value) -> Value:
        if operation == "MULTIPLY" and isinstance(first, float) and isinstance(second, float):
            return first * second
        return self.add("Math", first, second, operation=operation)

    def image(self, image: bpy.types.Image) -> NodeSocket:
        return self.add("TexImage", image=image)

    def wrap(self, surface: NodeSocket, kind: str, *inputs: Value) -> None:
        """Puts a node between the output and its shader, in such a way that `unwrap` finds it."""
        inner, wrapper = required(feeding(surface)), self.add(kind, *inputs)
        required(wrapper.node)[_WRAPPER] = inner.name
        feed(surface, wrapper)

    def unwrap(self, surface: NodeSocket) -> None:
        while (node := feeding(surface)) and node.get(_WRAPPER, "") in self._tree.nodes:
            inner = self._tree.nodes[node[_WRAPPER]]
            self._tree.nodes.remove(node)
            feed(surface, inner.outputs[0])

    def _new(self, kind: str, *inputs: Value | None, **settings: object) -> Node:
        self._lowest -= 200
        return add_node(self._tree, kind, (0, self._lowest), *inputs, **settings)
