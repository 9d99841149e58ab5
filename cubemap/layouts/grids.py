"""Ways to lay the six faces out in one picture. Each row of the table both packs and unpacks."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple

from ..frames import HALF_TURNED, Frame

if TYPE_CHECKING:
    from ..arrays import Floats

FACE_NAMES = ("+X", "-X", "+Y", "-Y", "+Z", "-Z")

FACES = "faces"  # six pictures
EQUIRECT = "equirect"  # one panorama


class Grid(NamedTuple):
    """An arrangement of the six faces in rows and columns."""

    label: str
    number: int  # stored in .blend files
    # Rows from the top, parted by "/". A dot is an empty cell, and a tilde one that is not used.
    # A star turns a face by 180 degrees.
    cells: str
    # Set when only one program writes this grid, which then tells how its cube lies.
    frame: Frame | None = None

    @property
    def shape(self) -> tuple[int, int]:
        rows = self.cells.split("/")
        return len(rows), len(rows[0].split())

    def fits(self, height: int, width: int) -> bool:
        """Whether a picture has this shape. Published crosses are often a few pixels off."""
        rows, columns = self.shape
        cell_height, cell_width = height / rows, width / columns
        return cell_width >= 1 and abs(cell_height - cell_width) <= 0.02 * cell_width

    def pack(self, faces: "Floats") -> "Floats":
        import numpy as np

        (rows, columns), size = self.shape, faces.shape[1]
        picture = np.zeros((rows * size, columns * size, 3), np.float32)
        for face, cell in zip(faces, self.unpack(picture), strict=True):
            cell[:] = face
        return picture

    def unpack(self, picture: "Floats") -> Sequence["Floats"]:
        """Views of the six cells, without the pixels that straddle two of them."""
        cells = dict(self._named_cells(picture))
        return [cells[name] for name in FACE_NAMES]

    def unused(self, picture: "Floats") -> list["Floats"]:
        return [cell for name, cell in self._named_cells(picture) if name == "."]

    def cell(self, picture: "Floats", row: int, column: int) -> "Floats":
        (rows, columns), (height, width) = self.shape, picture.shape[:2]
        return picture[_span(row, rows, height), _span(column, columns, width)]

    def _named_cells(self, picture: "Floats") -> Iterator[tuple[str, "Floats"]]:
        for row, text in enumerate(self.cells.split("/")):
            for column, name in enumerate(text.split()):
                cell = self.cell(picture, row, column)
                yield name.rstrip("*"), cell[::-1, ::-1] if name.endswith("*") else cell


def _span(cell: int, cells: int, pixels: int) -> slice:
    return slice(-(-cell * pixels // cells), (cell + 1) * pixels // cells)


# Of the grids that share a shape, the more usual comes first.
GRIDS = {
    "hcross": Grid("Horizontal Cross", 2, ". +Y . . / -X +Z +X -Z / . -Y . ."),
    "vcross": Grid("Vertical Cross", 3, ". +Y . / -X +Z +X / . -Y . / . -Z* ."),
    "hstrip": Grid("Horizontal Strip", 4, "+X -X +Y -Y +Z -Z"),
    "vstrip": Grid("Vertical Strip", 5, "+X / -X / +Y / -Y / +Z / -Z"),
    "vcross-upright": Grid("Vertical Cross, -Z Upright", 6, ". +Y . / -X +Z +X / . -Y . / . -Z ."),
    "htee": Grid("Horizontal T", 7, "+Y . . . / +Z +X -Z -X / -Y . . ."),
    "3x2": Grid("3x2 Grid", 8, "+X -X +Y / -Y +Z -Z"),
    "2x3": Grid("2x3 Grid", 9, "+X -X / +Y -Y / +Z -Z"),
    "3x2-blender": Grid("3x2 Grid, Blender 2.7", 10, "-X -Z +X / -Y +Y +Z", HALF_TURNED),
    "3x2-optifine": Grid("3x2 Grid, OptiFine", 11, "-Y +Y -Z / -X +Z +X"),
    "hstrip-krpano": Grid("Horizontal Strip, krpano", 12, "-X +Z +X -Z +Y -Y"),
    "vstrip-krpano": Grid("Vertical Strip, krpano", 13, "-X / +Z / +X / -Z / +Y / -Y"),
}

_STRIP = "+X -X +Y -Y +Z -Z"
# These are only read.
LONG_STRIPS = {
    "hstrip-stereo": Grid("Stereo Strip", 14, _STRIP + 6 * " ~"),
    "vstrip-stereo": Grid("Vertical Stereo Strip", 15, (_STRIP + 6 * " ~").replace(" ", " / ")),
    "hstrip-padded": Grid("Padded Strip", 16, _STRIP + " . ."),
    "vstrip-padded": Grid("Vertical Padded Strip", 17, (_STRIP + " . .").replace(" ", " / ")),
}
READ_GRIDS = GRIDS | LONG_STRIPS
HALF_DOME, TOP_BOTTOM, SIDE_BY_SIDE = "half-dome", "stereo-top-bottom", "stereo-side-by-side"
ATLAS = "playcanvas-atlas"


class Layout(NamedTuple):
    label: str
    number: int  # stored in .blend files


LAYOUTS = {
    FACES: Layout("Six Files", 0),
    EQUIRECT: Layout("Equirectangular", 1),
    **{key: Layout(grid.label, grid.number) for key, grid in GRIDS.items()},
    # The rows of projections.py.
    "eac": Layout("Equi-angular Cubemap", 18),
    "octahedral": Layout("Octahedral, Equal-area", 19),
    "octahedral-linear": Layout("Octahedral, Linear", 20),
    "mirror-ball": Layout("Mirror Ball", 21),
    "angular": Layout("Angular Probe", 22),
    "fisheye": Layout("Fisheye Dome", 23),
    HALF_DOME: Layout("Half Dome", 24),
}
READ_LAYOUTS = {
    **LAYOUTS,
    **{key: Layout(grid.label, grid.number) for key, grid in LONG_STRIPS.items()},
    TOP_BOTTOM: Layout("Stereo Panorama, Top and Bottom", 25),
    SIDE_BY_SIDE: Layout("Stereo Panorama, Side by Side", 26),
    ATLAS: Layout("PlayCanvas Lighting Atlas", 27),
}
