"""Which files make up the sky that someone has pointed at."""

from collections.abc import Iterable
from functools import cache
from pathlib import Path

from ...cubemap.layouts.naming import FEWEST_FACES, FaceFiles, FaceFinder, Family
from ..formats import SKY_SUFFIXES
from .entries import Entry, Folder
from .side_files import base_picture, parts_of


def faces_beside(entry: Entry, preferred: Family | None = None) -> FaceFiles | None:
    """Returns the set of faces that a file belongs to, if it does."""
    if entry.suffix in SKY_SUFFIXES:
        finder = entry.folder.faces
    else:
        finder = FaceFinder(entry.folder.with_suffixes({*SKY_SUFFIXES, entry.suffix}))
    found = finder.find(entry.name, preferred)
    return found if found and found.present >= FEWEST_FACES else None


def skies_in(folders: Iterable[Folder]) -> list[Entry]:
    """Returns one file of each sky, the likeliest first: sets of faces, then others by size."""
    ranks: dict[Entry, tuple[int, int]] = {}
    for folder in folders:
        taken: set[str | None] = set()
        for name in folder.with_suffixes(SKY_SUFFIXES):
            entry = Entry(folder, name)
            if name in taken or base_picture(entry):
                continue
            if found := faces_beside(entry):
                taken.update(found.names)
                # Source's materials say which of two sets of textures is the sky.
                material = folder.find(f"{entry.stem}.vmt") if entry.suffix == ".vtf" else None
                ranks[material or entry] = found.present, material is not None
            else:
                ranks[entry] = 0, entry.size
    return sorted(ranks, key=ranks.__getitem__, reverse=True)


def likely_files(paths: Iterable[Path]) -> set[Path]:
    """Returns the files that opening these paths will read, as far as their names tell."""
    folder_at = cache(Folder)
    files: set[Path] = set()
    for path in paths:
        own = [Entry(folder_at(path.parent), path.name)] if path.is_file() else []
        for entry in skies_in([Folder(path)])[:1] if path.is_dir() else own:
            found = faces_beside(entry)
            names = filter(None, found.names) if found else [entry.name]
            files.update(part.file for name in names for part in parts_of(entry.sibling(name)))
    return files
