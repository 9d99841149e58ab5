"""Filtering onto and off the cube's texels: gather to enlarge, scatter to shrink."""

from collections.abc import Callable, Iterable, Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from ..arrays import Floats, Indices, Pixels, bands, copy_pixels, lerp
from ..color import as_linear
from ..faces import face_vectors, locate, solid_angles, texel_centres, with_borders

# Cube-space vectors, their colours and the solid angles that they stand for.
Samples = tuple[Floats, Floats, Floats]

_STACKED_BAND = 1 << 13  # texels at a time, of up to eight pictures each
SCATTER_BAND = 1 << 21  # larger, as each band costs one sweep over the whole result


def _per_channel(values: NDArray, channels: int) -> NDArray:
    """Repeats values for each channel. numpy is slow to broadcast along so short an axis."""
    return np.stack(channels * [values], axis=-1)


def _bilinear(corners: Iterable[Floats], across: Floats, down: Floats) -> Floats:
    """Mixes four corners, given row by row from the top left. It overwrites them."""
    top_left, upper, bottom_left, lower = corners
    mixes = (top_left, upper, across), (bottom_left, lower, across), (upper, lower, down)
    for start, end, amount in mixes:
        end -= start
        end *= amount
        end += start
    return lower


def bilinear(picture: Floats, x: Floats, y: Floats) -> Floats:
    """One flat picture, at places that count from the centre of its first pixel."""
    height, width = picture.shape[:2]
    left, top = x.astype(np.intp).clip(0, width - 1), y.astype(np.intp).clip(0, height - 1)
    right, bottom = np.minimum(left + 1, width - 1), np.minimum(top + 1, height - 1)
    upper = lerp(picture[top, left], picture[top, right], x - left)
    lower = lerp(picture[bottom, left], picture[bottom, right], x - left)
    return lerp(upper, lower, y - top)


def stack_into(stack: Floats, pictures: Sequence[Floats]) -> Floats:
    """Interleaves RGB pictures, as (rows, columns, pictures, 3). Returns the `stack`."""
    for rows in bands(len(stack), stack.shape[1], _STACKED_BAND):
        for number, picture in enumerate(pictures):
            copy_pixels(picture[rows], stack[rows, :, number])
    return stack


def sample_stack(stack: Floats, x: Floats, y: Floats) -> Iterator[tuple[slice, Floats]]:
    """Bilinear look-ups, each of which fetches from all the pictures of a stack at once.

    Yields some rows of the places, and each picture's colours there.
    """
    pitch, texels = stack.shape[1], stack.reshape(-1, 3 * stack.shape[2])
    for rows in bands(len(x), x.shape[1], _STACKED_BAND):
        left, top = np.floor(x[rows]), np.floor(y[rows])
        corner = top.astype(np.intp) * pitch + left.astype(np.intp)
        # Clipping is quicker than the check for bounds.
        corners = (texels.take(corner + step, 0, mode="clip") for step in (0, 1, pitch, pitch + 1))
        colours = _bilinear(corners, (x[rows] - left)[..., None], (y[rows] - top)[..., None])
        yield rows, np.moveaxis(colours.reshape(*corner.shape, -1, 3), 2, 0)


def sample_bordered(bordered: Floats, vectors: Floats) -> Floats:
    """Bilinear look-up in faces that have been through `with_borders`."""
    (face, a, b), pitch = locate(vectors), bordered.shape[1]
    x, y = ((c + 1) * (pitch / 2 - 1) + 0.5 for c in (a, b))
    left, top = np.floor(x), np.floor(y)
    corner = (face * pitch + top.astype(np.intp)) * pitch + left.astype(np.intp)
    texels = bordered.reshape(-1, bordered.shape[-1])
    corners = (texels[step:].take(corner, axis=0) for step in (0, 1, pitch, pitch + 1))
    return _bilinear(corners, *(_per_channel(way, texels.shape[1]) for way in (x - left, y - top)))


def gather(colour_along: Callable[[Floats], Floats], size: int) -> Floats:
    """Faces whose texels are `colour_along` their cube-space vectors."""
    faces = np.empty((6, size, size, 3), np.float32)
    centres = texel_centres(size)
    for face in range(6):
        for rows in bands(size, size):
            faces[face, rows] = colour_along(face_vectors(face, centres, centres[rows]))
    return faces


def scatter(samples: Iterable[Samples], size: int) -> Floats:
    """Faces that share out each sample's light among the nine texels around it.

    Every source texel counts, by its solid angle, so a tiny sun keeps its energy and fine patterns
    leave no moire. The samples must lie at least as densely as the texels.
    """
    count, pitch = 6 * size * size, size + 2
    owner = with_borders(np.arange(count).reshape(6, size, size)).ravel()
    sums = np.zeros((4, count))
    for vectors, colours, areas in samples:
        face, a, b = locate(vectors)
        (column, across), (row, down) = _shares(a, size), _shares(b, size)
        corner = ((face * pitch + row) * pitch + column).ravel()
        channels = np.ascontiguousarray(colours.reshape(-1, 3).T)
        for below, beside in np.ndindex(3, 3):
            texel = owner[corner + (below * pitch + beside)]
            weight = (down[below] * across[beside] * areas).ravel()
            sums[3] += np.bincount(texel, weight, count)
            for total, channel in zip(sums[:3], channels, strict=True):
                total += np.bincount(texel, weight * channel, count)
    return (sums[:3] / sums[3]).T.astype(np.float32, order="C").reshape(6, size, size, 3)


