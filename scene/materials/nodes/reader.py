"""What a row of the node table is given, and what it returns."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from ....shaders import node_functions
from ..arithmetic import call, triple
from ..closures import Closure
from ..expressions import BLACK, POINT, Expression, Swizzle
from ..resources import InstanceAttribute, MeshAttribute, Resource

Value = Expression | Closure
Ray = Literal["CAMERA", "SHADOW", "DIFFUSE", "GLOSSY"]
_ANY_BOUNCE = "Is Reflection Ray", "Ray Depth"
# The outputs of a Light Path node that are 1 for each kind of ray, after one bounce at most.
LIGHT_PATHS: dict[Ray, tuple[str, ...]] = {
    "CAMERA": ("Is Camera Ray",),
    "SHADOW": ("Is Shadow Ray",),
    "DIFFUSE": ("Is Diffuse Ray", "Diffuse Depth", *_ANY_BOUNCE),
    "GLOSSY": ("Is Glossy Ray", "Is Singular Ray", "Glossy Depth", *_ANY_BOUNCE),
}


class Unsupported(NamedTuple):
    """An output that cannot be shown. The `problem` is told only if something uses it."""

    problem: str
    stand_in: Value


class UnsupportedNodeError(Exception):
    """Raised by a row for a mode that it does not know."""


# By the sockets' identifiers. A node with one output can return just its value.
Outputs = Mapping[str, Value | Unsupported] | Value
Row = Callable[["NodeReader"], Outputs]


@dataclass
class Context:
    """What a graph's values depend on besides its nodes."""

    material_index: int = 0
    is_world: bool = False
    ray: Ray = "CAMERA"
    # Set once a Light Path node has been met.
    asks_for_ray: bool = False
    # Whether images keep their colours where they are clear, although their alpha is not linked.
    keeps_clear_colors: bool = False
    # What a shader's unlinked Normal takes. `BLACK` is the mesh's own.
    normal: Expression = BLACK
    # The scene's frame, and whether an image has asked for it.
    frame: int = 1
    asks_for_frame: bool = False
    # The slots that the scene's instances have for attributes, and those that this graph reads.
    instance_slots: dict[InstanceAttribute, int] = field(default_factory=dict)
    instance_attributes: dict[InstanceAttribute, int] = field(default_factory=dict)


@dataclass(frozen=True)
class NodeReader:
    """Reads a node's inputs by their identifiers. The node is `Any`, as each type has its own."""

    node: Any
    context: Context
    _linked: Callable[[Any], Value | None]
    _own: Callable[[Any], Value]
    _problems: dict[str, None]

    def __getitem__(self, identifier: str) -> Expression:
        value = self._value(identifier)
        assert not isinstance(value, Closure)
        return value

    def __contains__(self, identifier: str) -> bool:
        return any(socket.identifier == identifier for socket in self.node.inputs)

    def each(self, *identifiers: str) -> list[Expression]:
        return [self[identifier] for identifier in identifiers]

    def call(self, function: str, *identifiers: str) -> Expression:
        """A GLSL function of these inputs."""
        return call(function, *self.each(*identifiers))

    def closure(self, identifier: str) -> Closure:
        value = self._value(identifier)
        assert isinstance(value, Closure)
        return value

    def linked(self, identifier: str) -> Expression | None:
        """What a node feeds into an input that has an implicit default instead of a value."""
        value = self._linked(self._socket(identifier))
        return None if isinstance(value, Closure) else value

    def normal(self, identifier: str = "Normal") -> Expression:
        return self.linked(identifier) or call("point_normal", POINT)

    def texture_point(self, default: Expression | None = None) -> Expression:
        """A texture's Vector, with the mapping from the node's own panel."""
        point = self.linked("Vector") or default or generated_coordinates()
        mapping = self.node.texture_mapping
        if (mapping.mapping_x, mapping.mapping_y, mapping.mapping_z) != ("X", "Y", "Z"):
            self.note("its Texture Mapping's projection is left out")
        transform = mapping.translation[:], mapping.rotation[:], mapping.scale[:]
        if transform == ((0, 0, 0), (0, 0, 0), (1, 1, 1)):
            return point
        return call(function_for("mapping", mapping.vector_type), point, *map(triple, transform))

    def note(self, problem: str) -> None:
        name = self.node.label or self.node.name
        self._problems[f'{self.node.bl_label} "{name}": {problem}'] = None

    def _socket(self, identifier: str) -> Any:
        for socket in self.node.inputs:
            if socket.identifier == identifier:
                return socket
        raise UnsupportedNodeError

    def _value(self, identifier: str) -> Value:
        socket = self._socket(identifier)
        return (self._linked(socket) if socket.enabled else None) or self._own(socket)


def function_for(family: str, mode: str, suffix: str = "") -> str:
    """The GLSL function for one of a node's modes. Only names that exist get through."""
    name = f"{family}_{mode.lower()}{suffix}"
    if name not in node_functions():
        raise UnsupportedNodeError
    return name


def choice(mode: str, modes: str) -> int:
    """The place of a node's mode among those that a GLSL function knows."""
    if mode not in modes.split():
        raise UnsupportedNodeError
    return modes.split().index(mode)


def color_and_alpha(values: Expression) -> dict[str, Expression]:
    return {"Color": Swizzle(values, "xyz"), "Alpha": Swizzle(values, "w")}


def mesh_attribute(attribute: MeshAttribute) -> Expression:
    return call("point_attribute", POINT, Resource(attribute))


def generated_coordinates() -> Expression:
    return Swizzle(mesh_attribute(MeshAttribute("GENERATED")), "xyz")


def uv_map(name: str = "") -> Expression:
    if not name:
        return call("point_uv", POINT)
    return Swizzle(mesh_attribute(MeshAttribute("UV", name)), "xyz")
