"""What a kit is made of."""

import json
from collections.abc import Callable, Sequence
from enum import Flag
from pathlib import Path
from typing import NamedTuple
from urllib.parse import quote

from ...cubemap.frames import Frame
from ...cubemap.targets import FileKind
from ..exporting.options import ProbePlacement


class Lighting(Flag):
    NONE = 0
    SPECULAR = 1
    DIFFUSE = 2
    HARMONICS = 4
    ALL = 7


class KitFiles(NamedTuple):
    """The names of a kit's textures, which its side files refer to."""

    folder: Path
    stem: str
    sky: Sequence[str]
    specular: str
    diffuse: str
    world: Frame
    probe: ProbePlacement | None


# Returns texts by their file names.
SideFiles = Callable[[KitFiles], dict[str, str]]


class Kit(NamedTuple):
    kind: FileKind
    side_files: tuple[SideFiles, ...]
    # The maps that the engine does not make for itself.
    lighting: Lighting = Lighting.NONE
    needs_power_of_two: bool = False

    def texts(self, files: KitFiles) -> dict[str, str]:
        return {name: text for make in self.side_files for name, text in make(files).items()}


def url_beside_script(name: str) -> str:
    """JavaScript for the address of a file. Whatever its name holds stays text."""
    return f"new URL({json.dumps('./' + quote(name))}, import.meta.url).href"
