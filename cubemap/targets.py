"""What each engine expects. A row serves for writing to that engine and for reading from it."""

from collections.abc import Sequence
from functools import partial
from math import pi
from typing import NamedTuple

from .filtering import roughness
from .frames import BLENDER, GLTF, HALF_TURNED, MIRRORED, NATIVE, QUAKE, ROBLOX, UNREAL, Frame
from .layouts.grids import EQUIRECT, FACES
from .layouts.naming import MINECRAFT, OPENGL, PX, QUAKE_NAMES, UNITY, Family


class FileKind(NamedTuple):
    """A kind of file: pictures in some layout, or a container in some encoding."""

    format: str
    layout: str | None = None
    encoding: str | None = None


def _pictures(layouts: Sequence[str], formats: str) -> tuple[FileKind, ...]:
    return tuple(FileKind(key, layout) for layout in layouts for key in formats.split())


def _container(format_key: str, encodings: str) -> tuple[FileKind, ...]:
    return tuple(FileKind(format_key, encoding=encoding) for encoding in encodings.split())


class Target(NamedTuple):
    """A game engine, and its conventions."""

    label: str
    number: int  # stored in .blend files
    frame: Frame
    # What the engine's stock loaders take.
    loads: tuple[FileKind, ...]
    family: Family = PX
    # Between the map's name and a face's.
    separator: str = "_"
    # Where the centre of a panorama looks, from Blender's +X towards +Y.
    heading: float = 0.0
    # The engine's own axes, for spherical harmonics.
    world: Frame = GLTF
    roughness_at: roughness.Convention = roughness.linear
    # Set when the engine only finds files of this name.
    usual_name: str | None = None
    # Whether its harmonics 1, 3, 5 and 7 have the other sign (the Condon-Shortley phase).
    negates_odd_harmonics: bool = False
    # The formats that it loads only at sizes that are powers of two.
    power_of_two_formats: tuple[str, ...] = ()
    # Set if `frame` is mirrored, which a KTX2 cube must not be.
    ktx2_frame: Frame | None = None
    # For an engine that loads no pictures: those that its own tools or a little code can take.
    usual_pictures: FileKind = FileKind("png", FACES)
    # Whether those are the default, which scripts count on.
    prefers_pictures: bool = False

    @property
    def defaults(self) -> tuple[FileKind, ...]:
        """What is written where the user leaves a choice open, the likeliest first."""
        if self.prefers_pictures:
            return self.usual_pictures, *self.loads
        return *self.loads, self.usual_pictures

    def frame_in(self, format_key: str) -> Frame:
        return self.ktx2_frame if format_key == "ktx2" and self.ktx2_frame else self.frame


DEFAULT_TARGET = "threejs"

_ALL_ENCODINGS = "srgb8 rgba16f rgba32f rgb9e5 bc6h bc7"
_TGA_FACES = FileKind("tga", FACES)
_quake_heir = partial(Target, frame=QUAKE, family=QUAKE_NAMES, separator="", world=BLENDER)

TARGETS = {
    "threejs": Target(
        "three.js",
        0,
        NATIVE,
        _pictures([FACES], "png jpg hdr")
        + _pictures([EQUIRECT], "png jpg hdr exr webp ultrahdr")
        + _container("ktx2", "bc7 uastc-hdr"),
        roughness_at=roughness.threejs,
    ),
    "babylon": Target(
        "Babylon.js",
        1,
        NATIVE,
        _pictures([FACES], "jpg png")
        + _pictures([EQUIRECT], "hdr png jpg")
        + _container("dds", "srgb8 rgba16f rgba32f")
        + (FileKind("env"),),
        heading=-pi / 2,
        world=NATIVE,
        roughness_at=roughness.babylon,
        negates_odd_harmonics=True,
        power_of_two_formats=("dds",),
    ),
    "unity": Target(
        "Unity",
        2,
        NATIVE,
        _pictures([FACES, "hcross", "hstrip", "vstrip", EQUIRECT], "png jpg tga exr hdr")
        + _container("dds", "srgb8 rgba16f bc6h bc7"),
        UNITY,
        heading=pi,
        world=NATIVE,
        roughness_at=roughness.unity,
    ),
    "unreal": Target(
        "Unreal",
        3,
        UNREAL,
        _container("dds", "srgb8 rgba16f") + _pictures([EQUIRECT], "hdr"),
        heading=pi / 2,
        world=UNREAL,
        roughness_at=roughness.unreal,
    ),
    "godot": Target(
        "Godot",
        4,
        MIRRORED,
        _pictures([EQUIRECT, "hstrip", "vstrip", "2x3", "3x2"], "hdr exr png jpg tga")
        + _container("dds", _ALL_ENCODINGS),
        heading=-pi / 2,
    ),
    "bevy": Target(
        "Bevy",
        5,
        HALF_TURNED,
        _container("ktx2", _ALL_ENCODINGS),
        roughness_at=roughness.bevy,
        usual_pictures=FileKind("png", "vstrip"),
    ),
    "quake": _quake_heir("Quake, GoldSrc", 6, loads=(_TGA_FACES,)),
    "source": _quake_heir(
        "Source", 7, loads=(FileKind("vtf"),), usual_pictures=_TGA_FACES, prefers_pictures=True
    ),
    "opengl": Target(
        "OpenGL",
        8,
        MIRRORED,
        _pictures([FACES], "png jpg tga hdr exr")
        + _container("dds", _ALL_ENCODINGS)
        + _container("ktx2", _ALL_ENCODINGS),
        OPENGL,
        ktx2_frame=HALF_TURNED,
    ),
    "minecraft": Target(
        "Minecraft", 9, NATIVE, _pictures([FACES], "png"), MINECRAFT, usual_name="panorama"
    ),
    "blender": Target(
        "Blender", 10, HALF_TURNED, _pictures([EQUIRECT], "exr hdr png jpg tga"), world=BLENDER
    ),
    "filament": Target(
        "Filament", 11, MIRRORED, (FileKind("ktx"),), roughness_at=roughness.filament
    ),
    "playcanvas": Target(
        "PlayCanvas",
        12,
        NATIVE,
        _container("dds", "rgba16f rgba32f") + _pictures([FACES], "png jpg"),
        heading=-pi / 2,
        power_of_two_formats=("dds",),
    ),
    "roblox": Target("Roblox", 14, ROBLOX, _pictures([FACES], "png jpg tga"), QUAKE_NAMES),
    "model-viewer": Target("model-viewer", 13, NATIVE, _pictures([EQUIRECT], "hdr ultrahdr jpg")),
}
