"""From rendered faces to their files."""

from typing import NamedTuple

import bpy

from ..cubemap import Cubemap
from ..cubemap.arrays import Floats
from ..cubemap.filtering import overlap
from ..cubemap.filtering.bloom import with_bloom
from ..drawing.compression import FASTEST
from ..files.exporting.output import Output
from ..files.exporting.writer import export
from ..files.staging import Reservation
from ..files.view_transform import with_view_transform
from .options import BakeOptions
from .renderers.scene_copy import margin_of
from .renderers.setup import may_have_seams


class Finishing(NamedTuple):
    """What is left to do once the faces are rendered, here or on a farm."""

    # How many pixels the faces reach beyond their edges.
    margin: int
    may_have_seams: bool
    bloom: float = 0.0

    @classmethod
    def of(cls, options: BakeOptions) -> "Finishing":
        return cls(margin_of(options), may_have_seams(options), options.bloom)


def save_render(
    wide: Floats,
    finishing: Finishing,
    output: Output,
    look: bpy.types.Scene | None,
    reservation: Reservation,
) -> list[str]:
    """Writes the files, and returns warnings. 8-bit files get the view transform of `look`."""
    cubemap, warnings = Cubemap(overlap.blended(wide, finishing.margin)), []
    step = overlap.seam_step(wide, cubemap.faces) if finishing.may_have_seams else 0
    if step > overlap.VISIBLE_STEP:
        warnings.append(
            f"A seam of {step:.0f} in 255 shows between faces; raise the overlap, or use Cycles "
            "without its denoiser"
        )
    if finishing.bloom:
        cubemap = with_bloom(cubemap, finishing.bloom, FASTEST.filter_of)
    has_look = look and output.has_8bit_sky
    shown = Cubemap(with_view_transform(cubemap.faces, look)) if look and has_look else None
    return warnings + export(cubemap, output, FASTEST, shown, reservation=reservation)
