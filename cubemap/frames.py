"""How an engine's cube lies in Blender's world, for a scene that reaches it as default glTF."""

from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from .arrays import Floats


class Frame(NamedTuple):
    """The cube's x, y and z, each as a signed Blender axis."""

    x: str
    y: str
    z: str

    @property
    def matrix(self) -> "Floats":
        """Takes a Blender direction to a cube-space vector."""
        from .faces import axes_matrix

        return axes_matrix(self)

    @property
    def face_axes(self) -> "Floats":
        """`FACE_AXES` in Blender's world."""
        from .faces import FACE_AXES

        return FACE_AXES @ self.matrix


# The frame of every `Cubemap`; also that of three.js, Unity and left-handed Babylon.js.
NATIVE = Frame("-x", "+z", "-y")
HALF_TURNED = Frame("+x", "+z", "+y")
QUAKE = Frame("-y", "+z", "+x")
ROBLOX = Frame("+y", "+z", "-x")
# A right-handed engine that samples with its own directions unchanged sees each face mirrored.
MIRRORED = Frame("+x", "+z", "-y")
UNREAL = Frame("+x", "-y", "+z")
# The axes of whole worlds.
GLTF, BLENDER = MIRRORED, Frame("+x", "+y", "+z")
