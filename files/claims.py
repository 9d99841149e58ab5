"""Keeping two writers, in one program or in several, from writing the same files at once.

Each writer works in a hidden folder of its own beside the results. That folder lists the names
that it will write, and holds a file that the operating system keeps locked for as long as the
writer lives. So a writer that is killed blocks nobody, and the next one removes its folder.
"""

import errno
import os
import random
import shutil
import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO
from unicodedata import normalize
from uuid import uuid4

from ..cubemap import CubemapError

_PREFIX = ".cubemap-"
_LOCK, _NAMES = ".lock", ".names"
# Two that start together may both give way. Each then waits for a time of its own, in seconds.
_ATTEMPTS, _LONGEST_PAUSE = 8, 0.05
# Wine sets no number at all.
_HELD_BY_ANOTHER = errno.EAGAIN, errno.EACCES, errno.EDEADLK, 0


def scratch_name(folder: Path) -> Path:
    """Returns a new, hidden name in `folder`."""
    return folder / f"{_PREFIX}{uuid4().hex[:8]}"


def folded(name: str) -> str:
    """Returns a file's name as Windows and macOS compare it."""
    return normalize("NFC", name).casefold()


@contextmanager
def claimed(paths: Sequence[Path]) -> Iterator[Path]:
    """Reserves `paths`, which share a folder, and yields a private folder beside them."""
    # Not from `tempfile`: on Windows, files from its folders stay readable to their owner alone.
    scratch = scratch_name(paths[0].absolute().parent)
    scratch.mkdir(parents=True)
    try:
        with (scratch / _LOCK).open("wb") as lock:
            _try_to_lock(lock)
            _announce(scratch, paths)
            yield scratch
    finally:
        for _ in range(_ATTEMPTS):  # Windows refuses while another writer reads our list of names.
            shutil.rmtree(scratch, ignore_errors=True)
            if not os.path.lexists(scratch):
                break
            time.sleep(_LONGEST_PAUSE)


def _announce(scratch: Path, paths: Sequence[Path]) -> None:
    """Lists our names and only then reads the others', so that one of two always sees the other."""
    ours = {folded(path.name): path for path in paths}
    for _ in range(_ATTEMPTS):
        (scratch / _NAMES).write_text("\n".join(ours), "utf-8", "replace")
        contested = ours.keys() & _names_of_others(scratch)
        if not contested:
            return
        (scratch / _NAMES).write_bytes(b"")
        time.sleep(random.SystemRandom().uniform(0, _LONGEST_PAUSE))
    raise CubemapError(f"Another bake or conversion is writing this file: {ours[min(contested)]}")


def _names_of_others(scratch: Path) -> set[str]:
    """Returns the names that living writers have reserved, and removes what dead ones have left."""
    names: set[str] = set()
    for listing in scratch.parent.glob(f"{_PREFIX}*/{_NAMES}"):
        other = listing.parent
        if other == scratch:
            continue
        with suppress(OSError):  # It has just finished.
            with (other / _LOCK).open("r+b") as lock:
                is_abandoned = _try_to_lock(lock)
            if is_abandoned:
                shutil.rmtree(other, ignore_errors=True)
            elif is_abandoned is False:
                names.update(listing.read_text("utf-8", "replace").split("\n"))
    return names


def _try_to_lock(file: BinaryIO) -> bool | None:
    """Returns whether the lock was free, or None on a file system that has no locks."""
    try:
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError as error:
        return False if error.errno in _HELD_BY_ANOTHER else None
    return True
