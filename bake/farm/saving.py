"""Saving a farm's .blend file, which holds what the render needs and no more.

Blender saves the open file while the rest is set aside. One that is written from single datablocks
would have no active scene, and from Blender 4.3 on lose the simulations that are baked in memory.
"""

import gzip
import mmap
import re
import shutil
from collections.abc import Iterator, Set
from contextlib import ExitStack, contextmanager
from pathlib import Path
from uuid import uuid4

import bpy
from bpy.types import ID

from ...cubemap import CubemapError
from ...files.paths import real_path
from ...scene.temporary import replaced_by, set_for_now, temporary_blocks
from .needs import names_that_are_read

# The datablocks that name a file. Setting an image's `filepath` would drop its unsaved pixels.
_PATHS = {"images": "filepath_raw"}
_PATHS |= dict.fromkeys(("libraries", "volumes", "cache_files", "movieclips", "fonts"), "filepath")
_LONGEST_PATH = 1023
_BLENDERS_ENGINES = ("CYCLES", "BLENDER_")


def save_copy(scene: bpy.types.Scene, needed: Set[ID], path: Path, folder: Path) -> None:
    """`scene` is the active one in the copy, which will lie in `folder` in the end."""
    # The paths of modifiers stay relative, and Blender rewrites them for where it saves.
    draft = folder.absolute() / f".cubemap-{uuid4().hex[:8]}.blend"
    with temporary_blocks() as created, ExitStack() as cleanup:
        cleanup.callback(draft.unlink, missing_ok=True)
        for window in bpy.data.window_managers[0].windows:
            cleanup.callback(setattr, window, "view_layer", window.view_layer)
            cleanup.enter_context(set_for_now(window, "scene", scene))
        for image in [block for block in needed if _can_be_packed(block)]:
            cleanup.enter_context(replaced_by(image, _packed(image, created)))  # type: ignore[arg-type]
            needed = needed - {image} | {created[-1]}
        for kind, name in _PATHS.items():
            for block in needed & set(getattr(bpy.data, kind)):
                stored, is_packed = getattr(block, name), getattr(block, "packed_file", None)
                if stored.startswith("//") and not (block.library or is_packed):
                    cleanup.enter_context(set_for_now(block, name, str(real_path(stored))))
        cleanup.enter_context(_without_custom_properties(needed - {scene}, scene.render.engine))
        for block in bpy.data.user_map().keys() - needed:  # type: ignore[call-arg]
            if not block.library:  # Of those, only the names that are used are saved.
                cleanup.enter_context(set_for_now(block, "is_runtime_data", True))
        try:
            bpy.ops.wm.save_as_mainfile(filepath=str(draft), copy=True, compress=False)
        except RuntimeError as error:
            raise CubemapError(f"Cannot write; is the disk full? {folder / path.name}") from error
        _hide_home_folder(draft, _paths_to_keep(needed))
        with draft.open("rb") as plain, gzip.open(path, "wb", compresslevel=1) as compressed:
            shutil.copyfileobj(plain, compressed)


def replace_path(owner: object, name: str, path: str) -> None:
    """Sets a path. Blender would keep the end of a longer former one, behind the new one's end."""
    setattr(owner, name, "_" * _LONGEST_PATH)
    setattr(owner, name, path)


def _can_be_packed(block: ID) -> bool:
    if not isinstance(block, bpy.types.Image) or block.library or block.packed_file:
        return False
    return block.source == "FILE" and not block.is_dirty and real_path(block.filepath).is_file()


def _packed(image: bpy.types.Image, created: list[ID]) -> bpy.types.Image:
    created.append(copy := image.copy())
    copy.pack()
    for owner, name in ((copy, "filepath_raw"), (copy.packed_files[0], "filepath")):
        replace_path(owner, name, real_path(image.filepath).name)
    return copy


@contextmanager
def _without_custom_properties(blocks: Set[ID], engine: str) -> Iterator[None]:
    """Sets aside the custom properties and the add-ons' settings that no render reads."""
    read = names_that_are_read(blocks)
    with temporary_blocks() as created, ExitStack() as cleanup:
        created.append(holder := bpy.data.texts.new("Cubemap"))
        for number, (owner, group) in enumerate(_property_groups(blocks)):
            of_engine = () if engine.startswith(_BLENDERS_ENGINES) else owner.bl_rna.properties
            names = (name for name in group if name not in read and name not in of_engine)
            if unread := [name for name in names if not name.startswith("cycles")]:
                # One group updates another exactly, with each value's type, limits and tooltip.
                holder[key := str(number)] = {}
                holder[key].update(group)
                cleanup.callback(group.update, holder[key])
                for name in unread:
                    del group[name]
        yield


def _property_groups(blocks: Set[ID]) -> Iterator[tuple[bpy.types.bpy_struct, dict]]:
    for block in (block for block in blocks if not (block.library or block.override_library)):
        pose = getattr(block, "pose", None)
        bones = [*getattr(block, "bones", ()), *(pose.bones if pose else ())]
        for owner in (block, *bones, *getattr(block, "view_layers", ())):
            if owner.keys():
                yield owner, owner.id_properties_ensure()
            # From Blender 5.0 on, add-ons' settings lie apart.
            if group := getattr(owner, "bl_system_properties_get", lambda: None)():
                yield owner, group.id_properties_ensure()


def _paths_to_keep(needed: Set[ID]) -> set[str]:
    """Returns the paths of the files that the farm will have to open."""
    opened = {image for image in bpy.data.images if image in needed and not image.packed_file}
    unread = {image.filepath for image in bpy.data.images if image not in opened}
    own = {path for path in bpy.utils.blend_paths() if not path.startswith("//")}
    return own - unread | {image.filepath for image in opened}


def _hide_home_folder(blend: Path, kept: set[str]) -> None:
    """Blanks the user's home folder out of the paths that Blender remembers and will not open."""
    home = bytes(Path.home())
    ends = [re.escape(own[len(home) :]) for own in map(str.encode, kept) if own.startswith(home)]
    pattern = re.escape(home) + rb"(?=[/\\])" + b"".join(b"(?!%s)" % end for end in ends)
    with blend.open("r+b") as file, mmap.mmap(file.fileno(), 0) as data:
        spans = [found.span() for found in re.finditer(pattern, data)] if home[3:] else []
        for start, end in spans:
            data[start + 1 : end] = b"_" * (end - start - 1)
