"""Writing a set of files so that the folder ends with all of them or with none."""

import os
import re
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from ..cubemap import CubemapError

_WINDOWS_DEVICES = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\.|$)", re.IGNORECASE)
_LONGEST_NAME = 220  # bytes; file systems allow 255, and a face and an extension follow


class FileInTheWayError(CubemapError):
    def __init__(self, path: Path) -> None:
        super().__init__(f"The file exists, and overwriting was not asked for: {path}")
        self.path = path


def safe_name(text: str) -> str:
    """`text` as a file name that is valid everywhere and cannot leave its folder."""
    name = re.sub(r'[<>:"/\\|?*\x00-\x1f]', "_", text).strip(". ")
    encoded = name.encode(errors="replace")
    if len(encoded) > _LONGEST_NAME:  # The end is where names of one series differ.
        encoded = encoded[: _LONGEST_NAME // 2] + encoded[-_LONGEST_NAME // 2 :]
    name = encoded.decode(errors="ignore")
    return f"_{name}" if _WINDOWS_DEVICES.match(name) else name


def check_writable(paths: Sequence[Path], overwrite: bool) -> None:
    """Raises what writing these files would, so that a long job fails before it starts."""
    for path in paths:
        if os.path.isdir(path):  # noqa: PTH112 (Path's raises in an unreadable folder)
            raise CubemapError(f"A folder is in the way: {path}")
        if not overwrite and os.path.lexists(path):
            raise FileInTheWayError(path)
    folder = next(folder for folder in paths[0].absolute().parents if os.path.lexists(folder))
    if not folder.is_dir():
        raise CubemapError(f"Not a folder: {folder}")
    if not os.access(folder, os.W_OK):
        raise CubemapError(f"Not allowed to write in the folder: {folder}")


@contextmanager
def staged(paths: Sequence[Path], overwrite: bool) -> Iterator[list[Path]]:
    """Yields temporary files for `paths`, which share a folder, and then moves them into place."""
    check_writable(paths, overwrite)
    folder = paths[0].absolute().parent
    try:
        with _folder_unless_failing(folder), _scratch_in(folder) as scratch:
            temporaries = [scratch / path.name for path in paths]
            yield temporaries
            # On a full disk Blender cuts a PNG short and reports success. One more byte fails.
            (scratch / ".room").write_bytes(b"\0")
            _move_all(temporaries, paths)
    except OSError as error:
        raise CubemapError(f"Cannot write ({error.strerror or error}): {paths[0]}") from error


@contextmanager
def _folder_unless_failing(folder: Path) -> Iterator[None]:
    created = [path for path in (folder, *folder.parents) if not path.exists()]
    try:
        folder.mkdir(parents=True, exist_ok=True)
        yield
    except BaseException:
        for path in created:
            with suppress(OSError):
                path.rmdir()
        raise


@contextmanager
def _scratch_in(folder: Path) -> Iterator[Path]:
    with tempfile.TemporaryDirectory(prefix=".cubemap-", dir=folder) as scratch:
        yield Path(scratch)


def _move_all(temporaries: Sequence[Path], paths: Sequence[Path]) -> None:
    with ExitStack() as undo:
        for temporary, path in zip(temporaries, paths, strict=True):
            if os.path.lexists(path):
                former = path.replace(temporary.with_name(f"{temporary.name}.former"))
                undo.callback(former.replace, path)
            temporary.replace(path)
            undo.callback(path.unlink)
        undo.pop_all()
