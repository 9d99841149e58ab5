"""The eight ways in which a file can store a picture's rows and columns."""

from typing import NamedTuple

from numpy.typing import NDArray


class Orientation(NamedTuple):
    """The steps, in this order, that put a stored picture upright."""

    transposes: bool = False
    flips_rows: bool = False
    flips_columns: bool = False

    @classmethod
    def of_exif(cls, value: int) -> "Orientation":
        """By the value of TIFF's and EXIF's Orientation tag."""
        return cls(value in (5, 6, 7, 8), value in (3, 4, 7, 8), value in (2, 3, 6, 7))

    def upright(self, pixels: NDArray) -> NDArray:
        turned = pixels.swapaxes(0, 1) if self.transposes else pixels
        return turned[:: -1 if self.flips_rows else 1, :: -1 if self.flips_columns else 1]


UPRIGHT = Orientation()
