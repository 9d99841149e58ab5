"""From six pictures as people have them to six equal faces that join."""

from collections.abc import Sequence

import numpy as np

from ..arrays import Floats, Pixels, copy_pixels
from ..color import as_linear
from ..faces import border_sources, texel_centres
from ..filtering.resample import stretched
from .solver import Placement

BOTTOM = 3


def squared(picture: Pixels) -> Pixels:
    """Completes a half-height side as the Source engine does, by repeating its last row."""
    height, width = picture.shape[:2]
    if width == 2 * height:
        return np.pad(picture, ((0, height), (0, 0), (0, 0)), mode="edge")
    return picture


def assembled(pictures: Sequence[Pixels | None]) -> Pixels:
    """Six faces as large as the largest. A missing one is blended from the edges around it."""
    present = [picture for picture in pictures if picture is not None]
    size = max(max(picture.shape[:2]) for picture in present)
    kinds = {(picture.dtype.name, *picture.shape) for picture in present}
    stays_bytes = len(present) == 6 and kinds == {("uint8", size, size, 3)}
    faces = np.zeros((6, size, size, 3), np.uint8 if stays_bytes else np.float32)
    for face, picture in zip(faces, pictures, strict=True):
        if picture is not None:
            copy_pixels(picture if stays_bytes else stretched(as_linear(picture), size, size), face)
    for gap in (index for index, picture in enumerate(pictures) if picture is None):
        faces[gap] = _blend_of(faces.reshape(-1, 3)[border_sources(size)[gap]])
    return faces


def _blend_of(edges: Floats) -> Floats:
    """A face made from its top, bottom, left and right edge, whose detail fades inwards."""
    centres = texel_centres(edges.shape[1])[:, None]
    from_start, from_end = (1 + centres) ** -2, (1 - centres) ** -2
    top, bottom, left, right = edges
    total = top * from_start[:, None] + bottom * from_end[:, None]
    total += left[:, None] * from_start + right[:, None] * from_end
    weights = (from_start + from_end)[:, None] + (from_start + from_end)
    detail = np.maximum(abs(centres)[:, None], abs(centres)) ** 4
    return total / weights * detail + edges.mean(axis=(0, 1)) * (1 - detail)


def described(placements: Sequence[Placement], words: Sequence[str]) -> list[str]:
    """Says in words how the solver has moved and turned the pictures that `words` name."""
    remarks = []
    if sum(placed.is_flipped for placed in placements) > 3:
        remarks.append("the faces are stored bottom row first, and were flipped")
        placements = [
            Placement(p.picture, (2 - p.quarter_turns) % 4, not p.is_flipped) for p in placements
        ]
    for face, placed in enumerate(placements):
        word = words[placed.picture]
        if placed.picture != face and placements[placed.picture].picture != face:
            remarks.append(f"{word} used as {words[face]}")
        elif placed.picture > face:
            remarks.append(f"{words[face]} and {word} swapped")
        if placed.is_flipped:
            remarks.append(f"{word} flipped")
        if placed.quarter_turns:
            angle = ("90 degrees anticlockwise", "180 degrees", "90 degrees clockwise")
            remarks.append(f"{word} turned {angle[placed.quarter_turns - 1]}")
    if remarks:
        remarks[-1] += " so that the edges join (Mend Faces or --no-mend undoes this)"
    return remarks
