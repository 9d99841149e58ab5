"""What a kit is made of."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from enum import Flag
from pathlib import Path
from typing import NamedTuple

from ...cubemap import Cubemap
from ...cubemap.frames import Frame
from ...cubemap.targets import FileKind
from ..exporting.options import Ground, ProbePlacement, SunLamp

_LONGEST_SIDE_FILE = 1 << 22


class Lighting(Flag):
    NONE = 0
    SPECULAR = 1
    DIFFUSE = 2
    HARMONICS = 4
    ALL = 7


class Kept(str):
    """The text of a side file that is there, with all the user's settings still in it."""


class KitFiles(NamedTuple):
    """The names of a kit's textures, which its side files refer to."""

    folder: Path
    stem: str
    sky: Sequence[str]
    specular: str
    diffuse: str
    world: Frame
    probe: ProbePlacement | None
    # The textures to light with, which are the sky's own unless they are smaller or lack the sun.
    light: Sequence[str]
    # Whether a sun lamp was asked for, and the one that was found.
    wants_sun: bool
    sun: SunLamp | None
    ground: Ground | None
    # What lights the scene, without any sun; or None while only the names are asked for.
    lighting: Cubemap | None
    is_8bit: bool


def existing_text(path: Path) -> str:
    """Returns the text of a side file that is there, with any settings of the user's."""
    with suppress(OSError), path.open("rb") as file:
        content = file.read(_LONGEST_SIDE_FILE + 1)
        if len(content) <= _LONGEST_SIDE_FILE:
            return content.decode(errors="surrogateescape")
    return ""


# Returns texts by their file names.
SideFiles = Callable[[KitFiles], dict[str, str]]


class Kit(NamedTuple):
    kind: FileKind
    side_files: tuple[SideFiles, ...]
    # The maps that the engine does not make for itself.
    lighting: Lighting = Lighting.NONE
    needs_power_of_two: bool = False
    # The smallest files that the engine's own loaders take, if those are others.
    compact_kind: FileKind | None = None
    # Whether its code makes a sun lamp, and switches a ground on.
    has_lamp: bool = False
    has_ground: bool = False
    can_have_lamp: bool = True
    # The kind that it needs for a ground, if that is another.
    ground_kind: FileKind | None = None
    # Whether it lights with a second sky of the same kind, when that differs from the background.
    takes_second_sky: bool = False
