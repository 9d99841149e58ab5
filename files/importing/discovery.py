"""Which files make up the sky that someone has pointed at, and what the files beside them say."""

import re
from collections.abc import Iterable
from pathlib import PurePosixPath

from ...cubemap import CubemapError
from ...cubemap.containers import vtf
from ...cubemap.layouts.naming import FEWEST_FACES, FaceFiles, Family, find_faces
from ..formats import SKY_SUFFIXES
from .entries import Entry

# By Godot's "slices/arrangement".
_GODOT_GRIDS = ("vstrip", "2x3", "3x2", "hstrip")
_MOST_SIDE_FILES = 64


def _pictures_beside(entry: Entry, also: str = "") -> list[str]:
    suffixes = SKY_SUFFIXES | {also} if also else SKY_SUFFIXES
    return [name for name in entry.neighbours() if PurePosixPath(name).suffix.lower() in suffixes]


def faces_beside(entry: Entry, preferred: Family | None) -> FaceFiles | None:
    found = find_faces(entry.name, _pictures_beside(entry, entry.suffix), preferred)
    return found if found and found.present >= FEWEST_FACES else None


def skies_in(folders: Iterable[Entry]) -> list[Entry]:
    """One file of each sky, the likeliest first: sets of faces, then single files by size.

    Each of `folders` stands for the files beside it.
    """
    ranks: dict[Entry, tuple[int, int]] = {}
    for folder in folders:
        names = _pictures_beside(folder)
        taken: set[str | None] = set()
        for name in (name for name in names if name not in taken):
            found, entry = find_faces(name, names), folder.sibling(name)
            if found and found.present >= FEWEST_FACES:
                taken.update(found.names)
                ranks[entry] = found.present, 0
            else:
                ranks[entry] = 0, entry.size
    return sorted(ranks, key=ranks.__getitem__, reverse=True)


def texture_of_material(material: Entry) -> Entry:
    """The VTF file beside a VMT file that this names, and of those the float one."""
    textures, present = (
        vtf.textures_of(material.text()),
        {n.lower(): n for n in material.neighbours()},
    )
    named = [textures[key] for key in ("$hdrbasetexture", "$basetexture") if key in textures]
    for name in named:
        if found := present.get(name.lower().removesuffix(".vtf") + ".vtf"):
            return material.sibling(found)
    cause = (
        f'Its texture "{named[-1]}.vtf" is not beside it' if named else "It names no $basetexture"
    )
    raise CubemapError(f"{cause}: {material}")


def layout_in_side_file(entry: Entry) -> tuple[str, str] | None:
    """The layout that Godot or OptiFine has been told, and the name of the file that says so."""
    neighbours, stem = entry.neighbours(), PurePosixPath(entry.name).stem
    if (name := f"{entry.name}.import") in neighbours:
        found = re.search(
            r"(?m)^\s*slices/arrangement\s*=\s*([0-3])\s*$", entry.sibling(name).text()
        )
        return (_GODOT_GRIDS[int(found[1])], name) if found else None
    for name in [each for each in neighbours if each.endswith(".properties")][:_MOST_SIDE_FILES]:
        source = re.search(r"(?m)^\s*source\s*=(?:.*[/:])?\s*(.*\S)", entry.sibling(name).text())
        if source[1] == entry.name if source else name == f"{stem}.properties":
            return "3x2-optifine", name
    return None
