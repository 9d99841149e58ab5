"""What reading a sky gives: a cube or a panorama, and what was found out on the way."""

from dataclasses import dataclass, replace

from ...cubemap import Cubemap
from ...cubemap.arrays import Floats
from ...cubemap.frames import NATIVE, Frame
from ...cubemap.layouts import equirect
from ...cubemap.layouts.grids import EQUIRECT

# For display a small panorama gets finer faces than its own, which keeps it from going soft.
_SMALL_FACE = 1024


@dataclass(frozen=True)
class Seam:
    """How well two faces join."""

    faces: tuple[str, str]
    # About 1 for a true join; see cubemap/mending/seams.py.
    misfit: float
    joins: bool


@dataclass(frozen=True)
class Sky:
    """A cubemap, and how its files held it."""

    cubemap: Cubemap
    # What was decided, and what is amiss.
    findings: tuple[str, ...]
    warnings: tuple[str, ...] = ()
    layout: str = ""
    # The size of a face as it is stored, before any scaling.
    stored_size: int = 0
    # How the files' cube lies, and where each of its faces +X -X +Y -Y +Z -Z came from.
    frame: Frame = NATIVE
    origins: tuple[str | None, ...] = ()
    seams: tuple[Seam, ...] = ()

    @property
    def summary(self) -> str:
        return "; ".join(self.findings)

    def resampled(self, size: int | None = None, display_limit: int | None = None) -> "Sky":
        """The sky with faces of `size`, or else of its own size up to `display_limit`."""
        own = self.cubemap.size
        return replace(self, cubemap=self.cubemap.resized(size or min(own, display_limit or own)))


@dataclass(frozen=True)
class Panorama:
    """An equirectangular picture that has not been resampled into faces yet."""

    picture: Floats
    heading: float
    findings: tuple[str, ...]

    def resampled(self, size: int | None = None, display_limit: int | None = None) -> Sky:
        """The sky with faces of `size`, or else of the size that suits the picture."""
        suitable = natural = equirect.natural_face_size(self.picture.shape[1])
        if display_limit:
            suitable = min(max(natural, min(2 * natural, _SMALL_FACE)), display_limit)
        cubemap = equirect.to_cubemap(self.picture, size or suitable, self.heading)
        return Sky(cubemap, self.findings, layout=EQUIRECT, stored_size=natural)
