"""Saving the add-on's look, which Blender's own viewport render leaves out."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import bpy

from ...blender_types import required
from ...cubemap import CubemapError
from ...files.codecs.pictures import PICTURE_FORMATS, write_picture
from ...files.scene_inputs import Dependencies, files_of_blend
from ...files.staging import reserved
from .. import PICTURE_SAMPLES
from ..environment import skies
from ..scene.visible_set import Visibility
from ..state.lighting import StudioLighting
from ..state.view import View
from .render import Look, following, hidden_from_renders, load, warnings_of
from .timeline import at_frame


@dataclass(frozen=True)
class Picture:
    """A picture to save. A float file is linear, and an 8-bit file is as Solid mode shows it."""

    path: Path
    overwrite: bool = False
    samples: int = PICTURE_SAMPLES
    is_transparent: bool = False
    studio: StudioLighting | None = None
    # The uids of objects to leave out. None stands for those that a render leaves out.
    hidden: frozenset[int] | None = None
    # The files of the glTF model that the scene was imported from.
    model_files: frozenset[Path] = frozenset()

    def save(
        self, view_of: Callable[[], View], frames: range | None = None
    ) -> tuple[list[Path], list[str]]:
        """Writes the file, or a numbered one for each of `frames`. Returns them and warnings."""
        key = self.path.suffix.lower().removeprefix(".").replace("jpeg", "jpg")
        known = [
            k for k, row in PICTURE_FORMATS.items() if row.holds_alpha or not self.is_transparent
        ]
        if key not in known:
            raise CubemapError(f"This picture's name must end in {', '.join(known)}: {self.path}")
        scene = required(bpy.context.scene)
        paths = {n: self.path.with_stem(f"{self.path.stem}_{n:04d}") for n in frames or ()}
        paths = paths or {scene.frame_current: self.path}
        is_8bit = not PICTURE_FORMATS[key].is_float
        look = Look(self.samples, is_8bit, self.is_transparent, self.studio)
        with (
            reserved([*paths.values()], self.overwrite, self._inputs(scene)) as reservation,
            following() as offscreen,
        ):
            for frame, path in paths.items():
                with (
                    at_frame(scene, frame),
                    reservation.staged([path], self.overwrite) as (temporary,),
                ):
                    load(scene)
                    hidden = hidden_from_renders(scene) if self.hidden is None else self.hidden
                    visibility = Visibility(hidden, is_for_render=self.hidden is None)
                    depsgraph = bpy.context.evaluated_depsgraph_get()
                    colours = offscreen.picture(depsgraph, view_of(), look, visibility)
                    write_picture(temporary, colours, key)
        return [*paths.values()], warnings_of(offscreen.problems)

    def _inputs(self, scene: bpy.types.Scene) -> frozenset[Path]:
        sky_files = skies.require(scene).sky.files | skies.files_of_bakes(scene.objects)
        return sky_files | self.model_files | files_of_blend(Dependencies().of(scene))
