"""Bilinear look-ups between a panorama and a cube of about the same resolution.

Both look the same after a quarter turn about Z, and upside down. So the places to sample are worked
out for one octant of the sky, and serve all eight.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, copy_pixels
from ..cube import facing
from ..faces import texel_centres
from ..filtering.resample import sample_stack, stack_into


class _Octant(NamedTuple):
    """One side's share of the upper or the lower half of the sky."""

    quarter_turns: int
    # 1 for the upper half, and -1 for the lower.
    step: int

    def side_and_cap(self, faces: Floats) -> tuple[Floats, Floats]:
        """Views of its two faces, turned so that the cap's bottom joins the side's top."""
        angle = self.quarter_turns * np.pi / 2
        ahead = np.rint([np.cos(angle), np.sin(angle), 0])
        right, up = np.cross(ahead, (0, 0, 1)), np.array([0, 0, self.step])
        return facing(faces, ahead, right, -up), facing(faces, up, right, ahead)

    def centre(self, width: int, heading: float) -> float:
        """The column of a panorama that its side looks at."""
        return (0.5 + heading / (2 * np.pi) - self.quarter_turns / 4) * width - 0.5


_OCTANTS = [_Octant(turns, step) for turns in range(4) for step in (1, -1)]


def faces_of(panorama: Floats, size: int, heading: float) -> Floats:
    """The six faces that a panorama shows."""
    panorama = panorama.astype(np.float32, copy=False)
    faces = np.empty((6, size, size, 3), np.float32)
    centres, half = texel_centres(size), (size + 1) // 2
    # The places are the same only where a quarter turn is a whole number of columns.
    together = 8 if panorama.shape[1] % 4 == 0 else 2
    for group in (_OCTANTS[first : first + together] for first in range(0, 8, together)):
        sides = {octant: octant.side_and_cap(faces)[0][:half] for octant in group}
        _fill(sides, (1, centres, -centres[:half, None]), panorama, heading)
        caps = {octant: octant.side_and_cap(faces)[1][-half:, -half:] for octant in group}
        _fill(caps, (centres[-half:, None], centres[-half:], 1), panorama, heading)
    return faces


def _fill(
    tiles: Mapping[_Octant, Floats],
    directions: tuple[Floats | int, Floats, Floats | int],
    panorama: Floats,
    heading: float,
) -> None:
    """Samples the panorama into tiles, whose texels all look ahead, right and up alike."""
    (height, width), (ahead, right, up), octants = panorama.shape[:2], directions, list(tiles)
    rows = np.arctan2(np.sqrt(ahead * ahead + right * right), up) * (height / np.pi) - 0.5
    columns = np.arctan2(right, ahead) * (width / (2 * np.pi))
    columns, rows = np.broadcast_arrays(columns, rows.clip(0))
    centre = octants[0].centre(width, heading)
    left, top = int(np.floor(centre + columns.min())), int(rows.min())
    x, y = (columns + np.float32(centre - left)).clip(0), rows - np.float32(top)
    shape = int(y.max()) + 2, int(x.max()) + 2
    windows = []
    for turns, step in octants:
        shift = (turns - octants[0].quarter_turns) * width // 4
        windows.append(_window(panorama[::step], top, left - shift, shape))
    stack = stack_into(np.empty((*shape, len(windows), 3), np.float32), windows)
    for band, sampled in sample_stack(stack, x, y):
        for tile, colours in zip(tiles.values(), sampled, strict=True):
            copy_pixels(colours, tile[band])


def _window(panorama: Floats, top: int, left: int, shape: tuple[int, int]) -> Floats:
    band, left = panorama[top : top + shape[0]], left % panorama.shape[1]
    window = band[:, left : left + shape[1]]
    if window.shape[1] < shape[1]:  # It goes round.
        window = np.concatenate([window, band[:, : shape[1] - window.shape[1]]], axis=1)
    if window.shape[:2] == shape:
        return window
    # The panorama has only a few pixels.
    return np.pad(window, [(0, lack) for lack in np.subtract((*shape, 3), window.shape)], "wrap")


def panorama_of(faces: Floats, size: int, heading: float) -> Floats:
    """A panorama that is four times `size` wide."""
    stack, width = _unfolded(faces), 4 * size
    centre = _OCTANTS[0].centre(width, heading)
    first = int(np.ceil(centre - size / 2))
    bearing = ((first - centre + np.arange(size)) * (2 * np.pi / width)).astype(np.float32)
    slope = np.tan(np.pi / 2 * -texel_centres(2 * size)[:size, None]) / np.cos(bearing)
    # In half faces, from the middle of the edge where the cap meets the side.
    reach = np.maximum(slope, 1)
    right, down = np.tan(bearing) / reach, 1 / reach - np.minimum(slope, 1)
    x = right * (faces.shape[1] / 2) + (stack.shape[1] - 1) / 2
    y = down * (faces.shape[1] / 2) + (stack.shape[0] - 1) / 2

    panorama = np.empty((2 * size, width, 3), np.float32)
    for rows, sampled in sample_stack(stack, x, y):
        for (turns, step), colours in zip(_OCTANTS, sampled, strict=True):
            band, start = panorama[::step][:size][rows], (first - turns * size) % width
            fitting = min(size, width - start)  # The rest goes round.
            copy_pixels(colours[:, :fitting], band[:, start : start + fitting])
            copy_pixels(colours[:, fitting:], band[:, : size - fitting])
    return panorama


def _unfolded(faces: Floats) -> Floats:
    """For each octant, the near half of its cap above the upper half of its side, as a stack."""
    size, half = faces.shape[1], faces.shape[1] // 2 + 1
    sides, caps = zip(*(octant.side_and_cap(faces) for octant in _OCTANTS), strict=True)
    stack = np.empty((2 * half, size + 2, len(_OCTANTS), 3), np.float32)
    stack_into(stack[:half, 1:-1], [cap[-half:] for cap in caps])
    stack_into(stack[half:, 1:-1], [side[:half] for side in sides])
    # A column from each neighbour, which is a quarter turn and so two octants away.
    stack[:, 0], stack[:, -1] = np.roll(stack[:, -2], -2, axis=1), np.roll(stack[:, 1], 2, axis=1)
    return stack
