"""What each engine expects. A row serves for writing to that engine and for reading from it."""

from collections.abc import Sequence
from math import pi
from typing import NamedTuple

from . import frames
from .filtering import roughness
from .layouts import naming
from .layouts.grids import EQUIRECT, FACES


class FileKind(NamedTuple):
    """A kind of file: pictures in some layout, or a container in some encoding."""

    format: str
    layout: str | None = None
    encoding: str | None = None


def _pictures(layouts: Sequence[str], formats: Sequence[str]) -> tuple[FileKind, ...]:
    return tuple(FileKind(each, layout=layout) for layout in layouts for each in formats)


def _container(format_key: str, encodings: Sequence[str]) -> tuple[FileKind, ...]:
    return tuple(FileKind(format_key, encoding=each) for each in encodings)


class Target(NamedTuple):
    """A game engine, and its conventions."""

    label: str
    number: int  # stored in .blend files
    frame: frames.Frame
    # What the engine loads by itself. The first is the default.
    loads: tuple[FileKind, ...]
    family: naming.Family = naming.PX
    # Between the map's name and a face's.
    separator: str = "_"
    # Where the centre of a panorama looks, from Blender's +X towards +Y.
    heading: float = 0.0
    # The engine's own axes, for spherical harmonics.
    world: frames.Frame = frames.GLTF
    roughness_at: roughness.Convention = roughness.linear
    # Set when the engine only finds files of this name.
    usual_name: str | None = None


DEFAULT_TARGET = "threejs"

_ALL_ENCODINGS = ["srgb8", "rgba16f", "rgba32f", "rgb9e5"]

TARGETS = {
    "threejs": Target(
        "three.js",
        0,
        frames.NATIVE,
        _pictures([FACES, EQUIRECT], ["png", "jpg", "hdr", "exr"])
        + _container("ktx2", _ALL_ENCODINGS)
        + _container("dds", ["srgb8"]),
    ),
    "babylon": Target(
        "Babylon.js",
        1,
        frames.NATIVE,
        _pictures([FACES], ["jpg", "png"])
        + _pictures([EQUIRECT], ["hdr", "png", "jpg"])
        + _container("dds", ["srgb8", "rgba16f", "rgba32f"]),
        heading=-pi / 2,
        world=frames.NATIVE,
        roughness_at=roughness.babylon,
    ),
    "unity": Target(
        "Unity",
        2,
        frames.NATIVE,
        _pictures(
            [FACES, "hcross", "hstrip", "vstrip", EQUIRECT], ["png", "jpg", "tga", "exr", "hdr"]
        )
        + _container("dds", ["srgb8", "rgba16f"]),
        naming.UNITY,
        heading=pi,
        world=frames.NATIVE,
        roughness_at=roughness.unity,
    ),
    "unreal": Target(
        "Unreal",
        3,
        frames.UNREAL,
        _container("dds", ["srgb8", "rgba16f"]) + _pictures([EQUIRECT], ["hdr"]),
        heading=pi / 2,
        world=frames.UNREAL,
        roughness_at=roughness.unreal,
    ),
    "godot": Target(
        "Godot",
        4,
        frames.MIRRORED,
        _pictures([EQUIRECT, "hstrip", "vstrip", "2x3", "3x2"], ["hdr", "exr", "png", "jpg", "tga"])
        + _container("dds", _ALL_ENCODINGS),
        heading=-pi / 2,
    ),
    "bevy": Target(
        "Bevy",
        5,
        frames.HALF_TURNED,
        _container("ktx2", _ALL_ENCODINGS) + _pictures(["vstrip"], ["png"]),
    ),
    "quake": Target(
        "Quake, GoldSrc",
        6,
        frames.QUAKE,
        _pictures([FACES], ["tga"]),
        naming.QUAKE_NAMES,
        "",
        world=frames.BLENDER,
    ),
    "source": Target(
        "Source",
        7,
        frames.QUAKE,
        _pictures([FACES], ["tga", "png"]),
        naming.QUAKE_NAMES,
        "",
        world=frames.BLENDER,
    ),
    "opengl": Target(
        "OpenGL",
        8,
        frames.MIRRORED,
        _pictures([FACES], ["png", "jpg", "tga", "hdr", "exr"])
        + _container("dds", _ALL_ENCODINGS)
        + _container("ktx2", _ALL_ENCODINGS),
        naming.OPENGL,
    ),
    "minecraft": Target(
        "Minecraft",
        9,
        frames.NATIVE,
        _pictures([FACES], ["png"]),
        naming.MINECRAFT,
        usual_name="panorama",
    ),
    "blender": Target(
        "Blender",
        10,
        frames.HALF_TURNED,
        _pictures([EQUIRECT], ["exr", "hdr", "png", "jpg", "tga"]),
        world=frames.BLENDER,
    ),
}
