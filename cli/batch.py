"""Converting many skies in one go."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import count
from os.path import commonprefix
from pathlib import Path

from ..cubemap import CubemapError
from ..cubemap.targets import TARGETS
from ..drawing.compression import FASTEST
from ..files.converting import Conversion
from ..files.exporting.options import ExportOptions
from ..files.exporting.output import Output
from ..files.importing.discovery import faces_beside, likely_files
from ..files.importing.entries import Entry
from ..files.importing.options import ImportOptions
from ..files.importing.reader import read_sky
from ..files.importing.sky import Panorama, Sky
from ..files.staging import safe_name
from .results import PartlyFailedError, listed

ASSUMED_ENGINE = "Read as three.js would show it; give --from if it was made for another engine"


def convert_many(
    inputs: Sequence[Path],
    files: ExportOptions,
    reading: ImportOptions,
    conversion_of: Callable[[Sky | Panorama, ExportOptions], Conversion],
    say: Callable[[str], object],
) -> list[str]:
    """Goes on past a bad sky. Each is named after its input, and after `files.name` if set."""
    Output.of(files)  # Choices that contradict each other would fail them all.
    failures: list[str] = []
    used_faces: set[Path] = set()
    names: set[str] = set()
    sources = frozenset(likely_files(inputs))  # Also those of the skies that come later.
    for path in (given for given in dict.fromkeys(inputs) if given not in used_faces):
        try:
            read = read_sky(path, reading)
            is_set = isinstance(read, Sky) and read.layout == "faces" and path.is_file()
            origins = read.origins if isinstance(read, Sky) and is_set else ()
            used_faces.update(faces := [path.parent / name for name in origins if name])
            name = next(own for own in _names_for(path, faces) if own.casefold() not in names)
            conversion = conversion_of(read, _named(files, name))
            paths, warnings = conversion.run(FASTEST, sources)
            names.add(name.casefold())
        except (CubemapError, MemoryError) as error:
            cause = " ".join(str(error).splitlines()) or f"Not enough memory for {path}"
            failures.append(f"Failed: {cause}")
            used_faces.update(_set_of(path))
            continue
        doubts = [ASSUMED_ENGINE] if conversion.sky.is_engine_assumed else []
        for line in (f"{path}: {conversion.sky.summary}", *doubts, *listed(paths, warnings)):
            say(line)
    summary = [*failures, f"Converted {len(names)} of {len(names) + len(failures)} skies"]
    if failures:
        raise PartlyFailedError("\n".join(summary))
    return summary


def _set_of(path: Path) -> list[Path]:
    """The other faces of a sky that failed, which would only fail again. Not numbered skies."""
    found = faces_beside(Entry.at(path)) if path.is_file() else None
    is_worded = found and not found.family.is_numbered
    return [path.parent / name for name in found.names if name] if found and is_worded else []


def _names_for(path: Path, faces: Sequence[Path]) -> Iterator[str]:
    stem = path.resolve().name if path.is_dir() else path.stem
    if path in faces:
        shared = commonprefix([face.stem for face in faces]).strip("_- .")
        stem = shared or path.resolve().parent.name
    yield (stem := safe_name(stem) or "sky")
    yield from (f"{stem}_{number}" for number in count(2))


def _named(files: ExportOptions, name: str) -> ExportOptions:
    """An engine that finds its sky by one name alone gets a folder for each."""
    if files.name and files.name == TARGETS[files.target].usual_name:
        return replace(files, folder=files.folder / name)
    return files.with_suffix(name) if files.name else replace(files, name=name)
