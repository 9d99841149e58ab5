"""The eight ways in which a file can store a picture's rows and columns."""

from typing import NamedTuple

from numpy.typing import NDArray


class Orientation(NamedTuple):
    """The steps, in this order, that put a stored picture upright."""

    transposes: bool = False
    flips_rows: bool = False
    flips_columns: bool = False

    def upright(self, pixels: NDArray) -> NDArray:
        turned = pixels.swapaxes(0, 1) if self.transposes else pixels
        return turned[:: -1 if self.flips_rows else 1, :: -1 if self.flips_columns else 1]


UPRIGHT = Orientation()
# By the value of TIFF's and EXIF's Orientation tag.
BY_EXIF = {
    2: Orientation(flips_columns=True),
    3: Orientation(flips_rows=True, flips_columns=True),
    4: Orientation(flips_rows=True),
    5: Orientation(transposes=True),
    6: Orientation(transposes=True, flips_columns=True),
    7: Orientation(transposes=True, flips_rows=True, flips_columns=True),
    8: Orientation(transposes=True, flips_rows=True),
}
