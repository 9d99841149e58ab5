"""`scene.cubemap_studio.sky_reading`: overriding what was found out about the sky's files."""

import bpy

from ..blender_types import required
from ..files.importing.options import FaceEdit, ImportOptions
from ..files.paths import real_path
from . import shown
from .common import READ_LAYOUT_ITEMS, TARGET_ITEMS, chosen
from .properties import HasProperties, group

# The names of the six faces' settings.
FACE_KEYS = ("px", "nx", "py", "ny", "pz", "nz")


class FaceSettings(HasProperties, bpy.types.PropertyGroup):
    path = shown.file_path("File", "Another picture for this face")
    turn = shown.keyless_choice(
        "Turn",
        "Turn this face anticlockwise",
        *((str(90 * turns), f"{90 * turns}°", "", turns) for turns in range(4)),
    )
    flip = shown.keyless_flag("Flip", "Mirror this face left to right")

    def edit(self) -> FaceEdit:
        path = real_path(self.path, required(self.id_data).library) if self.path else None
        return FaceEdit(path, int(self.turn) // 90, self.flip)


class ImportSettings(HasProperties, bpy.types.PropertyGroup):
    target = shown.keyless_choice(
        "Made For",
        "The engine that the files were made for, which decides their heading",
        ("AUTO", "Automatic", "By the files' names, or else as three.js", 1000),
        *TARGET_ITEMS,
        default="AUTO",
    )
    file_layout = shown.keyless_choice(
        "Layout",
        "How the faces are arranged",
        ("AUTO", "Automatic", "By the picture's shape and its edges", 0),
        *READ_LAYOUT_ITEMS,
    )
    rgbm = shown.keyless_choice(
        "RGBM",
        "Read the fourth channel of 8-bit files as a multiplier of brightness",
        ("OFF", "Automatic", "Only where the data or the name tells", 0),
        ("UNITY", "Unity", "A range of 5, with gamma 2.2", 1),
        ("THREEJS", "three.js", "A range of 16, linear", 2),
        ("FILAMENT", "Filament", "A range of 16, squared", 3),
        ("RANGE6", "Range 6", "A range of 6, with gamma 2.2", 4),
        ("PLAYCANVAS", "PlayCanvas", "A range of 8, squared", 5),
        ("RGBD", "RGBD", "Babylon.js' way, in which the fourth channel divides", 6),
        ("RGBP", "RGBP", "As in PlayCanvas' lighting atlas: less alpha is brighter", 7),
        ("RGBE", "RGBE", "The fourth channel is an exponent, as in .hdr files", 8),
        ("RGB32F", "RGB32F", "Filament's three floats in four bytes", 9),
    )
    alpha = shown.keyless_choice(
        "Alpha",
        "Whether the fourth channel is opacity",
        ("AUTO", "Automatic", "In PNG, WebP, EXR and KTX2, and where a TIFF says so", 0),
        ("KEEP", "Keep", "It is: the sky shows over black, and converting keeps it", 1),
        ("IGNORE", "Ignore", "It is not, and is left out", 2),
    )
    mend = shown.keyless_flag(
        "Mend Faces", "Swap and turn faces where that makes their edges join", default=True
    )
    px, nx, py, ny, pz, nz = (group(FaceSettings) for _ in FACE_KEYS)

    @property
    def faces(self) -> list[FaceSettings]:
        return [getattr(self, key) for key in FACE_KEYS]

    def import_options(self) -> ImportOptions:
        choices = chosen(self.target), chosen(self.file_layout), chosen(self.rgbm)
        edits = tuple(face.edit() for face in self.faces)
        return ImportOptions(*choices, self.mend, edits, chosen(self.alpha))

    def reset(self, target: str | None = None, layout: str | None = None) -> None:
        """Sets the target and the layout, and all else back to its default."""
        for name in ("rgbm", "alpha", "mend", *FACE_KEYS):
            self.property_unset(name)
        self.target = (target or "auto").upper()
        self.file_layout = (layout or "auto").upper()
