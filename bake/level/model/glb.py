"""A .glb file, as far as it has to be changed after Blender's exporter."""

import json
import struct
from collections.abc import Mapping
from pathlib import Path
from typing import Any, TypedDict

import numpy as np

from ....cubemap.arrays import Floats

Entry = Mapping[str, object]
# The key under which the kits find what is meant for them, among any "extras".
EXTRAS = "cubemap_studio"
Y_UP = np.array([[1.0, 0, 0, 0], [0, 0, 1, 0], [0, -1, 0, 0], [0, 0, 0, 1]])


class Node(TypedDict, total=False):
    name: str
    children: list[int]
    matrix: list[float]
    mesh: int
    camera: int
    extras: dict[str, dict[str, Any]]
    extensions: Entry


class Primitive(TypedDict):
    attributes: dict[str, int]
    material: int


class Mesh(TypedDict):
    name: str
    primitives: list[Primitive]


class Glb:
    def __init__(self) -> None:
        self.nodes: list[Node] = []
        self.roots: list[int] = []
        self.document: dict[str, Any] = {}  # JSON, which has no better type.
        self._buffer = bytearray()
        self._known: dict[tuple[str, str], int] = {}
        self._spare: list[int] = []

    def take(self, path: Path) -> None:
        """Takes over a file that has no images, while this has nothing but images."""
        data = path.read_bytes()
        (length,) = struct.unpack_from("<I", data, 12)
        theirs, views = json.loads(data[20 : 20 + length]), self.document.get("bufferViews", [])
        self._buffer[:0] = data[28 + length :]
        for view in views:
            view["byteOffset"] += len(data[28 + length :])
        for image in self.document.get("images", ()):
            image["bufferView"] += len(theirs.get("bufferViews", ()))
        self.document |= theirs | {"bufferViews": [*theirs.get("bufferViews", ()), *views]}
        self.nodes = self.document.setdefault("nodes", [])
        self.roots = self.document["scenes"][0].setdefault("nodes", [])
        self._known.clear()

    def spare_nodes(self, numbers: set[int]) -> None:
        """Takes roots out of the scene. New nodes take their numbers, so no other's changes."""
        self.roots[:] = [number for number in self.roots if number not in numbers]
        self._spare = sorted(numbers, reverse=True)
        for number in numbers:
            self.nodes[number] = {}

    def add(self, kind: str, entry: Entry) -> int:
        """Returns the number of an entry in one of the file's lists, which has it only once."""
        key, entries = (kind, json.dumps(entry, sort_keys=True)), self.document.setdefault(kind, [])
        if key not in self._known:
            self._known[key] = len(entries)
            entries.append(entry)
        return self._known[key]

    def add_bytes(self, data: bytes) -> int:
        self._buffer += bytes(-len(self._buffer) % 4)
        view = {"buffer": 0, "byteOffset": len(self._buffer), "byteLength": len(data)}
        self._buffer += data
        return self.add("bufferViews", view)

    def add_vectors(self, vectors: Floats) -> int:
        view, (count, width) = self.add_bytes(vectors.astype("<f4").tobytes()), vectors.shape
        floats = {"bufferView": view, "componentType": 5126, "count": count, "type": f"VEC{width}"}
        return self.add("accessors", floats)

    def add_node(self, node: Node, parent: int | None, matrix: Floats) -> int:
        """glTF has no shear, so a matrix with any is shared with a node in between."""
        if is_sheared(matrix):
            turn, scale, rest = np.linalg.svd(matrix[:3, :3])
            outer, inner, sign = matrix.copy(), np.eye(4), np.sign(np.linalg.det(rest))
            outer[:3, :3], inner[:3, :3] = sign * turn * scale, sign * rest
            parent, matrix = self.add_node({"name": f"{node['name']} shear"}, parent, outer), inner
        if not np.allclose(matrix, np.eye(4), atol=1e-7):
            node["matrix"] = matrix.T.ravel().tolist()
        siblings = self.roots if parent is None else self.nodes[parent].setdefault("children", [])
        siblings.append(number := self._spare.pop() if self._spare else len(self.nodes))
        self.nodes[number : number + 1] = [node]
        return number

    def write(self, path: Path) -> None:
        document = self.document
        if lights := document.pop("lights", None):
            document["extensions"] = {"KHR_lights_punctual": {"lights": lights}}
        users = [document, *self.nodes, *document.get("materials", ())]
        document["extensionsUsed"] = sorted({n for own in users for n in own.get("extensions", ())})
        document["buffers"] = [{"byteLength": len(self._buffer)}] if self._buffer else []
        document["scenes"][0] = {key: own for key, own in document["scenes"][0].items() if own}
        text = json.dumps({key: own for key, own in document.items() if own != []}).encode()
        chunks = [(b"JSON", text + b" " * (-len(text) % 4))]
        if self._buffer:
            chunks.append((b"BIN\0", bytes(self._buffer) + bytes(-len(self._buffer) % 4)))
        body = b"".join(struct.pack("<I4s", len(data), kind) + data for kind, data in chunks)
        path.write_bytes(struct.pack("<4sII", b"glTF", 2, 12 + len(body)) + body)


def is_sheared(matrix: Floats) -> bool:
    axes = matrix[:3, :3] / np.linalg.norm(matrix[:3, :3], axis=0).clip(1e-30)
    return bool(abs(np.triu(axes.T @ axes, 1)).max() > 1e-5)
