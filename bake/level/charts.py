"""Laying a mesh's faces flat in patches, called charts, and packing those into a rectangle."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...cubemap.arrays import Floats, Indices, on_shelves, unit
from .shapes import Shape, sums

# In texels: the border that each chart has to itself, and its least width within that.
_BORDER, _NARROWEST = 1, 2
_TURNS = np.linspace(0, np.pi / 2, 12, endpoint=False)
# Points within a triangle, as shares of its corners.
_SAMPLES = np.random.default_rng(0).dirichlet((1, 1, 1), 128)


class Layout(NamedTuple):
    """Rectangles that do not overlap, in whole texels."""

    corners: Indices
    sides: Indices

    @classmethod
    def packed(cls, sides: Indices, width: int = 0) -> "Layout":
        """Puts them on shelves, the tallest first. Without a `width` it aims at a square."""
        width = max(width or int(1.05 * np.sqrt(sides.prod(axis=1).sum())), sides[:, 0].max())
        return cls(on_shelves(sides, width), sides)

    @property
    def size(self) -> Indices:
        return (self.corners + self.sides).max(axis=0)

    def labels(self, size: int) -> Indices:
        """Returns a picture of each texel's rectangle, with -1 between them."""
        steps, numbers = np.zeros((size + 1, size + 1), np.int64), np.arange(len(self.sides)) + 1
        for end, sign in (((0, 0), 1), ((1, 0), -1), ((0, 1), -1), ((1, 1), 1)):
            x, y = (self.corners + self.sides * end).T
            np.add.at(steps, (y, x), sign * numbers)
        return steps.cumsum(axis=0).cumsum(axis=1)[:size, :size] - 1


@dataclass(frozen=True, eq=False)
class Charts:
    """Joined faces that look along one axis, as they are seen along that."""

    # For each corner: its chart, and its place in that from 0 to 1.
    numbers: Indices
    places: Floats
    # Each chart's width and height in the world.
    sides: Floats
    # Pairs of edges, each by its two corners, where a smooth surface goes on in another chart.
    seams: Indices
    # The radius with which the surface bends across each, in lengths of its edge.
    bends: Floats

    @classmethod
    def of(cls, shape: Shape, scale: Floats, detail: Floats, zones: np.ndarray) -> "Charts":
        """`detail` is each face's share of the usual resolution. No chart spans two `zones`."""
        positions, count = shape.positions * scale, len(shape.slots)
        normals = shape.area_normals * (scale.prod() / scale)
        # The shading normals follow the surface where its faces are ragged.
        smooth = unit(sums(shape.normals / scale, shape.faces, count))
        leads = np.where(((smooth * unit(normals)).sum(axis=1) > 0.9)[:, None], smooth, normals)
        axes = abs(unit(leads) * (1, 1.01, 1.02)).argmax(axis=1)
        is_negative = leads[np.arange(count), axes] < 0
        kinds = np.stack([axes, is_negative, detail, zones, shape.slots], axis=1)
        edges = _shared_edges(shape)
        pairs = shape.faces[edges[:, :, 0]]
        across = (axes[:, None] + np.where(is_negative[:, None], (2, 1), (1, 2))) % 3
        turned = np.take_along_axis(positions, np.c_[across, axes][shape.faces], 1)
        joined = pairs[(kinds[pairs[:, 0]] == kinds[pairs[:, 1]]).all(axis=1)]
        of_faces = _components(count, joined)
        windings = _windings(turned[shape.triangles], of_faces[shape.triangle_faces])[of_faces]
        bands = np.floor(2 * windings * (shape.centres * scale)[np.arange(count), axes])
        of_faces = _components(count, joined[bands[joined[:, 0]] == bands[joined[:, 1]]])
        numbers, charts = of_faces[shape.faces], of_faces.max() + 1
        places, sides = _boxed(turned[:, :2], numbers)
        areas = np.stack([np.linalg.norm(normals, axis=1), abs(normals[np.arange(count), axes])], 1)
        true, seen = sums(areas, of_faces, charts).T
        gain = np.sqrt(true / seen.clip(1e-30))
        gain[of_faces] = gain[of_faces] * detail
        is_smooth = (shape.normals[edges[:, 0]] * shape.normals[edges[:, 1]]).sum(axis=2) > 0.99
        is_seam = is_smooth.all(axis=1) & (of_faces[pairs[:, 0]] != of_faces[pairs[:, 1]])
        seams, faces = edges[is_seam], pairs[is_seam]
        ends, leaning = positions[seams], unit(shape.normals / scale)[seams].mean(axis=2)
        widths = np.linalg.norm((shape.centres * scale)[faces] - ends.mean(axis=2), axis=2)
        radii = (widths / np.linalg.norm(smooth[faces] - leaning, axis=2).clip(1e-6)).min(axis=1)
        bends = radii / np.linalg.norm(ends[:, 0, 1] - ends[:, 0, 0], axis=1).clip(1e-30)
        return cls(numbers, places, sides * gain[:, None], seams, bends)

    def layout(self, density: float, kept: np.ndarray | bool = True) -> Layout:
        """Packs them with so many texels to a unit of length. Those not `kept` get no room."""
        inner = np.ceil(self.sides * density).clip(_NARROWEST, 1 << 20).astype(np.int64)
        return Layout.packed((inner + 2 * _BORDER) * np.reshape(kept, (-1, 1)))

    def texels(self, layout: Layout) -> Floats:
        """Returns where each corner lies in a layout."""
        inner = (layout.sides - 2 * _BORDER).clip(0)[self.numbers]
        return layout.corners[self.numbers] + _BORDER + self.places * inner


