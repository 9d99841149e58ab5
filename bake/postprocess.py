"""From rendered faces, or any other Cubemap, to its files."""

import bpy

from ..cubemap import Cubemap, overlap
from ..cubemap.faces import Floats
from ..drawing import backend
from ..drawing.environment import Filter
from ..files.export import export
from ..files.output import Output
from .view_transform import with_look


def save(cubemap: Cubemap, output: Output) -> list[str]:
    """`export`, with the GPU to filter if there is one. Returns warnings."""
    if output.prefilter and backend.is_available():
        backend.start()
        return export(cubemap, output, lambda source: Filter(source).filtered)
    return export(cubemap, output)


def save_render(
    wide: Floats, margin: int, output: Output, look: bpy.types.Scene | None, may_have_seams: bool
) -> list[str]:
    """`wide` reaches `margin` beyond the faces. 8-bit files get the `look` of that scene."""
    cubemap, warnings = Cubemap(overlap.blended(wide, margin)), []
    if may_have_seams and (step := overlap.edge_step(cubemap.faces)) > overlap.VISIBLE_STEP:
        warnings.append(
            f"A seam of {step:.0f} in 255 shows between faces; raise the overlap, or use Cycles"
        )
    if look and not output.is_float:
        cubemap = with_look(cubemap, look)
    return warnings + save(cubemap, output)
