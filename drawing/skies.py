"""The skies that scenes ask for, each opened once."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import bpy
import numpy as np
from gpu.types import GPUTexture
from mathutils import Matrix

from ..cubemap import CubemapError
from ..cubemap.frames import NATIVE
from ..cubemap.orientation import orientation_sky
from ..files.opening import Sky, open_sky
from ..files.working_space import rec709_to_working_matrix
from . import device


@dataclass(frozen=True)
class Source:
    """All that decides a sky's texels."""

    # None is the orientation sky.
    path: Path | None

    @classmethod
    def of(cls, scene: bpy.types.Scene) -> "Source":
        settings = scene.cubemap_studio
        if settings.sky_source == "ORIENTATION":
            return cls(None)
        if settings.sky_source == "FILE" and settings.sky_path:
            return cls(Path(bpy.path.abspath(settings.sky_path, library=scene.library)))
        bundled = bpy.utils.system_resource("DATAFILES", path="studiolights/world")
        return cls(Path(bundled, f"{settings.sky_bundled.lower()}.exr"))

    def open(self) -> Sky:
        if self.path is None:
            return Sky(orientation_sky(), "Blender's axes")
        return open_sky(self.path)


class LoadedSky:
    def __init__(self, sky: Sky) -> None:
        self.sky = sky
        self.peak = float(sky.cubemap.faces.max())

    @cached_property
    def texture(self) -> GPUTexture:
        return device.cube_texture(self.sky.cubemap.faces)

    def uniforms(self, settings: Any, for_display: bool) -> dict[str, Any]:
        """What sky_lookup.glsl needs. `for_display` means that no view transform follows."""
        world_to_cube, to_working = np.eye(4), np.eye(4)
        world_to_cube[:3, :3] = NATIVE.matrix @ np.array(
            Matrix.Rotation(-settings.sky_rotation, 3, "Z")
        )
        to_working[:3, :3] = rec709_to_working_matrix()
        white = self.peak * settings.sky_strength if for_display else 0
        block = device.uniform_block(
            "SkyRecord",
            world_to_cube=world_to_cube,
            rec709_to_working=to_working,
            light=(settings.sky_strength, white, 0, 0),
        )
        return {"sky": block, "sky_faces": self.texture}


# What opening each source gave: a sky, or the reason why not.
_opened: dict[Source, LoadedSky | str] = {}
# By scene: the last sky that opened, which stays when the next one does not.
_shown: dict[int, LoadedSky] = {}


def is_opened(scene: bpy.types.Scene) -> bool:
    return Source.of(scene) in _opened


def load(scene: bpy.types.Scene) -> None:
    """Must not run while Blender draws, as it makes an image."""
    source = Source.of(scene)
    if source not in _opened:
        try:
            _opened[source] = LoadedSky(source.open())
        except CubemapError as error:
            _opened[source] = str(error)
        except MemoryError:
            _opened[source] = f"Not enough memory to open: {source.path}"
    shown(scene)
    for unused in _opened.keys() - {Source.of(each) for each in bpy.data.scenes}:
        del _opened[unused]


def shown(scene: bpy.types.Scene) -> LoadedSky | None:
    opened = _opened.get(Source.of(scene))
    if isinstance(opened, LoadedSky):
        _shown[scene.session_uid] = opened
    return _shown.get(scene.session_uid)


def problem(scene: bpy.types.Scene) -> str | None:
    opened = _opened.get(Source.of(scene))
    return opened if isinstance(opened, str) else None


def reload() -> None:
    _opened.clear()


def release() -> None:
    _opened.clear()
    _shown.clear()
