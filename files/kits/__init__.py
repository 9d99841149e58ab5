"""Engine kits: the files that each target needs for its sky and its lighting, and no others."""

from functools import partial

from ...cubemap.layouts.grids import EQUIRECT, FACES
from ...cubemap.targets import FileKind
from . import godot, probes, scripts, sun, unity, web
from .kit import Kit, Lighting

_FIGURES = probes.as_json, sun.as_json
_GAIN_MAP = FileKind("ultrahdr", EQUIRECT)
_HALF_DDS = FileKind("dds", encoding="rgba16f")
# For an engine that gets a sun lamp, and lights with a second sky that lacks the sun.
_lamp_kit = partial(Kit, has_lamp=True, takes_second_sky=True)
# For one that gets a sun lamp, and our own lighting maps.
_filtered_kit = partial(Kit, has_lamp=True, needs_power_of_two=True)

KITS = {
    "threejs": _lamp_kit(
        FileKind("hdr", FACES),
        (web.module("threejs"), *_FIGURES),
        needs_power_of_two=True,
        compact_kind=_GAIN_MAP,
        has_ground=True,
        ground_kind=FileKind("hdr", EQUIRECT),
    ),
    "babylon": _lamp_kit(FileKind("env"), (web.module("babylon"), *_FIGURES), has_ground=True),
    "unity": _lamp_kit(
        FileKind("exr", "hstrip"), (unity.assets, *_FIGURES), needs_power_of_two=True
    ),
    "unreal": _lamp_kit(_HALF_DDS, (scripts.unreal, *_FIGURES), needs_power_of_two=True),
    "godot": Kit(
        FileKind("exr", EQUIRECT),
        (godot.environment, godot.probe_scene, godot.sun_scene, sun.as_json),
        compact_kind=FileKind("dds", encoding="bc6h"),
        has_lamp=True,
        has_ground=True,
    ),
    "bevy": _filtered_kit(
        FileKind("ktx2", encoding="rgb9e5"),
        (scripts.bevy, *_FIGURES),
        Lighting.SPECULAR | Lighting.DIFFUSE,
    ),
    "quake": Kit(FileKind("tga", FACES), _FIGURES, needs_power_of_two=True),
    "source": Kit(FileKind("vtf"), _FIGURES),
    "opengl": Kit(FileKind("ktx2", encoding="rgba16f"), _FIGURES, Lighting.ALL),
    "minecraft": Kit(FileKind("png", FACES), _FIGURES, can_have_lamp=False),
    "roblox": Kit(FileKind("png", FACES), (scripts.roblox, *_FIGURES), can_have_lamp=False),
    "blender": Kit(FileKind("exr", EQUIRECT), _FIGURES, takes_second_sky=True),
    "filament": _filtered_kit(
        FileKind("ktx"), (web.module("filament"), *_FIGURES), Lighting.SPECULAR
    ),
    "playcanvas": _lamp_kit(_HALF_DDS, (web.module("playcanvas"), *_FIGURES), has_ground=True),
    "model-viewer": Kit(
        FileKind("hdr", EQUIRECT),
        (web.module("model_viewer"), *_FIGURES),
        compact_kind=_GAIN_MAP,
        has_ground=True,
        can_have_lamp=False,
        takes_second_sky=True,
    ),
}
