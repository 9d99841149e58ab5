"""Writing a set of files so that the folder ends with all of them or with none."""

import errno
import os
import re
import shutil
import sys
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from ..cubemap import CubemapError
from .claims import claimed, scratch_name

# Windows takes these for devices, whatever spaces and extension follow.
_WINDOWS_DEVICES = re.compile(
    r"(con|prn|aux|nul|conin\$|conout\$|(com|lpt)[0-9¹²³]) *(\.|$)", re.IGNORECASE
)
_WINDOWS_LONGEST_PATH = 259
_LONGEST_NAME = 220  # bytes; file systems allow 255, and a face and an extension follow
# In seconds. A virus scanner or an engine's importer lets go of a file within these.
_RETRY_PAUSES = (0.05, 0.1, 0.25, 0.6, 1.0, 1.0)


# Whether files that exist may be replaced, or else just which may.
Overwrite = bool | frozenset[Path]


class FileInTheWayError(CubemapError):
    def __init__(self, paths: Sequence[Path]) -> None:
        super().__init__(f"The file exists, and overwriting was not asked for: {paths[0]}")
        self.paths = paths


def safe_name(text: str) -> str:
    """`text` as a file name that is valid everywhere and cannot leave its folder."""
    name = re.sub(r'[<>:"/\\|?*\x00-\x1f]', "_", text).strip(". ")
    encoded = name.encode(errors="replace")
    if len(encoded) > _LONGEST_NAME:  # The end is where names of one series differ.
        encoded = encoded[: _LONGEST_NAME // 2] + encoded[-_LONGEST_NAME // 2 :]
    name = encoded.decode(errors="ignore")
    return f"_{name}" if _WINDOWS_DEVICES.match(name) else name


def check_writable(
    paths: Sequence[Path], overwrite: Overwrite, inputs: Iterable[Path] = ()
) -> None:
    """Raises what writing these files would, so that a long job fails before it starts.

    `inputs` are the files that the job reads. It may never replace one, even with `overwrite`.
    """
    existing = {identity: path for path in paths if (identity := _identity(path))}
    replaced = (existing.get(_identity(path)) for path in inputs if existing)
    if source := next(filter(None, replaced), None):
        cause = "The result would replace an input; choose another name or folder"
        raise CubemapError(f"{cause}: {source}")
    check_free(paths, overwrite)
    longest = max(paths, key=lambda path: len(path.name)).absolute()
    folder = next(folder for folder in longest.parents if os.path.lexists(folder))
    if not folder.is_dir():
        raise CubemapError(f"Not a folder: {folder}")
    _try_writing(longest, folder)


def _identity(path: Path) -> object:
    """Returns what two paths to one file have in common, or None if there is no such file."""
    try:
        status = path.stat()
    except (OSError, ValueError):
        return None
    # Some network drives give every file the number 0.
    return (status.st_dev, status.st_ino) if status.st_ino else os.path.normcase(path.resolve())


def check_free(paths: Sequence[Path], overwrite: Overwrite) -> None:
    """Raises if anything is in the way of these files."""
    guarded = [] if overwrite is True else [path for path in paths if path not in (overwrite or ())]
    in_the_way = list(filter(os.path.lexists, guarded))
    for path in paths:
        if os.path.isdir(path):  # noqa: PTH112 (Path's raises in an unreadable folder)
            raise CubemapError(f"A folder is in the way: {path}")
        if sys.platform == "win32" and any(map(_WINDOWS_DEVICES.match, path.parts)):
            raise CubemapError(f"Windows keeps this name for a device: {path}")
    if in_the_way:
        raise FileInTheWayError(in_the_way)


def _try_writing(path: Path, existing: Path) -> None:
    """Makes a file as deep as `staged` will. If only asked, Windows says yes to any folder."""
    scratch = scratch_name(existing)
    trial = scratch / path.relative_to(existing)
    try:
        trial.parent.mkdir(parents=True)
        trial.touch()
    except OSError as error:
        is_too_long = sys.platform == "win32" and len(str(trial)) > _WINDOWS_LONGEST_PATH
        if is_too_long or error.errno == errno.ENAMETOOLONG:
            raise CubemapError(f"The path is too long; choose a shorter one: {path}") from error
        if isinstance(error, PermissionError) or error.errno == errno.EROFS:
            raise CubemapError(f"Not allowed to write in the folder: {existing}") from error
        raise cannot_write(error, path) from error
    finally:
        shutil.rmtree(scratch, ignore_errors=True)


@dataclass(frozen=True)
class Reservation:
    """The sole right to write some files of one folder. `reserved` grants it."""

    scratch: Path
    # The names that the folder held when it was granted.
    found: Sequence[str]

    @contextmanager
    def staged(self, paths: Sequence[Path], overwrite: Overwrite) -> Iterator[list[Path]]:
        """Yields temporary files for some of the reserved paths, and then moves them into place."""
        temporaries = [self.scratch / path.name for path in paths]
        try:
            yield temporaries
            self.commit(paths, overwrite)
        except OSError as error:
            raise cannot_write(error, paths[0]) from error

    def commit(self, paths: Sequence[Path], overwrite: Overwrite) -> None:
        """Moves the files of these names from the scratch folder into place: all, or none."""
        # On a full disk Blender cuts a PNG short and reports success. One more byte fails.
        (self.scratch / ".room").write_bytes(b"\0")
        (self.scratch / ".room").unlink()
        check_free(paths, overwrite)  # Other programs know nothing of our reservation.
        _move_all([self.scratch / path.name for path in paths], paths)


@contextmanager
def reserved(
    paths: Sequence[Path], overwrite: Overwrite, inputs: Iterable[Path] = ()
) -> Iterator[Reservation]:
    """Checks `paths` of one folder, and keeps other writers off. All writers pass here."""
    check_writable(paths, overwrite, inputs)
    folder = paths[0].absolute().parent
    with ExitStack() as cleanup:
        try:
            cleanup.enter_context(_folder_while_used(folder))
            scratch = cleanup.enter_context(claimed(paths))
            found = [path.name for path in folder.iterdir()]
        except OSError as error:
            raise cannot_write(error, paths[0]) from error
        check_free(paths, overwrite)  # Another writer may have finished meanwhile.
        yield Reservation(scratch, found)


@contextmanager
def staged(paths: Sequence[Path], overwrite: bool) -> Iterator[list[Path]]:
    """Reserves `paths` and stages them all, for a job that writes once."""
    with reserved(paths, overwrite) as reservation, reservation.staged(paths, overwrite) as files:
        yield files


def cannot_write(error: OSError, path: Path) -> CubemapError:
    return CubemapError(f"Cannot write ({error.strerror or error}): {path}")


@contextmanager
def _folder_while_used(folder: Path) -> Iterator[None]:
    """Makes the folder, and removes it again if nothing was written into it."""
    created = [path for path in (folder, *folder.parents) if not path.exists()]
    try:
        folder.mkdir(parents=True, exist_ok=True)
        yield
    finally:
        for path in created:
            with suppress(OSError):
                # On Windows even a refused removal keeps another writer from listing the folder.
                if not any(path.iterdir()):
                    path.rmdir()


def _move_all(temporaries: Sequence[Path], paths: Sequence[Path]) -> None:
    """Moves the old files aside into a folder that goes only once they are replaced or back."""
    aside = scratch_name(paths[0].parent)
    aside.mkdir()
    touched: list[Path] = []
    try:
        for temporary, path in zip(temporaries, paths, strict=True):
            if os.path.lexists(path):
                _move(path, aside / path.name, named=path)
            touched.append(path)
            _move(temporary, path, named=path)
    except BaseException as error:
        if not _put_back(touched, aside):
            raise CubemapError(f"{error}. The former files are kept in: {aside}") from error
        raise
    shutil.rmtree(aside, ignore_errors=True)


def _put_back(paths: Sequence[Path], aside: Path) -> bool:
    """Undoes the moves as far as it can, and returns whether every old file is in its place."""
    for path in paths:
        with suppress(OSError, CubemapError):
            if os.path.lexists(aside / path.name):
                _move(aside / path.name, path, named=path)
            else:
                path.unlink(missing_ok=True)
    with suppress(OSError):
        aside.rmdir()
    return not aside.exists()


def _move(source: Path, target: Path, named: Path) -> None:
    """Windows refuses while another program has either file open, so this tries several times."""
    for pause in (*_RETRY_PAUSES, None):
        try:
            source.replace(target)
            return
        except PermissionError as error:
            if pause is None:
                cause = "The file is open in another program, or protected"
                raise CubemapError(f"{cause}: {named}") from error
            time.sleep(pause)
        except OSError as error:
            raise cannot_write(error, named) from error
