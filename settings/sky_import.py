"""`scene.cubemap_studio.sky_reading`: overriding what was found out about the sky's files."""

from typing import TYPE_CHECKING, Any

import bpy
from bpy.props import BoolProperty, EnumProperty, PointerProperty, StringProperty

from ..files.paths import real_path
from .common import LAYOUT_ITEMS, RELATIVE_PATH, TARGET_ITEMS, chosen, redraw

if TYPE_CHECKING:
    from ..files.reading import FaceEdit, Reading

# The names of the six faces' settings.
FACE_KEYS = ("px", "nx", "py", "ny", "pz", "nz")


class FaceSettings(bpy.types.PropertyGroup):
    path: StringProperty(
        name="File",
        description="Another picture for this face",
        subtype="FILE_PATH",
        options=RELATIVE_PATH,
        update=redraw,
    )
    turn: EnumProperty(
        name="Turn",
        description="Turn this face anticlockwise",
        items=[(str(90 * turns), f"{90 * turns}°", "", turns) for turns in range(4)],
        options=set(),
        update=redraw,
    )
    flip: BoolProperty(
        name="Flip", description="Mirror this face left to right", options=set(), update=redraw
    )

    def edit(self) -> "FaceEdit":
        from ..files.reading import FaceEdit

        path = real_path(self.path, self.id_data.library) if self.path else None
        return FaceEdit(path, int(self.turn) // 90, self.flip)


class ReadingSettings(bpy.types.PropertyGroup):
    target: EnumProperty(
        name="Made For",
        description="The engine that the files were made for, which decides their heading",
        items=[
            ("AUTO", "Automatic", "By the files' names, or else as three.js", 1000),
            *TARGET_ITEMS,
        ],
        default="AUTO",
        options=set(),
        update=redraw,
    )
    file_layout: EnumProperty(
        name="Layout",
        description="How the faces are arranged",
        items=[("AUTO", "Automatic", "By the picture's shape and its edges", 0), *LAYOUT_ITEMS],
        options=set(),
        update=redraw,
    )
    rgbm: EnumProperty(
        name="RGBM",
        description="Read the fourth channel of 8-bit files as a multiplier of brightness",
        items=[
            ("OFF", "Off", "Ignore the fourth channel", 0),
            ("UNITY", "Unity", "A range of 5, with gamma 2.2", 1),
            ("THREEJS", "three.js", "A range of 16, linear", 2),
            ("FILAMENT", "Filament", "A range of 16, squared", 3),
            ("RANGE6", "Range 6", "A range of 6, with gamma 2.2", 4),
        ],
        options=set(),
        update=redraw,
    )
    mend: BoolProperty(
        name="Mend Faces",
        description="Swap and turn faces where that makes their edges join",
        default=True,
        options=set(),
        update=redraw,
    )
    px: PointerProperty(type=FaceSettings)
    nx: PointerProperty(type=FaceSettings)
    py: PointerProperty(type=FaceSettings)
    ny: PointerProperty(type=FaceSettings)
    pz: PointerProperty(type=FaceSettings)
    nz: PointerProperty(type=FaceSettings)

    @property
    def faces(self) -> list[Any]:
        return [getattr(self, key) for key in FACE_KEYS]

    def reading(self) -> "Reading":
        from ..files.reading import Reading

        choices = chosen(self.target), chosen(self.file_layout), chosen(self.rgbm)
        return Reading(*choices, self.mend, tuple(face.edit() for face in self.faces))

    def reset(self, target: str | None = None, layout: str | None = None) -> None:
        """To these, and otherwise to the defaults."""
        for name in ("rgbm", "mend", *FACE_KEYS):
            self.property_unset(name)
        self.target = (target or "auto").upper()
        self.file_layout = (layout or "auto").upper()
