"""The file's tree of nodes: the user's hierarchy under its own names, with lamps and the camera."""

from collections import defaultdict
from itertools import count
from math import acos, pi

import numpy as np
from bpy.types import Object
from mathutils import Matrix, Vector

from ....cubemap.arrays import Floats
from ....files.kits.levels.level import Camera
from ....scene.lamps import Lamp
from ..pieces import Piece
from .glb import EXTRAS, Y_UP, Entry, Glb, Node, is_sheared

# From so many instances of one mesh on, a web engine gets them in one node.
_CROWD = 64


class Tree:
    """`matrices` are those in the world, of each object and its parents."""

    def __init__(
        self, glb: Glb, exported: dict[Object, int], matrices: dict[Object, Floats]
    ) -> None:
        self._glb, self._nodes, self._matrices = glb, dict(exported), matrices
        for obj, number in exported.items():
            glb.nodes[number]["name"] = obj.name

    def node_of(self, obj: Object) -> int:
        if obj not in self._nodes:
            world = self._matrices[obj] @ Y_UP.T
            self._nodes[obj] = self._add({"name": obj.name}, obj.parent, world)
        return self._nodes[obj]

    def _local(self, parent: Object, world: Floats) -> Floats:
        return Y_UP @ np.array(Matrix(self._matrices[parent].tolist()).inverted_safe()) @ world

    def _add(self, node: Node, parent: Object | None, world: Floats) -> int:
        local = self._local(parent, world) if parent else Y_UP @ world
        local[3] = 0, 0, 0, 1
        return self._glb.add_node(node, self.node_of(parent) if parent else None, local)

    def add_pieces(self, meshes: dict[Piece, int], takes_crowds: bool) -> None:
        groups: dict[tuple[Object, int], list[Piece]] = defaultdict(list)
        for piece, mesh in meshes.items():
            if piece.is_instance:
                groups[piece.owner, mesh].append(piece)
            else:
                node = self._glb.nodes[self.node_of(piece.owner)]
                node["mesh"], node["extras"] = mesh, {EXTRAS: piece.extras}
        numbers = count()  # Bevy finds a node's place in the lightmap by its name.
        for (owner, mesh), pieces in groups.items():
            is_alike = all(piece.extras == pieces[0].extras for piece in pieces)
            is_crowd = takes_crowds and is_alike and len(pieces) >= _CROWD
            if is_crowd and (crowd := self._crowd(owner, pieces)):
                pieces = pieces[:1]
            for piece in pieces:
                name = f"{piece.facts.name} {mesh}.{next(numbers)}"
                node = Node(name=name, mesh=mesh, extras={EXTRAS: piece.extras})
                if is_crowd and crowd:
                    node["extensions"] = {"EXT_mesh_gpu_instancing": {"attributes": crowd}}
                place = self._matrices[owner] if "extensions" in node else piece.matrix
                self._add(node, owner, place @ Y_UP.T)

    def _crowd(self, owner: Object, pieces: list[Piece]) -> Entry | None:
        matrices = self._local(owner, np.array([piece.matrix for piece in pieces]) @ Y_UP.T)
        if any(map(is_sheared, matrices)) or np.linalg.det(matrices).min() <= 0:
            return None
        decomposed = (Matrix(own).decompose() for own in matrices.tolist())
        places, turns, scales = map(np.array, zip(*decomposed, strict=True))
        parts = {"TRANSLATION": places, "ROTATION": np.roll(turns, -1, axis=1), "SCALE": scales}
        return {name: self._glb.add_vectors(values) for name, values in parts.items()}

    def add_lamp(self, lamp: Lamp, name: str, owner: Object) -> None:
        strength = max(lamp.intensity)
        kind = {"SUN": "directional"}.get(lamp.kind, lamp.kind.lower())
        color = (np.array(lamp.intensity).clip(0) / strength).tolist()
        light = {"name": name, "type": kind, "color": color, "intensity": float(strength)}
        if lamp.kind == "SPOT":
            outer, inner = (min(acos(min(own, 1)), pi / 2 - 1e-4) for own in lamp.cone)
            light["spot"] = {"innerConeAngle": min(inner, 0.99 * outer), "outerConeAngle": outer}
        extensions = {"KHR_lights_punctual": {"light": self._glb.add("lights", light)}}
        extras = {EXTRAS: {"shadow": lamp.casts_shadow}}
        self._add_leaf(Node(name=name, extensions=extensions, extras=extras), owner, pose_of(lamp))

    def add_camera(self, camera: Camera, owner: Object) -> None:
        kind, lens = "perspective", {"yfov": camera.extent, "aspectRatio": camera.aspect}
        if camera.is_orthographic:
            kind, lens = "orthographic", {"ymag": camera.extent / 2}
            lens["xmag"] = camera.aspect * lens["ymag"]
        lens["znear"], lens["zfar"] = camera.clip
        number = self._glb.add("cameras", {"name": owner.name, "type": kind, kind: lens})
        node = Node(name=owner.name, camera=number, extras={EXTRAS: {"shift": camera.shift}})
        self._add_leaf(node, owner, camera.matrix)

    def _add_leaf(self, node: Node, owner: Object, world: Floats) -> None:
        """glTF aims these along another axis, so one replaces only an owner that has no node."""
        self._add(node, owner if owner in self._nodes else owner.parent, world)


def pose_of(lamp: Lamp) -> Floats:
    if lamp.kind == "AREA":
        return np.array([lamp.across, lamp.upward, lamp.axis, lamp.position]).T * (2, 2, -1, 1)
    turn = Vector(lamp.axis).to_track_quat("-Z", "Y")
    return np.array(Matrix.LocRotScale(lamp.position, turn, None))
