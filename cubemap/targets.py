"""What each engine expects. A row serves for writing to that engine and for reading from it."""

from dataclasses import dataclass
from math import pi

from . import frames, naming
from .layouts import EQUIRECT, FACES


@dataclass(frozen=True)
class Target:
    label: str
    number: int  # stored in .blend files
    frame: frames.Frame
    family: naming.Family = naming.PX
    layout: str = FACES
    format: str = "png"
    # Between the map's name and a face's.
    separator: str = "_"
    # Where the centre of a panorama looks, from Blender's +X towards +Y.
    heading: float = 0.0
    # Set when the engine only finds files of this name.
    usual_name: str | None = None


DEFAULT_TARGET = "threejs"

TARGETS = {
    "threejs": Target("three.js", 0, frames.NATIVE),
    "babylon": Target("Babylon.js", 1, frames.NATIVE, format="jpg"),
    "unity": Target("Unity", 2, frames.NATIVE, naming.UNITY, heading=pi),
    "unreal": Target("Unreal", 3, frames.UNREAL, layout=EQUIRECT, format="hdr", heading=pi / 2),
    "godot": Target("Godot", 4, frames.MIRRORED, layout=EQUIRECT, format="hdr", heading=-pi / 2),
    "bevy": Target("Bevy", 5, frames.HALF_TURNED, layout="vstrip"),
    "quake": Target(
        "Quake, GoldSrc", 6, frames.QUAKE, naming.QUAKE_NAMES, format="tga", separator=""
    ),
    "source": Target("Source", 7, frames.QUAKE, naming.QUAKE_NAMES, format="tga", separator=""),
    "opengl": Target("OpenGL", 8, frames.MIRRORED, naming.OPENGL),
    "minecraft": Target("Minecraft", 9, frames.NATIVE, naming.MINECRAFT, usual_name="panorama"),
    "blender": Target("Blender", 10, frames.HALF_TURNED, layout=EQUIRECT, format="exr"),
}
