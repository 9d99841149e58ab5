"""Saving the add-on's look, which Blender's own viewport render leaves out."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import bpy

from ...blender_types import required
from ...cubemap import CubemapError
from ...files.codecs.pictures import PICTURE_FORMATS, write_picture
from ...files.staging import reserved
from ...scene.dependencies import Dependencies, files_of_blend
from ...scene.timeline import frame_kept, go_to
from ...scene.understood import of_camera, warnings_of
from .. import PICTURE_SAMPLES
from ..environment import skies
from ..state.lighting import StudioLighting
from ..state.view import View
from .render import Look, load
from .sources import current_source


@dataclass(frozen=True)
class Picture:
    """A picture to save. A float file is linear, and an 8-bit file is as Solid mode shows it."""

    path: Path
    overwrite: bool = False
    samples: int = PICTURE_SAMPLES
    is_transparent: bool = False
    studio: StudioLighting | None = None
    # The uids of what a viewport hides, or None for the picture that a render would give.
    hidden: frozenset[int] | None = None
    # The files of the glTF model that the scene was imported from.
    model_files: frozenset[Path] = frozenset()

    def save(
        self, view_of: Callable[[], View], frames: range | None = None
    ) -> tuple[list[Path], list[str]]:
        """Writes the file, or a numbered one for each of `frames`. Returns them and warnings."""
        key = self.path.suffix.lower().removeprefix(".").replace("jpeg", "jpg")
        needs_alpha = self.is_transparent
        known = [k for k, row in PICTURE_FORMATS.items() if row.holds_alpha or not needs_alpha]
        if key not in known:
            raise CubemapError(f"This picture's name must end in {', '.join(known)}: {self.path}")
        scene = required(bpy.context.scene)
        paths = {n: self.path.with_stem(f"{self.path.stem}_{n:04d}") for n in frames or ()}
        paths = paths or {scene.frame_current: self.path}
        is_8bit = not PICTURE_FORMATS[key].is_float
        look = Look(self.samples, is_8bit, self.is_transparent, self.studio)
        inputs = skies.require(scene).sky.files | skies.files_of_bakes(scene.objects)
        inputs |= self.model_files | files_of_blend(Dependencies().of(scene))
        with (
            reserved([*paths.values()], self.overwrite, inputs) as reservation,
            frame_kept(scene),
            current_source(self.hidden) as (offscreen, depsgraph, visibility),
        ):
            for frame, path in paths.items():
                go_to(scene, frame)
                with reservation.staged([path], self.overwrite) as (temporary,):
                    load(scene)
                    view = view_of()
                    colours = offscreen.picture(depsgraph(), view, look, visibility())
                    write_picture(temporary, colours, key)
                    if self.hidden is None:
                        offscreen.problems |= of_camera(scene, required(scene.camera))
        return [*paths.values()], warnings_of(offscreen.problems)
