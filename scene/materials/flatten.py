"""Step one: from a material's node tree to expressions.

The walk starts at the output and asks for inputs as nodes need them, so it never meets a node that
has no effect. It passes through groups, reroutes and muted nodes, and converts between the kinds
of sockets as Blender does.

Nodes and sockets are `Any` here, since the stubs cannot know which kind each is.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import partial
from itertools import pairwise
from typing import Any

from bpy.types import Light, Material, NodeTree, ShaderNodeOutputMaterial, World

from ...blender_types import uses_nodes
from .arithmetic import call, fixed, luminance, math, mean, triple
from .closures import NOTHING, Closure
from .expressions import BLACK, ZERO, Constant
from .nodes import NODE_TABLE
from .nodes.reader import Context, NodeReader, Outputs, Unsupported, UnsupportedNodeError, Value

# After groups are opened. Reroutes and nodes that do not reach the output are not counted.
MOST_NODES = 600
DEEPEST_CHAIN = 100

_NUMBERS = ("VALUE", "INT", "BOOLEAN")


class GraphTooLargeError(Exception):
    """Its text says which limit the graph is past."""


@dataclass(eq=False)
class _Scope:
    """One use of a node tree: the material's own, or a group node's."""

    tree: Any
    group_node: Any = None
    outer: "_Scope | None" = None
    inner: dict[Any, "_Scope"] = field(default_factory=dict)
    outputs: dict[Any, Outputs] = field(default_factory=dict)
    inputs: dict[Any, Value | None] = field(default_factory=dict)
    constants: dict[Any, Value] = field(default_factory=dict)


class Flattener:
    def __init__(self, context: Context) -> None:
        self.context = context
        # A sentence for each node that is not shown as Cycles would show it.
        self.problems: dict[str, None] = {}
        self._sources: dict[Any, dict[Any, Any]] = {}
        self._node_count = self._depth = 0

    def reader_of_output(self, owner: Material | Light | World, engine: str) -> NodeReader | None:
        tree: Any = owner.node_tree if uses_nodes(owner) else None
        found = list(self._output_nodes(_Scope(tree), engine, set())) if tree else []
        # Cycles takes the innermost. EEVEE takes the outermost that is meant for it alone.
        if engine != "CYCLES":
            found.reverse()
            found.sort(key=lambda pair: pair[0].target == "ALL")
        return self._reader(*found[0]) if found else None

    def _output_nodes(
        self, scope: _Scope, engine: str, seen: set[NodeTree], depth: int = 0
    ) -> Iterator[tuple[ShaderNodeOutputMaterial, _Scope]]:
        """Yields the output of each group in a tree that has one, and then the tree's own."""
        if depth > DEEPEST_CHAIN:
            raise GraphTooLargeError(f"groups that are more than {DEEPEST_CHAIN} deep")
        seen.add(scope.tree)
        for node in scope.tree.nodes:
            if (group := getattr(node, "node_tree", None)) and group not in seen and not node.mute:
                inner = scope.inner.setdefault(node, _Scope(group, node, scope))
                yield from self._output_nodes(inner, engine, seen, depth + 1)
        if output := scope.tree.get_output_node(engine) or scope.tree.get_output_node("ALL"):
            yield output, scope

    def _reader(self, node: Any, scope: _Scope) -> NodeReader:
        def linked(socket: Any) -> Value | None:
            if socket not in scope.inputs:
                path, end = self._upstream(socket, scope)
                value = _along(path, self._output(path[-1], end)) if path[-1].is_output else None
                scope.inputs[socket] = value
            return scope.inputs[socket]

        own_value = partial(self._own_value, scope=scope)
        return NodeReader(node, self.context, linked, own_value, self.problems)

    def _source(self, socket: Any, scope: _Scope) -> Any:
        """The output that is linked to an input. Asking the socket would search every link."""
        if scope.tree not in self._sources:
            links = (link for link in scope.tree.links if link.is_valid and not link.is_muted)
            self._sources[scope.tree] = {
                link.to_socket: link.from_socket for link in links if link.from_socket.enabled
            }
        return self._sources[scope.tree].get(socket)

    def _upstream(self, socket: Any, scope: _Scope) -> tuple[list[Any], _Scope]:
        """The sockets from an input back to a working node's output, or to an unlinked input."""
        path = [socket]
        while source := self._source(path[-1], scope):
            node, inner = source.node, scope
            if node.type == "REROUTE":
                onward = node.inputs[0]
            elif node.mute:
                links = (link for link in node.internal_links if link.to_socket == source)
                onward = next((link.from_socket for link in links), None)
            elif node.type == "GROUP_INPUT" and scope.outer:
                onward, inner = _named(scope.group_node.inputs, source), scope.outer
            elif getattr(node, "node_tree", None):
                inner = scope.inner.setdefault(node, _Scope(node.node_tree, node, scope))
                ends = (inner for inner in node.node_tree.nodes if inner.type == "GROUP_OUTPUT")
                end = next((end for end in ends if end.is_active_output), None)
                onward = end and _named(end.inputs, source)
            else:
                return [*path, source], scope
            if onward is None:
                break
            path.append(onward)
            scope = inner
            if len(path) > MOST_NODES:
                limit = f"a link passes more than {MOST_NODES} reroutes and groups"
                raise GraphTooLargeError(limit)
        return path, scope

    def _own_value(self, socket: Any, scope: _Scope) -> Value:
        """The value of an input that no node feeds: its own, or that of a group's input."""
        if socket not in scope.constants:
            path, _ = self._upstream(socket, scope)
            # A loose reroute gives nothing, nor does a muted node's own value.
            while len(path) > 1 and (path[-1].node.type == "REROUTE" or path[-1].node.mute):
                path.pop()
            scope.constants[socket] = _along(path, _default_of(path[-1]))
        return scope.constants[socket]

    def _output(self, socket: Any, scope: _Scope) -> Value:
        node = socket.node
        if node not in scope.outputs:
            scope.outputs[node] = self._outputs(node, scope)
        outputs = scope.outputs[node]
        value = outputs.get(socket.identifier) if isinstance(outputs, Mapping) else outputs
        if value is None:
            self._reader(node, scope).note(f"its {socket.name} is not shown; 0 stands in")
            return _nothing_for(socket.type)
        if isinstance(value, Unsupported):
            self._reader(node, scope).note(value.problem)
            return value.stand_in
        return value

    def _outputs(self, node: Any, scope: _Scope) -> Outputs:
        self._node_count += 1
        self._depth += 1
        if self._node_count > MOST_NODES:
            raise GraphTooLargeError(f"more than {MOST_NODES} nodes")
        if self._depth > DEEPEST_CHAIN:
            raise GraphTooLargeError(f"a chain of more than {DEEPEST_CHAIN} nodes")
        reader = self._reader(node, scope)
        try:
            return NODE_TABLE.get(node.type, _unknown)(reader)
        except UnsupportedNodeError:
            return _unknown(reader)
        except RecursionError:  # Some kinds of node take many of Python's frames.
            raise GraphTooLargeError(f"a chain of more than {self._depth - 1} nodes") from None
        finally:
            self._depth -= 1


