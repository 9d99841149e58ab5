"""Save As remaps Blender's own relative paths, and not an add-on's. So we do that."""

from collections.abc import Callable, Iterator
from pathlib import Path

import bpy
from bpy.app.handlers import persistent

from ..files.paths import real_path, stored_path
from .access import settings_of
from .common import remapped_paths


def _input_paths() -> Iterator[tuple[bpy.types.PropertyGroup, str]]:
    """Each group of settings that holds a path to read from, and that setting's name."""
    data = bpy.data
    for scene in (scene for scene in data.scenes if not scene.library):
        settings = settings_of(scene)
        yield settings.sky_before_bake, "replaced_by"
        for sky in (settings, settings.sky_before_bake):
            yield sky, "sky_path"
            yield from ((face, "path") for face in sky.sky_reading.faces)
    yield from ((settings_of(obj), "baked_file") for obj in data.objects if not obj.library)


@persistent
def _before(target: str) -> None:
    folder = Path(target).absolute().parent
    if target and bpy.data.is_saved and folder != Path(bpy.data.filepath).parent:
        for settings, name in _input_paths():
            if (path := getattr(settings, name)).startswith("//"):
                remapped_paths.append((settings, name, path))
                setattr(settings, name, stored_path(real_path(path), folder))


@persistent
def _after(target: str) -> None:
    if Path(target).absolute() != Path(bpy.data.filepath):  # Save Copy, or a failure.
        for settings, name, path in remapped_paths:
            setattr(settings, name, path)
    remapped_paths.clear()


def handlers() -> list[tuple[list, Callable[[str], None]]]:
    events = bpy.app.handlers
    return [(events.save_pre, _before), (events.save_post, _after), (events.save_post_fail, _after)]
