"""The type that every reader makes and every writer takes."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from . import resample
from .faces import Floats, with_borders
from .frames import NATIVE, Frame, reframed

MAX_FACE_SIZE = 16384


@dataclass(frozen=True, eq=False)
class Cubemap:
    """Six square faces of linear Rec.709 colour.

    `faces` is float32 with the shape (6, size, size, 3): in the order +X -X +Y -Y +Z -Z, top row
    first, in the frame `NATIVE`. These are the six pictures that three.js loads.
    """

    faces: Floats

    def __post_init__(self) -> None:
        if self.faces.shape != (6, self.size, self.size, 3):
            raise ValueError(f"six square RGB faces expected, not the shape {self.faces.shape}")

    @classmethod
    def from_frame(cls, faces: Floats, frame: Frame) -> "Cubemap":
        return cls(reframed(faces, frame, NATIVE))

    @classmethod
    def from_function(cls, colour_along: Callable[[Floats], Floats], size: int) -> "Cubemap":
        """`colour_along` is given unit directions in Blender's world."""
        to_world = NATIVE.matrix

        def colours(vectors: Floats) -> Floats:
            lengths = np.sqrt(np.einsum("...i,...i", vectors, vectors))
            return colour_along(vectors @ to_world / lengths[..., None])

        return cls(resample.gather(colours, size))

    @property
    def size(self) -> int:
        return int(self.faces.shape[1])

    def in_frame(self, frame: Frame) -> Floats:
        return reframed(self.faces, NATIVE, frame)

    def resized(self, size: int) -> "Cubemap":
        return Cubemap(resample.resized(self.faces, size))

    def sampler(self) -> Callable[[Floats], Floats]:
        """A function from directions in Blender's world to seamlessly filtered colours."""
        bordered, to_cube = with_borders(self.faces), NATIVE.matrix.T
        return lambda directions: resample.sample_bordered(bordered, directions @ to_cube)