def _unknown(reader: NodeReader) -> Outputs:
    """Each output passes on the first input of its kind. A shader becomes a diffuse colour."""
    inputs = [socket for socket in reader.node.inputs if socket.enabled]
    outputs: dict[str, Value | Unsupported] = {}
    for output in reader.node.outputs:
        kind = "RGBA" if output.type == "SHADER" else output.type
        same = next((socket for socket in inputs if socket.type == kind and kind != "VALUE"), None)
        if output.name == "Normal" and same:
            value, what = reader.normal(same.identifier), "the unchanged normal"
        elif same:
            value, what = reader[same.identifier], f"its {same.name}"
        else:
            value, what = fixed(0.5) if kind in _NUMBERS else fixed((0.5, 0.5, 0.5)), "grey"
        shown = Unsupported(f"not shown; {what} stands in", value)
        if output.type == "SHADER":
            shown = Unsupported(f"{shown.problem}, matte", Closure(base_color=value))
        outputs[output.identifier] = shown
    return outputs


def _named(sockets: Any, like: Any) -> Any:
    return next((socket for socket in sockets if socket.identifier == like.identifier), None)


def _nothing_for(kind: str) -> Value:
    return NOTHING if kind == "SHADER" else ZERO if kind in _NUMBERS else BLACK


def _default_of(socket: Any) -> Value:
    if socket.type in _NUMBERS:
        return Constant(float(socket.default_value))
    if socket.type in ("RGBA", "VECTOR"):
        return triple((*socket.default_value, 0))
    return _nothing_for(socket.type)


def _along(path: list[Any], value: Value) -> Value:
    """Converts a value at each socket that it passes, from the last of `path` to the first."""
    kinds = [socket.type for socket in reversed(path) if socket.node.type != "REROUTE"]
    for source, target in pairwise(kinds):
        value = _converted(value, source, target)
    return value


def _converted(value: Value, source: str, target: str) -> Value:
    if isinstance(value, Closure):
        return value if target == "SHADER" else _nothing_for(target)
    if source == target:
        return value
    if target not in _NUMBERS:
        color = call("splat", value) if source in _NUMBERS else value
        return Closure(emission=color) if target == "SHADER" else color
    if source not in _NUMBERS:
        value = luminance(value) if source == "RGBA" else mean(value)
    if target == "BOOLEAN":
        return math("greater_than", value)
    return math("trunc", value) if target == "INT" else value
