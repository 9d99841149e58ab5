"""How an engine's cube lies in Blender's world, for a scene that reaches it as default glTF."""

from dataclasses import dataclass

import numpy as np

from .faces import FACE_AXES, Floats


@dataclass(frozen=True)
class Frame:
    """The cube's x, y and z, each as a signed Blender axis."""

    x: str
    y: str
    z: str

    @property
    def matrix(self) -> Floats:
        """Takes a Blender direction to a cube-space vector."""
        matrix = np.zeros((3, 3), np.float32)
        for row, axis in zip(matrix, (self.x, self.y, self.z), strict=True):
            row["xyz".index(axis[1])] = -1 if axis[0] == "-" else 1
        return matrix

    @property
    def face_axes(self) -> Floats:
        """`FACE_AXES` in Blender's world."""
        return FACE_AXES @ self.matrix


# The frame of every `Cubemap`; also that of three.js, Unity and left-handed Babylon.js.
NATIVE = Frame("-x", "+z", "-y")
HALF_TURNED = Frame("+x", "+z", "+y")
QUAKE = Frame("-y", "+z", "+x")
# A right-handed engine that samples with its own directions unchanged sees each face mirrored.
MIRRORED = Frame("+x", "+z", "-y")
UNREAL = Frame("+x", "-y", "+z")
# The axes of whole worlds.
GLTF, BLENDER = MIRRORED, Frame("+x", "+y", "+z")


def reframed(faces: Floats, source: Frame, destination: Frame) -> Floats:
    """The same sky for another frame. Texels are only moved, never filtered."""
    if source == destination:
        return faces
    source_axes = source.face_axes
    result = np.empty_like(faces)
    for face, (forward, right, down) in enumerate(destination.face_axes):
        origin = int(np.argmax(source_axes[:, 0] @ forward))
        picture, (_, old_right, old_down) = faces[origin], source_axes[origin]
        if right @ old_right == 0:
            picture, old_right, old_down = picture.swapaxes(0, 1), old_down, old_right
        result[face] = picture[:: int(down @ old_down), :: int(right @ old_right)]
    return result
