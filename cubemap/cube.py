"""The type that every reader makes and every writer takes."""

import numpy as np

from .arrays import Floats, Pixels, copy_pixels
from .color import as_linear
from .filtering import resample
from .frames import NATIVE, Frame


class Cubemap:
    """Six square faces of linear Rec.709 colour.

    `faces` is float32 with the shape (6, size, size, 3): in the order +X -X +Y -Y +Z -Z, top row
    first, in the frame `NATIVE`. These are the six pictures that three.js loads.

    It may be given sRGB bytes. Its `pixels` stay those, at a quarter of the memory, until
    something asks for `faces`. The viewport never does.
    """

    def __init__(self, faces: Pixels) -> None:
        self.pixels = faces
        if faces.shape != (6, self.size, self.size, 3):
            raise ValueError(f"six square RGB faces expected, not the shape {faces.shape}")

    @classmethod
    def from_frame(cls, faces: Pixels, frame: Frame) -> "Cubemap":
        return cls(_reframed(faces, frame, NATIVE))

    @property
    def faces(self) -> Floats:
        self.pixels = as_linear(self.pixels)
        return self.pixels

    @property
    def size(self) -> int:
        return int(self.pixels.shape[1])

    @property
    def peak(self) -> float:
        return float(as_linear(self.pixels.max(keepdims=True)).item())

    def in_frame(self, frame: Frame) -> Floats:
        return _reframed(self.faces, NATIVE, frame)

    def resized(self, size: int) -> "Cubemap":
        return self if size == self.size else Cubemap(resample.resized(self.pixels, size))


def facing(
    faces: Floats, forward: Floats, right: Floats, down: Floats, frame: Frame = NATIVE
) -> Floats:
    """A view of the face that lies along `forward`, turned to these axes of Blender's world."""
    axes = frame.face_axes
    face = int(np.argmax(axes[:, 0] @ forward))
    picture, (_, own_right, own_down) = faces[face], axes[face]
    if right @ own_right == 0:
        picture, own_right, own_down = picture.swapaxes(0, 1), own_down, own_right
    return picture[:: int(down @ own_down), :: int(right @ own_right)]


def _reframed(faces: Pixels, source: Frame, destination: Frame) -> Pixels:
    """The same sky in another coordinate frame. Texels are only moved, never filtered."""
    if source == destination:
        return faces
    reframed = np.empty(faces.shape, faces.dtype)
    for face, (ahead, right, down) in zip(reframed, destination.face_axes, strict=True):
        copy_pixels(facing(faces, ahead, right, down, source), face)
    return reframed
