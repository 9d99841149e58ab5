"""Copies of materials and Worlds that show a camera what another kind of ray would find."""

from typing import TypeVar, cast

import bpy
from bpy.types import ID, NodeTree

from ...blender_types import required
from ..dependencies import nodes_in
from .editing import add_node
from .nodes.reader import LIGHT_PATHS, Ray

_Owner = TypeVar("_Owner", bpy.types.Material, bpy.types.World)


def asks_for_ray(tree: NodeTree | None) -> bool:
    """Whether a tree has a Light Path node, inside groups too."""
    return any(node.type == "LIGHT_PATH" for node in nodes_in(tree))


def as_found_by(ray: Ray, owner: _Owner, created: list[ID]) -> _Owner:
    """Returns a copy in which camera rays count as this `ray`. `created` gains what is made."""
    created.append(copy := owner.copy())
    if copy.node_tree:
        _rewire(copy.node_tree, ray, {}, created)
    if flags := getattr(copy, "cycles_visibility", None):
        flags.camera = getattr(flags, ray.lower())
    return copy


def _rewire(tree: NodeTree, ray: Ray, copies: dict[NodeTree, NodeTree], created: list[ID]) -> None:
    for node in tree.nodes:
        if (group := getattr(node, "node_tree", None)) and asks_for_ray(group):
            if group not in copies:
                created.append(copies.setdefault(group, group.copy()))
                _rewire(copies[group], ray, copies, created)
            cast(bpy.types.ShaderNodeGroup, node).node_tree = copies[group]  # type: ignore[assignment]
    for link in list(tree.links):
        source, target = required(link.from_socket), required(link.to_socket)
        node, is_camera = required(source.node), source.identifier == "Is Camera Ray"
        if node.type != "LIGHT_PATH" or node.mute or link.is_muted:
            continue
        if is_camera or source.identifier in LIGHT_PATHS[ray]:
            operation, of_camera = "SUBTRACT" if is_camera else "ADD", node.outputs["Is Camera Ray"]
            change = add_node(tree, "Math", (0, 0), source, of_camera, operation=operation)
            tree.links.new(change.outputs[0], target)
