"""A generated sky whose labels show any turn or mirror at a glance."""

from itertools import pairwise

import numpy as np

from .arrays import Floats, lerp
from .color import srgb_to_linear
from .cube import Cubemap
from .faces import texel_centres
from .frames import NATIVE

# By the Blender axis that a face looks along: its word, and a colour after the navigation gizmo's.
LABELS = {
    "+X": ("EAST", (0.80, 0.22, 0.26)),
    "-X": ("WEST", (0.46, 0.16, 0.24)),
    "+Y": ("NORTH", (0.38, 0.62, 0.14)),
    "-Y": ("SOUTH", (0.16, 0.38, 0.20)),
    "+Z": ("UP", (0.20, 0.48, 0.86)),
    "-Z": ("DOWN", (0.14, 0.20, 0.42)),
}

# Pen strokes through points "xy" on a grid 4 wide and 6 high, y down.
_STROKES = {
    "+": "03 43, 21 25",
    "-": "03 43",
    "A": "06 20 46, 14 34",
    "D": "00 06 26 44 42 20 00",
    "E": "40 00 06 46, 03 33",
    "H": "00 06, 40 46, 03 43",
    "N": "06 00 46 40",
    "O": "10 30 41 45 36 16 05 01 10",
    "P": "06 00 30 41 42 33 03",
    "R": "06 00 30 41 42 33 03, 23 46",
    "S": "41 30 10 01 02 13 33 44 45 36 16 05",
    "T": "00 40, 20 26",
    "U": "00 05 16 36 45 40",
    "W": "00 16 22 36 40",
    "X": "00 46, 40 06",
    "Y": "00 23 40, 23 26",
    "Z": "00 40 06 46",
}


def orientation_sky(size: int = 512) -> Cubemap:
    centres = texel_centres(size)
    points = centres + 1j * centres[:, None]
    to_grid_line = abs((centres + 0.125) % 0.25 - 0.125)
    grid = _coverage(np.minimum(to_grid_line, to_grid_line[:, None]) - 0.003, size)
    white = np.ones(3, np.float32)
    faces = []
    for forward in NATIVE.face_axes[:, 0]:
        axis = "-+"[int(forward.sum() > 0)] + "XYZ"[int(np.argmax(abs(forward)))]
        word, colour = LABELS[axis]
        to_axis = _text_distance(points + 0.10j, axis, 0.06)
        distance = np.minimum(to_axis, _text_distance(points - 0.24j, word, 0.022))
        paper = lerp(srgb_to_linear(colour), white, 0.1 * grid)
        faces.append(lerp(paper, white, _coverage(distance, size)))
    return Cubemap(np.array(faces, np.float32))


def labelled(face: Floats, text: str) -> Floats:
    """A copy of the face with white `text` on a dark edge in its top left corner."""
    centres = texel_centres(len(face))
    distance = _text_distance(centres + 1j * centres[:, None] + (0.55 + 0.68j), text, 0.055)
    shaded = face * (1 - 0.97 * _coverage(distance - 0.07, len(face)))[..., None]
    return lerp(shaded, np.ones(3, np.float32), _coverage(distance, len(face)))


def _coverage(distance: Floats, size: int) -> Floats:
    return (0.5 - distance * size / 2).clip(0, 1)


def _text_distance(points: np.ndarray, text: str, unit: float) -> Floats:
    """Signed distance from complex `points` to `text`, centred on zero; a grid step is `unit`."""
    advance, pen_radius = 6, 0.45
    half_extent = complex(advance * len(text) - 2, 6) / 2
    on_grid = points / unit
    near = (abs(on_grid.real) < half_extent.real + 2) & (abs(on_grid.imag) < half_extent.imag + 2)
    nearby = on_grid[near] + half_extent
    nearest = np.full(nearby.shape, np.inf)
    for position, letter in enumerate(text):
        for stroke in _STROKES[letter].split(","):
            path = [complex(int(xy[0]) + advance * position, int(xy[1])) for xy in stroke.split()]
            for start, end in pairwise(path):
                along = ((nearby - start) / (end - start)).real.clip(0, 1)
                nearest = np.minimum(nearest, abs(nearby - start - along * (end - start)))
    distance = np.full(points.shape, np.inf, np.float32)
    distance[near] = (nearest - pen_radius) * unit
    return distance