def _shared_edges(shape: Shape) -> Indices:
    """Returns the pairs of edges that lie in one place. Imported meshes have theirs split."""
    cells = np.rint(shape.positions / np.ptp(shape.positions, axis=0).max().clip(1e-30) * 1e6)
    points = np.unique(cells.astype(np.int64) @ (1, 1 << 21, 1 << 42), return_inverse=True)[1]
    starts = np.arange(len(points))
    is_last = np.append(shape.faces[1:] != shape.faces[:-1], True)
    ends = np.where(is_last, np.searchsorted(shape.faces, shape.faces), starts + 1)
    edges = np.stack([starts, ends], axis=1)
    edges = np.take_along_axis(edges, points[edges].argsort(axis=1), 1)
    keys = points[edges] @ (1 << 32, 1)
    order = keys.argsort(kind="stable")
    first = np.flatnonzero(keys[order[1:]] == keys[order[:-1]])
    return np.stack([edges[order[first]], edges[order[first + 1]]], axis=1)


def _components(count: int, pairs: Indices) -> Indices:
    """Numbers the groups that pairs join, by hooking and pointer jumping."""
    roots = np.arange(count)
    while (roots[pairs[:, 0]] != roots[pairs[:, 1]]).any():
        np.minimum.at(roots, roots[pairs].max(axis=1), roots[pairs].min(axis=1))
        while (roots[roots] != roots).any():
            roots = roots[roots]
    return np.unique(roots, return_inverse=True)[1]


def _windings(triangles: Floats, numbers: Indices) -> Floats:
    """Returns how often each chart lies over itself in a unit of depth, as a spiral ramp does."""
    shares = _SAMPLES[: 1 + 30_000 // len(triangles)]
    points, numbers = (shares @ triangles).reshape(-1, 3), numbers.repeat(len(shares))
    counts = np.bincount(numbers)
    flat = points[:, :2] - (sums(points[:, :2], numbers, len(counts)) / counts[:, None])[numbers]
    np.maximum.at(cell := np.full(len(counts), 1e-30), numbers, abs(flat).max(axis=1) / 64)
    cells = np.rint(flat / cell[numbers, None]).astype(np.int64) @ (256, 1) + (numbers << 16)
    order = np.lexsort((points[:, 2], cells))
    charts, gaps, is_new = numbers[order[1:]], np.diff(points[order, 2]), np.diff(cells[order]) > 0
    is_over = ~is_new & (gaps > 6 * cell[charts])  # No slope in a chart is so steep.
    taken, over, apart = sums(np.c_[is_new, is_over, is_over * gaps], charts, len(counts)).T
    return np.where(over > 0.03 * taken, over, 0) / apart.clip(1e-30)  # A cliff covers less.


def _boxed(flat: Floats, numbers: Indices) -> tuple[Floats, Floats]:
    """Turns each chart into its smallest box, lying down. Returns places in those, and sides."""
    order = numbers.argsort(kind="stable")
    starts = np.flatnonzero(np.diff(numbers[order], prepend=-1))
    points = flat[:, 0] + 1j * flat[:, 1]

    def bounds(angles: Floats) -> tuple[Floats, Floats, Floats]:
        turned = (points * np.exp(1j * angles)).astype(np.complex128).view(float).reshape(-1, 2)
        low = np.minimum.reduceat(turned[order], starts)
        return turned, low, np.maximum.reduceat(turned[order], starts) - low

    trials = np.array([bounds(angle)[2] for angle in _TURNS])
    best = (trials.prod(axis=2) * (1 + 0.01 * _TURNS[:, None])).argmin(axis=0)
    width, height = trials[best, np.arange(len(best))].T
    turned, low, sides = bounds((_TURNS[best] + np.pi / 2 * (height > width))[numbers])
    return (turned - low[numbers]) / sides[numbers].clip(1e-30), sides


def neighbours(picture: np.ndarray, step: int = 1) -> list[np.ndarray]:
    """Returns a picture as seen from the eight texels round each, so many texels away."""
    height, width = picture.shape[:2]
    wide = np.pad(picture, [(step, step), (step, step), *[(0, 0)] * (picture.ndim - 2)], "edge")
    shifts = ((y * step, x * step) for y, x in np.ndindex(3, 3) if (y, x) != (1, 1))
    return [wide[y : y + height, x : x + width] for y, x in shifts]


def padded(
    picture: Floats, is_known: np.ndarray, labels: Indices, steps: int, darkest: bool = False
) -> tuple[Floats, np.ndarray]:
    """Lets the known texels grow outwards within their charts. Returns what is then known too."""
    picture, is_known, width = picture.copy(), is_known.copy(), picture.shape[1]
    around = np.array([(y - 1, x - 1) for y, x in np.ndindex(3, 3)])
    for _ in range(steps):
        rows, columns = np.nonzero(~is_known & np.logical_or.reduce(neighbours(is_known)))
        y = (rows[:, None] + around[:, 0]).clip(0, len(picture) - 1)
        x = (columns[:, None] + around[:, 1]).clip(0, width - 1)
        counts, near = is_known[y, x] & (labels[y, x] == labels[rows, columns, None]), picture[y, x]
        if darkest:
            light = np.where(counts, near.sum(axis=2), np.inf)
            counts &= light <= light.min(axis=1, keepdims=True, initial=np.inf)
        total = counts.sum(axis=1)
        picture[rows, columns] = (near * counts[..., None]).sum(axis=1) / total.clip(1)[:, None]
        is_known[rows, columns] = total > 0
    return picture, is_known
