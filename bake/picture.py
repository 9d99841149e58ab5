"""Saving the add-on's look, which Blender's own viewport render leaves out."""

from pathlib import Path

import bpy

from ..cubemap import CubemapError
from ..drawing import stills
from ..drawing.view import View
from ..files.formats import CONTAINERS, FORMATS
from ..files.pictures import write_picture
from ..files.staging import staged


def save_picture(view: View, path: Path, overwrite: bool) -> None:
    """A float file is linear. An 8-bit file is as Solid mode shows it."""
    key = path.suffix.lower().removeprefix(".").replace("jpeg", "jpg")
    known = [each for each in FORMATS if each not in CONTAINERS]
    if key not in known:
        raise CubemapError(f"A picture's name must end in one of {', '.join(known)}: {path}")
    with staged([path], overwrite) as (stand_in,):
        depsgraph = bpy.context.evaluated_depsgraph_get()
        colours = stills.picture(depsgraph, view, tone_mapped=not FORMATS[key].is_float)
        write_picture(stand_in, colours, key)
