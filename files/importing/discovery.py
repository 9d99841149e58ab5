"""Which files make up the sky that someone has pointed at."""

from pathlib import Path

from ...cubemap import CubemapError
from ...cubemap.errors import about
from ...cubemap.layouts.naming import FEWEST_FACES, FaceFiles, Family, find_faces
from ..formats import SKY_SUFFIXES


def pictures_in(folder: Path) -> list[str]:
    with about(folder):
        files = (path for path in folder.iterdir() if path.suffix.lower() in SKY_SUFFIXES)
        # macOS leaves "._name" beside each file that it copies.
        return sorted(path.name for path in files if path.name[0] != "." and path.is_file())


def faces_beside(path: Path, preferred: Family | None) -> FaceFiles | None:
    found = find_faces(path.name, pictures_in(path.parent), preferred)
    return found if found and found.present >= FEWEST_FACES else None


def skies_in(folder: Path) -> list[Path]:
    """One file of each sky, the likeliest first: sets of faces, then single files by size."""
    names = pictures_in(folder)
    if not names:
        raise CubemapError(f"No pictures in the folder: {folder}")
    ranks: dict[Path, tuple[int, int]] = {}
    taken: set[str | None] = set()
    for name in (name for name in names if name not in taken):
        found = find_faces(name, names)
        members = found.names if found and found.present >= FEWEST_FACES else ()
        taken.update(members)
        if members:
            ranks[folder / name] = sum(member is not None for member in members), 0
        else:
            ranks[folder / name] = 0, (folder / name).stat().st_size
    return sorted(ranks, key=ranks.__getitem__, reverse=True)
