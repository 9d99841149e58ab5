"""Saving the add-on's look, which Blender's own viewport render leaves out."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import bpy

from ..cubemap import CubemapError
from ..drawing import stills
from ..drawing.lighting import Studio
from ..drawing.view import View
from ..files.formats import CONTAINERS, FORMATS
from ..files.pictures import write_picture
from ..files.staging import check_writable, staged
from .stage import at_frame

_WITH_ALPHA = ("png", "tga", "exr")


@dataclass(frozen=True)
class Picture:
    """A float file is linear. An 8-bit file is as Solid mode shows it."""

    path: Path
    overwrite: bool = False
    samples: int = stills.PICTURE_SAMPLES
    is_transparent: bool = False
    studio: Studio | None = None
    # The uids of objects to leave out.
    hidden: frozenset[int] = frozenset()

    def save(self, view_of: Callable[[], View], frames: range | None = None) -> list[Path]:
        """With `frames`, one numbered file for each."""
        key = self.path.suffix.lower().removeprefix(".").replace("jpeg", "jpg")
        known = _WITH_ALPHA if self.is_transparent else [k for k in FORMATS if k not in CONTAINERS]
        if key not in known:
            raise CubemapError(f"This picture's name must end in {', '.join(known)}: {self.path}")
        scene = bpy.context.scene
        paths = {n: self.path.with_stem(f"{self.path.stem}_{n:04d}") for n in frames or ()}
        paths = paths or {scene.frame_current: self.path}
        check_writable([*paths.values()], self.overwrite)
        for frame, path in paths.items():
            with at_frame(scene, frame), staged([path], self.overwrite) as (stand_in,):
                colours = stills.picture(
                    bpy.context.evaluated_depsgraph_get(),
                    view_of(),
                    not FORMATS[key].is_float,
                    self.samples,
                    self.is_transparent,
                    self.studio,
                    self.hidden,
                )
                write_picture(stand_in, colours, key)
        return [*paths.values()]
