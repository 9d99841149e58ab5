"""What a user can say about the files to write."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

from ...cubemap.targets import DEFAULT_TARGET
from ..staging import Overwrite, safe_name

DEFAULT_NAME = "cubemap"


class ProbePlacement(NamedTuple):
    """Where a probe stands in Blender's world, and how far it reaches."""

    name: str
    position: Sequence[float]
    # Its own x, y and z, as unit vectors.
    axes: Sequence[Sequence[float]]
    # The whole widths along those.
    size: Sequence[float]
    is_box: bool
    blend_distance: float
    # The widths of the volume that reflections are projected onto, if they are.
    projection_size: Sequence[float] | None


class SunLamp(NamedTuple):
    """A directional lamp in place of a sky's sun."""

    # Towards it, in Blender's axes.
    direction: Sequence[float]
    # On a surface that faces it, in the sky's units.
    irradiance: Sequence[float]
    # The sky round it, which takes its place in the lighting.
    fill: Sequence[float] = (1e30, 1e30, 1e30)
    # How much of a floor's light is its, and so how dark its shadows are there.
    share_on_floor: float = 0.5


class Ground(NamedTuple):
    """The floor that a sky's lower half is projected onto."""

    # Of the camera that took the sky.
    height: float
    radius: float


class ByteSource(NamedTuple):
    """The files of an 8-bit sky, which a kit is not to outgrow."""

    is_lossy: bool
    # In bytes, or 0 for a sky that has no files.
    weight: int


@dataclass(frozen=True)
class ExportOptions:
    """The user's choices, in the command line's words. None leaves one to the target."""

    folder: Path
    name: str = DEFAULT_NAME
    target: str = DEFAULT_TARGET
    layout: str | None = None
    format: str | None = None
    overwrite: Overwrite = False
    encoding: str | None = None
    zstandard: bool = False
    dither: bool = False
    # Whether to add a specular chain, a diffuse cube and spherical harmonics.
    prefilter: bool = False
    # Whether to write just what the target needs for its sky and its lighting.
    kit: bool = False
    # Whether to make a kit as small as the engine allows.
    compact: bool = False
    # Whether to take the sun out of the lighting, and to describe a lamp in its place.
    sun: bool = False
    # The lamp for a sky whose own sun cannot be measured.
    own_sun: SunLamp | None = None
    ground: Ground | None = None
    # For a kit that is baked from a probe.
    probe: ProbePlacement | None = None
    # Whether the map is a layer, whose alpha the files are to hold.
    transparent: bool = False
    # Set once the sky is known to have 8 bits, and to need no more.
    source: ByteSource | None = None
    # Set once the sky is known to light with something else than it shows.
    has_own_light: bool = False
    # The flags of choices that were made in a panel, and that its kit has set aside.
    overruled: tuple[str, ...] = ()

    @property
    def chosen(self) -> tuple[str, ...]:
        """The flags of the choices that some kinds of file do not take."""
        flags = ("encoding", "zstandard", "dither", "prefilter", "compact", "sun", "ground")
        return tuple(flag for flag in flags if getattr(self, flag))

    def with_suffix(self, suffix: str) -> "ExportOptions":
        return replace(self, name=suffixed(self.name, suffix))


def suffixed(name: str, suffix: str) -> str:
    return f"{safe_name(name) or DEFAULT_NAME}_{suffix}"