def add_light(faces: Floats, vectors: Floats, light: Floats) -> None:
    """Adds `light`, a radiance times a solid angle, to the four texels round each vector."""
    size = faces.shape[1]
    face, *places = locate(vectors)
    x, y = (((place + 1) * (size / 2) - 0.5).clip(0, size - 1) for place in places)
    for below, beside in np.ndindex(2, 2):
        row, column = y.astype(np.intp) + below, x.astype(np.intp) + beside
        share = (1 - abs(y - row)) * (1 - abs(x - column))
        row, column = np.minimum(row, size - 1), np.minimum(column, size - 1)
        slant = 1 + texel_centres(size)[row] ** 2 + texel_centres(size)[column] ** 2
        per_solid_angle = share * slant**1.5 * (size / 2) ** 2
        np.add.at(faces, (face, row, column), light * per_solid_angle[:, None])


def _shares(places: Floats, size: int) -> tuple[Indices, list[Floats]]:
    """The texel at each place from -1 to 1, and the shares of the one before, itself and the next.

    A tent is sharp and a quadratic spline smooth. Mixed, their strongest aliases partly cancel.
    """
    in_texels = (places + 1) * (size / 2)
    texel = np.minimum(np.floor(in_texels), size - 1)
    offset = in_texels - texel - 0.5
    before, after = (0.4 * side.clip(0) + 0.3 * (0.5 + side) ** 2 for side in (-offset, offset))
    return texel.astype(np.intp), [before, 1 - before - after, after]


def shrunk(pictures: Pixels, areas: Floats, factor: int = 2) -> Floats:
    """The mean of each square block, weighted by `areas`, for a stack of pictures."""
    count, height, width = pictures.shape[:3]
    areas = np.broadcast_to(areas, (height, width))
    result = np.empty((count, height // factor, width // factor, 3), np.float32)
    for rows in bands(height // factor, width * factor):
        block = slice(factor * rows.start, factor * rows.stop)
        weights = _per_channel(areas[block], 3)
        totals = _block_sums(weights, factor)
        for picture, mean in zip(pictures, result, strict=True):
            mean[rows] = _block_sums(as_linear(picture[block]) * weights, factor) / totals
    return result


def _block_sums(picture: Floats, side: int) -> Floats:
    rows = picture.reshape(-1, side, *picture.shape[1:]).sum(axis=1)
    return sum((rows[:, column::side] for column in range(1, side)), rows[:, ::side])


def halved(faces: Pixels, times: int = 1) -> Floats:
    return shrunk(faces, solid_angles(faces.shape[1]), 1 << times)


def resized(faces: Pixels, size: int) -> Floats:
    if size > faces.shape[1]:
        bordered = with_borders(as_linear(faces))
        return gather(lambda vectors: sample_bordered(bordered, vectors), size)
    side, halvings = faces.shape[1], 0
    while side % 2 == 0 and (side % (2 * size) == 0 or side > 4 * size):
        side, halvings = side // 2, halvings + 1
    faces = halved(faces, halvings) if halvings else as_linear(faces)
    return faces if side == size else scatter(_samples(faces), size)


def _samples(faces: Floats) -> Iterator[Samples]:
    size = faces.shape[1]
    centres, areas = texel_centres(size), solid_angles(size)
    for face in range(6):
        for rows in bands(size, size, SCATTER_BAND):
            yield face_vectors(face, centres, centres[rows]), faces[face, rows], areas[rows]


def stretched(picture: Floats, height: int, width: int) -> Floats:
    """One flat picture at another size: averaged where it shrinks, interpolated where it grows."""
    return _with_rows(_with_rows(picture, height).swapaxes(0, 1), width).swapaxes(0, 1)


def _with_rows(picture: Floats, wanted: int) -> Floats:
    rows = len(picture)
    if rows == wanted:
        return picture
    if rows % wanted == 0:
        return picture.reshape(wanted, -1, *picture.shape[1:]).mean(1)
    if wanted > rows:
        return _rows_at(picture, (np.arange(wanted) + 0.5) * rows / wanted - 0.5)
    running = np.concatenate([np.zeros_like(picture[:1]), picture]).cumsum(axis=0, dtype=float)
    sums = np.diff(_rows_at(running, np.linspace(0, rows, wanted + 1)), axis=0)
    return (sums * (wanted / rows)).astype(np.float32)


def _rows_at(picture: Floats, places: Floats) -> Floats:
    places = places.clip(0, len(picture) - 1)
    above = places.astype(np.intp)
    below = np.minimum(above + 1, len(picture) - 1)
    return lerp(picture[above], picture[below], (places - above).astype(picture.dtype)[:, None])
