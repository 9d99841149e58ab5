"""`scene.cubemap_studio.bake`"""

import bpy

from ..cubemap.limits import LARGEST_LIGHTMAP, MAX_FACE_SIZE
from .common import automatic_switch, face_size
from .export import ExportSettings
from .properties import choice, count, distance, factor, flag, text

_USUAL_NAME = "cubemap"


class BakeSettings(ExportSettings, bpy.types.PropertyGroup):
    origin = choice(
        "From",
        "The point that the six faces are seen from",
        ("CURSOR", "3D Cursor", "From the 3D cursor", "CURSOR", 0),
        ("OBJECT", "Active Object", "From its origin, leaving it out", "OBJECT_DATA", 1),
        ("CAMERA", "Camera", "From where the camera stands", "CAMERA_DATA", 2),
        ("SELECTED", "Selected Probes", "One map for each", "RESTRICT_SELECT_OFF", 3),
        ("PROBES", "All Probes", "One map for each", "LIGHTPROBE_SPHERE", 4),
    )
    engine = choice(
        "Renderer",
        "What renders the faces",
        ("SCENE", "Scene's", "The scene's own render engine", 0),
        ("CYCLES", "Cycles", "Path tracing: the faces join exactly", 1),
        ("EEVEE", "EEVEE", "Fast, but screen-space effects can differ between faces", 2),
        ("WORKBENCH", "Workbench", "The look of Solid mode, without a sky", 3),
        ("PREVIEW", "Preview", "The add-on's own real-time look and sky, at once", 4),
    )
    as_shown = flag(
        "As in Viewport",
        "Give Cycles and EEVEE the viewport's sky, mirrors and glass, for this "
        "bake alone. Otherwise they render the World and the materials' nodes",
    )
    size = face_size(
        "Size", "A face's width. Engines like powers of two", default=512, min=4, soft_max=4096
    )
    samples = count(
        "Samples", "Samples for each pixel; 0 uses the scene's number", default=32, soft_max=4096
    )
    supersampling = count(
        "Samples",
        "Samples for each pixel of a Preview bake. 4 or more give smooth edges. "
        "At 0, a scene with shadows or traced reflections takes 16, and any other 1",
        max=256,
    )
    clip_start = distance(
        "Clip Start",
        "Anything nearer is left out. Raise it to see out of a small enclosure. "
        "At 0 it suits the scene's size",
        min=0.0,
    )
    clip_end = distance(
        "Clip End", "Anything farther is left out. At 0 the bake sees the whole scene", min=0.0
    )
    overlap = factor(
        "Overlap",
        "Render each face this much wider and blend across the edges, to hide the "
        "seams of EEVEE's screen-space effects and of Cycles' denoiser",
        default=0.1,
        max=0.5,
    )
    bloom = factor(
        "Bloom", "The share of all light that spreads into a glow around its source", soft_max=0.3
    )
    is_sky_size_automatic = automatic_switch("sky_size", "Export the sky at its own size")
    sky_size = count("Sky Size", "The width of one face; 0 keeps the sky's own", max=MAX_FACE_SIZE)
    color = choice(
        "Color",
        "How light becomes 8-bit color. Float files always hold the light itself",
        ("LOOK", "Scene's Look", "As a render looks: view transform, look and exposure", 0),
        ("SRGB", "Plain sRGB", "For an engine that tone-maps by itself. Clips at 1", 1),
    )
    name = text("Name", "What the files' names begin with", default=_USUAL_NAME)
    with_scene = flag(
        "With Scene",
        "Add the scene as a .glb file, with its lamps and its camera, and a page "
        "or a Godot scene that runs it",
    )
    lightmap = flag(
        "Lightmap",
        "Bake the light of the sky, of area lamps and of all bounces onto what "
        "stands still, with Cycles",
        default=True,
    )
    lightmap_size = count(
        "Lightmap Size",
        "The lightmap's width in pixels. At 0 it follows from the scene",
        max=LARGEST_LIGHTMAP,
    )
    transparent = flag(
        "Transparent", "Leave the sky out, as alpha, for a layer to lay over other skies"
    )
    sky_kit = flag(
        "Engine Kit",
        "Have Export Sky write just the files that the target needs for its sky "
        "and its lighting, with the code or the resources that load them",
        default=True,
    )
    sun = flag(
        "Sun as Lamp",
        "Take the sun out of a kit's lighting, and add a lamp that casts shadows",
        default=True,
    )
    show_result = flag("Show as Sky", "Afterwards, make the new cubemap the viewport's sky")

    @property
    def name_of_sky(self) -> str:
        return "sky" if self.name == _USUAL_NAME else self.name

    def takes_sun_out(self, is_kit: bool) -> bool:
        """It is on at first, so it counts only where a kit can make up for it."""
        from ..files.kits import KITS

        return self.sun and is_kit and KITS[self.target.lower()].can_have_lamp
