"""What reading a sky gives: a cube or a panorama, and what was found out on the way."""

from dataclasses import dataclass, fields, replace
from pathlib import Path
from typing import NamedTuple

from ...cubemap import Cubemap, CubemapError
from ...cubemap.arrays import Floats
from ...cubemap.frames import NATIVE, Frame
from ...cubemap.layouts import equirect
from ...cubemap.layouts.projections import PROJECTIONS

# For display a small panorama gets finer faces than its own, which keeps it from going soft.
_SMALL_FACE = 1024


@dataclass(frozen=True)
class Seam:
    """How well two faces join."""

    faces: tuple[str, str]
    # About 1 for a true join; see cubemap/mending/seams.py.
    misfit: float
    joins: bool


class Choice(NamedTuple):
    """A layout that a picture could have, and the small panorama that it would then give."""

    layout: str
    thumbnail: Floats


class UnknownLayoutError(CubemapError):
    def __init__(self, message: str, choices: tuple[Choice, ...]) -> None:
        super().__init__(message)
        self.choices = choices


@dataclass(frozen=True, kw_only=True)
class _Facts:
    """What is known of a sky's files, whether it is a cube or a panorama."""

    # What is amiss.
    warnings: tuple[str, ...] = ()
    is_8bit: bool = False
    # Where its layout is a guess.
    choices: tuple[Choice, ...] = ()
    # Whether Blender, given the same file, would show the same.
    is_plain_panorama: bool = False
    # The files on disk that were read for it.
    files: frozenset[Path] = frozenset()


@dataclass(frozen=True)
class Sky(_Facts):
    """A cubemap, and how its files held it."""

    cubemap: Cubemap
    # What was decided.
    findings: tuple[str, ...]
    layout: str = ""
    # The size of a face as it is stored, before any scaling.
    stored_size: int = 0
    # How the files' cube lies, and where each of its faces +X -X +Y -Y +Z -Z came from.
    frame: Frame = NATIVE
    origins: tuple[str | None, ...] = ()
    seams: tuple[Seam, ...] = ()
    # The opacity, in each channel. The cubemap is multiplied by it.
    alpha: Cubemap | None = None
    # Whether it is a container's cube, and nothing tells whose axes it has.
    is_engine_assumed: bool = False

    @property
    def natural_size(self) -> int:
        return self.cubemap.size

    @property
    def summary(self) -> str:
        return "; ".join(self.findings)

    def resampled(self, size: int | None = None, display_limit: int | None = None) -> "Sky":
        """The sky with faces of `size`, or else of its own size up to `display_limit`."""
        own = self.cubemap.size
        size = size or min(own, display_limit or own)
        alpha = self.alpha and self.alpha.resized(size)
        return replace(self, cubemap=self.cubemap.resized(size), alpha=alpha)


@dataclass(frozen=True)
class Panorama(_Facts):
    """A picture in some projection that has not been resampled into faces yet."""

    picture: Floats
    alpha: Floats | None
    heading: float
    layout: str
    findings: tuple[str, ...]

    @property
    def natural_size(self) -> int:
        if self.layout in PROJECTIONS:
            return PROJECTIONS[self.layout].face_size(self.picture)
        return equirect.natural_face_size(self.picture.shape[1])

    def resampled(self, size: int | None = None, display_limit: int | None = None) -> Sky:
        """The sky with faces of `size`, or else of the size that suits the picture."""
        suitable = natural = self.natural_size
        if display_limit:
            suitable = min(max(natural, min(2 * natural, _SMALL_FACE)), display_limit)
        size, projection = size or suitable, PROJECTIONS.get(self.layout)
        to_cubemap = projection.to_cubemap if projection else equirect.to_cubemap
        opacity = None if self.alpha is None else to_cubemap(self.alpha.copy(), size, self.heading)
        cubemap, alpha = to_cubemap(self.picture, size, self.heading), unless_opaque(opacity)
        facts = {fact.name: getattr(self, fact.name) for fact in fields(_Facts)}
        return Sky(cubemap, self.findings, self.layout, natural, alpha=alpha, **facts)


def unless_opaque(alpha: Cubemap | None) -> Cubemap | None:
    """Many crosses and discs are clear only where they hold no sky."""
    return alpha if alpha and (alpha.faces < 0.99).mean() > 1e-4 else None
