"""Which pieces take the lightmap, and where each lies in it."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ....cubemap.arrays import Floats, Indices
from ..charts import Charts, Layout
from ..pieces import Model, Piece
from ..shapes import sums

# The texels that a chart takes at least, and how much of the atlas those may fill.
_LEAST_TEXELS, _MOST_CROWDED = 16, 0.5
# So many instances of one mesh are a scatter.
_SCATTER = 200
_USUAL_SIZE, _LARGE_SIZE = 512, 1024
# Its share of the others' texels along a side.
_BACKDROP_DENSITY = 0.2
# In square metres, or in charts: from here on a level gets the large size.
_LARGE_AREA, _MANY_CHARTS = 2500, 3000


class Block(NamedTuple):
    """One side of a piece in the atlas."""

    piece: Piece
    charts: Charts
    # A larger piece has its model's layout, magnified.
    layout: Layout
    zoom: int
    corner: Indices
    # Whether it is the side that a translucent surface is lit through.
    is_behind: bool

    @property
    def area(self) -> tuple[slice, slice]:
        (left, bottom), (width, height) = self.corner, self.zoom * self.layout.size
        return np.s_[bottom : bottom + height, left : left + width]

    @property
    def texels(self) -> Floats:
        """Where each corner of its mesh lies in the atlas."""
        return self.corner + self.zoom * self.charts.texels(self.layout)


class Atlas(NamedTuple):
    size: int
    blocks: list[Block]

    @classmethod
    def of(cls, models: list[Model], size: int, metre: float) -> "Atlas | None":
        """Lays out as many still pieces as fit. A `size` of 0 is left to their area."""
        pieces = {model: own for model in models if (own := _lit_pieces(model))}
        charts = {model: _charts_of(model) for model in pieces}
        areas = {model: own.sides.prod(axis=1) for model, own in charts.items()}
        if not size:
            area = sum(areas[model].sum() * len(own) for model, own in pieces.items()) / metre**2
            count = sum(len(areas[model]) * len(own) for model, own in pieces.items())
            size = _LARGE_SIZE if area > _LARGE_AREA or count > _MANY_CHARTS else _USUAL_SIZE
        # What has the smallest charts, such as foliage, is the first to be left to the probes.
        room, sides = _MOST_CROWDED * size**2, list[tuple[Piece, bool]]()
        for model in sorted(pieces, key=lambda model: -areas[model].mean()):
            more = [(piece, False) for piece in pieces[model]]
            more += [(piece, True) for piece in pieces[model] if model.is_translucent]
            needed = _LEAST_TEXELS * len(areas[model]) * sum(_zoom(piece) ** 2 for piece, _ in more)
            if needed <= room:
                room, sides = room - needed, sides + more
        area = sum(areas[piece.model].sum() * _zoom(piece) ** 2 for piece, _ in sides)
        if not area > 0:
            return None
        low, high, best = 0.0, size / np.sqrt(area), None
        for _ in range(10):
            blocks = _blocks(sides, charts, (low + high) / 2, size)
            low, high = ((low + high) / 2, high) if blocks else (low, (low + high) / 2)
            best = blocks or best
        return cls(size, best) if best else None

    def labels(self) -> Indices:
        """Returns a picture with the number of each texel's chart, counted through all blocks."""
        corners = [block.corner + block.zoom * block.layout.corners for block in self.blocks]
        sides = [block.zoom * block.layout.sides for block in self.blocks]
        return Layout(np.concatenate(corners), np.concatenate(sides)).labels(self.size)

    def model_uvs(self) -> dict[Model, Floats]:
        """Returns each model's second UV map, and notes where that lies for each of its pieces."""
        uvs: dict[Model, Floats] = {}
        for block in (block for block in self.blocks if not block.is_behind):
            if block.piece.model not in uvs:
                uvs[block.piece.model] = block.charts.texels(block.layout) / block.layout.size
            (left, bottom), (width, height) = block.corner, block.zoom * block.layout.size
            rectangle = np.array([left, self.size - bottom - height, width, height]) / self.size
            block.piece.extras["lightmap"] = rectangle.tolist()  # From the top, as in glTF.
        return uvs


def chart_shares(block: Block, of_slots: list[float]) -> Floats:
    """Returns each chart's value, given those of its model's material slots."""
    shape, numbers = block.piece.model.shape, block.charts.numbers
    values = np.array(of_slots)[shape.slots[shape.faces], None]
    return sums(values, numbers, len(block.charts.sides))[:, 0] / np.bincount(numbers)


def _charts_of(model: Model) -> Charts:
    charts, shares = model.charts, np.ones((len(model.charts.sides), 1))
    is_backdrop = np.broadcast_to(model.is_backdrop, model.shape.slots.shape)
    shares[charts.numbers[is_backdrop[model.shape.faces]]] = _BACKDROP_DENSITY
    return replace(charts, sides=charts.sides * shares)


def _lit_pieces(model: Model) -> list[Piece]:
    still = [own for own in model.pieces if not (own.moves or own.extras.get("is_probe"))]
    takes_light = any(own.takes_light for own in model.used_materials)
    is_scatter = sum(piece.is_instance for piece in still) > _SCATTER
    return still if takes_light and not is_scatter else []


def _zoom(piece: Piece) -> int:
    ratios = np.sort(piece.scale / piece.model.scale)
    return int(np.clip(np.rint(np.sqrt(ratios[1] * ratios[2])), 1, 8))


def _blocks(
    sides: list[tuple[Piece, bool]], charts: dict[Model, Charts], density: float, size: int
) -> list[Block] | None:
    layouts = {model: charts[model].layout(density) for model in {own.model for own, _ in sides}}
    sizes = {model: layout.size for model, layout in layouts.items()}
    zooms = [_zoom(piece) for piece, _ in sides]
    whole = Layout.packed(np.array([sizes[own.model] for own, _ in sides]) * np.c_[zooms], size)
    if whole.size.max() > size:
        return None
    return [
        Block(piece, charts[piece.model], layouts[piece.model], zoom, corner, is_behind)
        for (piece, is_behind), zoom, corner in zip(sides, zooms, whole.corners, strict=True)
    ]
