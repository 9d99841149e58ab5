"""From one picture that holds a whole sky, in a known layout or in one that is to be found."""

from dataclasses import replace
from functools import partial

import numpy as np

from ...cubemap import Cubemap, CubemapError
from ...cubemap.arrays import Floats
from ...cubemap.color import as_linear
from ...cubemap.filtering.resample import stretched
from ...cubemap.frames import NATIVE
from ...cubemap.layouts import equirect, grids
from ...cubemap.layouts.detection import CELL_INSET, Guess
from ...cubemap.layouts.projections import PROJECTIONS
from ...cubemap.mending.assembly import assembled
from .fourth_channel import Layer
from .joining import FacePictures
from .sky import Choice, Panorama

_THUMBNAIL_FACE = 32
# At this width, each panorama in PlayCanvas' atlas has a border of one pixel.
_ATLAS_WIDTH = 512


def as_faces(layer: Layer, layout: str, grid: grids.Grid) -> FacePictures:
    cells = grid.unpack(layer.colours)
    if min(min(cell.shape) for cell in cells) < 1:
        raise CubemapError(f"Too small to be a {grid.label}")
    alphas = 6 * [None] if layer.alpha is None else grid.unpack(layer.alpha)
    layers, size = list(map(Layer, cells, alphas)), len(cells[0])
    faces = FacePictures(layers, grids.FACE_NAMES, layout, (grid.label,), size, inset=CELL_INSET)
    return replace(faces, frame=grid.frame, is_frame_known=True) if grid.frame else faces


def as_panorama(
    layer: Layer, layout: str, heading: float, crop: equirect.Crop | None = None
) -> Panorama:
    height, width = layer.colours.shape[:2]
    finding, warnings = f"{grids.READ_LAYOUTS[layout].label}, {width} x {height}", []
    if layout in (grids.TOP_BOTTOM, grids.SIDE_BY_SIDE):
        rows = max(height // 2, 1) if layout == grids.TOP_BOTTOM else height
        columns = max(width // 2, 1) if layout == grids.SIDE_BY_SIDE else width
        layer = layer.mapped(lambda picture: picture[:rows, :columns])
        finding += "; the left eye"
    elif layout == grids.ATLAS:
        border = width // _ATLAS_WIDTH
        sky = np.s_[border : max(height // 2, 1) - border, border : width - border]
        layer = layer.mapped(lambda picture: picture[sky])
    elif crop and min(crop.width, crop.height) < 1:
        layer = layer.mapped(partial(equirect.completed, crop=crop))
        cause = "The panorama is cropped, as its GPano fields say"
        warnings.append(f"{cause}, and the rest was filled in")
    elif layout in PROJECTIONS and PROJECTIONS[layout].is_upper_half:
        warnings.append("It ends at the horizon, and the ground was filled in")
    return Panorama(*layer, heading, layout, (finding,), warnings=tuple(warnings))


def choices_for(picture: Floats, guess: Guess) -> tuple[Choice, ...]:
    step = max(min(picture.shape[:2]) // (8 * _THUMBNAIL_FACE), 1)
    small = as_linear(picture[::step, ::step])
    layouts = filter(None, (guess.layout, *guess.others)) if guess.others else ()
    return tuple(Choice(layout, _thumbnail(small, layout)) for layout in layouts)


def _thumbnail(picture: Floats, layout: str) -> Floats:
    if grid := grids.READ_GRIDS.get(layout):
        cells = [stretched(cell, _THUMBNAIL_FACE, _THUMBNAIL_FACE) for cell in grid.unpack(picture)]
        cubemap = Cubemap.from_frame(assembled(cells), grid.frame or NATIVE)
    else:
        cubemap = as_panorama(Layer(picture), layout, 0).resampled(_THUMBNAIL_FACE).cubemap
    return equirect.from_cubemap(cubemap, _THUMBNAIL_FACE)
