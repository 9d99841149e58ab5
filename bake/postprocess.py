"""From rendered faces to their files."""

import bpy

from ..cubemap import Cubemap
from ..cubemap.arrays import Floats
from ..cubemap.filtering import overlap
from ..drawing.compression import FASTEST
from ..files.exporting.output import Output
from ..files.exporting.writer import export
from .view_transform import with_view_transform


def save_render(
    wide: Floats, margin: int, output: Output, look: bpy.types.Scene | None, may_have_seams: bool
) -> list[str]:
    """Writes the files, and returns warnings.

    `wide` reaches `margin` beyond the faces. 8-bit files get the view transform of `look`.
    """
    cubemap, warnings = Cubemap(overlap.blended(wide, margin)), []
    if may_have_seams and (step := overlap.edge_step(cubemap.faces)) > overlap.VISIBLE_STEP:
        warnings.append(
            f"A seam of {step:.0f} in 255 shows between faces; raise the overlap, or use Cycles"
        )
    shown = with_view_transform(cubemap, look) if look and output.has_8bit_sky else None
    return warnings + export(cubemap, output, FASTEST, shown)
