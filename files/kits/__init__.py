"""Engine kits: the files that each target needs for its sky and its lighting, and no others."""

from ...cubemap.layouts.grids import EQUIRECT, FACES
from ...cubemap.targets import FileKind
from . import bevy, godot, probes, unity, web
from .kit import Kit, Lighting

_PROBE = probes.as_json

KITS = {
    "threejs": Kit(FileKind("hdr", FACES), (web.threejs, _PROBE), needs_power_of_two=True),
    "babylon": Kit(FileKind("env"), (web.babylon, _PROBE)),
    "unity": Kit(FileKind("exr", "hstrip"), (unity.meta, _PROBE), needs_power_of_two=True),
    "unreal": Kit(FileKind("dds", encoding="rgba16f"), (_PROBE,), needs_power_of_two=True),
    "godot": Kit(FileKind("exr", EQUIRECT), (godot.environment, godot.probe_scene)),
    "bevy": Kit(
        FileKind("ktx2", encoding="rgb9e5"),
        (bevy.snippet, _PROBE),
        Lighting.SPECULAR | Lighting.DIFFUSE,
        needs_power_of_two=True,
    ),
    "quake": Kit(FileKind("tga", FACES), (_PROBE,), needs_power_of_two=True),
    "source": Kit(FileKind("vtf"), (_PROBE,)),
    "opengl": Kit(FileKind("ktx2", encoding="rgba16f"), (_PROBE,), Lighting.ALL),
    "minecraft": Kit(FileKind("png", FACES), (_PROBE,)),
    "blender": Kit(FileKind("exr", EQUIRECT), (_PROBE,)),
    "filament": Kit(
        FileKind("ktx"), (web.filament, _PROBE), Lighting.SPECULAR, needs_power_of_two=True
    ),
    "playcanvas": Kit(FileKind("dds", encoding="rgba16f"), (web.playcanvas, _PROBE)),
}
