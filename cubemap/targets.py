"""What each engine expects. A row serves for writing to that engine and for reading from it."""

from math import pi
from typing import NamedTuple

from . import frames, naming, roughness
from .layouts import EQUIRECT, FACES


class Target(NamedTuple):
    label: str
    number: int  # stored in .blend files
    frame: frames.Frame
    # What the engine loads by itself: "layout:formats" or "container:encodings". The very first
    # layout and format are the defaults.
    loads: str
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

    @property
    def offers(self) -> list[tuple[str, str]]:
        groups = (group.split(":") for group in self.loads.split())
        return [(a, b) for kinds, ways in groups for a in kinds.split(",") for b in ways.split(",")]


DEFAULT_TARGET = "threejs"

_ANY_TEXELS = "srgb8,rgba16f,rgba32f,rgb9e5"

TARGETS = {
    "threejs": Target(
        "three.js",
        0,
        frames.NATIVE,
        f"{FACES},{EQUIRECT}:png,jpg,hdr,exr ktx2:{_ANY_TEXELS} dds:srgb8",
    ),
    "babylon": Target(
        "Babylon.js",
        1,
        frames.NATIVE,
        f"{FACES}:jpg,png {EQUIRECT}:hdr,png,jpg dds:srgb8,rgba16f,rgba32f",
        heading=-pi / 2,
        world=frames.NATIVE,
        roughness_at=roughness.babylon,
    ),
    "unity": Target(
        "Unity",
        2,
        frames.NATIVE,
        f"{FACES},hcross,hstrip,vstrip,{EQUIRECT}:png,jpg,tga,exr,hdr dds:srgb8,rgba16f",
        naming.UNITY,
        heading=pi,
        world=frames.NATIVE,
        roughness_at=roughness.unity,
    ),
    "unreal": Target(
        "Unreal",
        3,
        frames.UNREAL,
        f"dds:srgb8,rgba16f {EQUIRECT}:hdr",
        heading=pi / 2,
        world=frames.UNREAL,
        roughness_at=roughness.unreal,
    ),
    "godot": Target(
        "Godot",
        4,
        frames.MIRRORED,
        f"{EQUIRECT},hstrip,vstrip,2x3,3x2:hdr,exr,png,jpg,tga dds:{_ANY_TEXELS}",
        heading=-pi / 2,
    ),
    "bevy": Target("Bevy", 5, frames.HALF_TURNED, f"ktx2:{_ANY_TEXELS} vstrip:png"),
    "quake": Target(
        "Quake, GoldSrc",
        6,
        frames.QUAKE,
        f"{FACES}:tga",
        naming.QUAKE_NAMES,
        "",
        world=frames.BLENDER,
    ),
    "source": Target(
        "Source", 7, frames.QUAKE, f"{FACES}:tga,png", naming.QUAKE_NAMES, "", world=frames.BLENDER
    ),
    "opengl": Target(
        "OpenGL",
        8,
        frames.MIRRORED,
        f"{FACES}:png,jpg,tga,hdr,exr dds,ktx2:{_ANY_TEXELS}",
        naming.OPENGL,
    ),
    "minecraft": Target(
        "Minecraft", 9, frames.NATIVE, f"{FACES}:png", naming.MINECRAFT, usual_name="panorama"
    ),
    "blender": Target(
        "Blender", 10, frames.HALF_TURNED, f"{EQUIRECT}:exr,hdr,png,jpg,tga", world=frames.BLENDER
    ),
}
