"""What a user can say about how a sky's files are to be read."""

from pathlib import Path
from typing import NamedTuple


class FaceEdit(NamedTuple):
    """A change to one face, made after the edge solver's."""

    path: Path | None = None
    quarter_turns: int = 0  # anticlockwise
    is_flipped: bool = False


class ImportOptions(NamedTuple):
    """The user's choices. None leaves one to be found out from the files."""

    target: str | None = None
    layout: str | None = None
    rgbm: str | None = None
    mends: bool = True
    edits: tuple[FaceEdit, ...] = 6 * (FaceEdit(),)
    # "keep" takes a fourth channel for opacity, and "ignore" leaves it out.
    alpha: str | None = None
