"""Which datablocks and which files on disk a scene is made from."""

import json
import re
from collections import defaultdict
from collections.abc import Container, Iterable, Iterator
from contextlib import suppress
from pathlib import Path
from urllib.parse import unquote

import bpy

from ..files.paths import real_path

# What Blender puts a number in place of, in the name of an image sequence or of UDIM tiles.
_COUNTER = re.compile(r"<UDIM>|<UVTILE>|\d+(?=\D*$)")


class Dependencies:
    """Which datablocks each datablock of the open file refers to."""

    def __init__(self) -> None:
        self.uses: dict[bpy.types.ID, list[bpy.types.ID]] = defaultdict(list)
        for block, users in bpy.data.user_map().items():  # type: ignore[call-arg]
            for user in users:
                self.uses[user].append(block)

    def of(self, *roots: bpy.types.ID, without: Container[object] = ()) -> set[bpy.types.ID]:
        """Returns `roots` and all that they refer to, however indirectly, not through `without`."""
        found: set[bpy.types.ID] = set()
        waiting = list(roots)
        while waiting:
            if (block := waiting.pop()) not in found and block not in without:
                found.add(block)
                waiting += self.uses[block]
        return found


def nodes_in(tree: bpy.types.NodeTree | None) -> Iterator[bpy.types.Node]:
    """Yields the nodes of a tree and of its groups, each group's once."""
    seen, waiting = {tree}, [tree] if tree else []
    while waiting:
        for node in waiting.pop().nodes:
            yield node
            if (group := getattr(node, "node_tree", None)) and group not in seen:
                seen.add(group)
                waiting.append(group)


def used_by_nodes(tree: bpy.types.NodeTree | None) -> list[bpy.types.ID]:
    """Returns the groups, images, objects and texts that a tree's nodes name, by their names."""
    kinds = ("node_tree", "image", "object", "ies", "script")
    used = {getattr(node, kind, None) for node in nodes_in(tree) for kind in kinds}
    return sorted(filter(None, used), key=lambda block: (block.name_full, block.id_type))


def files_of_blend(used: set[bpy.types.ID]) -> set[Path]:
    """Returns the open .blend file and the files that it names, but only the `used` images."""
    named = {real_path(path) for path in bpy.utils.blend_paths(absolute=True) if path}
    named -= {real_path(image.filepath, image.library) for image in bpy.data.images}
    if bpy.data.is_saved:
        blend = Path(bpy.data.filepath)
        named |= {blend, blend.with_name(f"blendcache_{blend.stem}")}
    caches = (path.rglob("*") for path in named if path.is_dir() and not _holds_blend(path))
    return named.union(*caches, files_of_blocks(used))


def files_of_blocks(blocks: Iterable[bpy.types.ID]) -> set[Path]:
    """Returns the files that these images, volumes and caches read, with all frames and tiles."""
    files: set[Path] = set()
    for block in blocks:
        stored = getattr(block, "filepath", "")
        source = getattr(block, "source", "")
        if not stored or source == "GENERATED" or getattr(block, "packed_file", None):
            continue
        files.add(path := real_path(stored, block.library))
        if source in ("SEQUENCE", "TILED") or getattr(block, "is_sequence", False):
            files.update(_numbered_like(path))
    return files


def is_model(path: Path) -> bool:
    return path.suffix.lower() in (".glb", ".gltf", ".vrm")


def files_of_model(model: Path) -> set[Path]:
    """Returns a glTF file with the buffers and the images that it names."""
    with model.open("rb") as file:
        start = file.read(20)
        if start.startswith(b"glTF"):
            content = json.loads(file.read(int.from_bytes(start[12:16], "little")))
        else:
            content = json.loads(start + file.read())
    parts = (*content.get("buffers", ()), *content.get("images", ()))
    addresses = (part.get("uri", "data:") for part in parts)
    named = {model.parent / unquote(uri) for uri in addresses if not uri.startswith("data:")}
    return {model, *named}


def _holds_blend(folder: Path) -> bool:
    """Whether it is the project's folder or one above it, and so no folder of caches."""
    return folder in Path(bpy.data.filepath or "unsaved.blend").absolute().parents


def _numbered_like(path: Path) -> Iterator[Path]:
    parts = _COUNTER.split(path.stem, maxsplit=1)
    pattern = re.compile(r"[\duv_]+".join(map(re.escape, parts)) + re.escape(path.suffix))
    with suppress(OSError):
        yield from (other for other in path.parent.iterdir() if pattern.fullmatch(other.name))
