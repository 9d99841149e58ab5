"""From rendered faces to their files."""

from collections.abc import Callable
from typing import NamedTuple

import bpy
import numpy as np

from ..cubemap import Cubemap
from ..cubemap.arrays import Floats
from ..cubemap.filtering import overlap
from ..cubemap.filtering.bloom import with_bloom
from ..drawing.compression import FASTEST
from ..files.exporting.output import Output
from ..files.exporting.plan import Writing
from ..files.exporting.sun_lamp import why_no_lamp
from ..files.exporting.writer import Map, export
from ..files.view_transform import with_view_transform
from .options import BakeOptions
from .renderers.scene_copy import margin_of
from .renderers.setup import may_have_seams

_BY_THE_RENDERER = "raise the overlap, or use Cycles without its denoiser"
_BY_THE_SCENE = "something depends on the screen, such as Window or camera coordinates"


class Finishing(NamedTuple):
    """What is left to do once the faces are rendered, here or on a farm."""

    # How many pixels the faces reach beyond their edges.
    margin: int
    # Whether the renderer itself is known to make seams.
    may_have_seams: bool
    bloom: float = 0.0
    transparent: bool = False

    @classmethod
    def of(cls, options: BakeOptions) -> "Finishing":
        return cls(margin_of(options), may_have_seams(options), options.bloom, options.transparent)


def save_render(
    wide: Floats,
    finishing: Finishing,
    output: Output,
    look: bpy.types.Scene | None,
    writing: Writing,
    cause_of_seams: Callable[[], str] = str,
) -> list[str]:
    """Writes the files, and returns warnings. 8-bit files get the view transform of `look`."""
    faces, warnings = overlap.blended(wide, finishing.margin), []
    cubemap = Cubemap(np.ascontiguousarray(faces[..., :3]))
    alpha = Cubemap(faces[..., 3:].clip(0, 1).repeat(3, axis=3)) if finishing.transparent else None
    if (step := overlap.seam_step(wide[..., :3], cubemap.faces)) > overlap.VISIBLE_STEP:
        usual_cause = _BY_THE_RENDERER if finishing.may_have_seams else _BY_THE_SCENE
        cause = cause_of_seams() or usual_cause
        warnings.append(f"A seam of {step:.0f} in 255 shows between faces; {cause}")
    if finishing.bloom:
        cubemap = with_bloom(cubemap, finishing.bloom, FASTEST.filter_of)
        alpha = alpha and with_bloom(alpha, finishing.bloom, FASTEST.filter_of)
    shown = None
    if look and output.has_8bit_sky:
        opacity = alpha.faces.clip(1e-6) if alpha else np.float32(1)
        shown = Cubemap(with_view_transform(cubemap.faces / opacity, look) * opacity)
    done = export(Map(cubemap, alpha, shown), output, FASTEST, writing)
    if output.wants_sun and not done.sun:
        warnings.append(why_no_lamp(cubemap, is_8bit=False))
    return warnings + done.warnings
