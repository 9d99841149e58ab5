"""What a user can say about a sky's files, and what opening them found."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from ..cubemap.frames import NATIVE, Frame

if TYPE_CHECKING:
    from ..cubemap import Cubemap


class FaceEdit(NamedTuple):
    """Applied to a face after the edge solver has had its say."""

    path: Path | None = None
    quarter_turns: int = 0  # anticlockwise
    is_flipped: bool = False


class Reading(NamedTuple):
    """None leaves a choice to be found out."""

    target: str | None = None
    layout: str | None = None
    rgbm: str | None = None
    mends: bool = True
    edits: tuple[FaceEdit, ...] = 6 * (FaceEdit(),)


@dataclass(frozen=True)
class Seam:
    faces: tuple[str, str]
    # About 1 for a true join; see cubemap/seams.py.
    misfit: float
    joins: bool


@dataclass(frozen=True)
class Sky:
    cubemap: "Cubemap"
    # What was decided, and what is amiss.
    findings: tuple[str, ...]
    warnings: tuple[str, ...] = ()
    layout: str = ""
    # Of a face as it is stored, before any scaling.
    stored_size: int = 0
    # How the files' cube lies, and where each of its faces +X -X +Y -Y +Z -Z came from.
    frame: Frame = NATIVE
    origins: tuple[str | None, ...] = ()
    seams: tuple[Seam, ...] = ()

    @property
    def summary(self) -> str:
        return "; ".join(self.findings)
