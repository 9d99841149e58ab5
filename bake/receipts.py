"""Hidden files beside a job's results, which say what it made them from and what it wrote."""

import hashlib
import json
from collections.abc import Iterable, Sequence
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from ..files.exporting.plan import Writing
from ..scene.fingerprints import digest_of

_LARGEST_FILE = 1 << 20


class Receipt(NamedTuple):
    """What a job has noted of some files. One that is missing or damaged knows of none."""

    path: Path
    # A digest of the job's inputs, and one of each file by its name.
    inputs: str
    files: dict[str, str]

    @classmethod
    def of(cls, kind: str, paths: Sequence[Path]) -> "Receipt":
        """Reads the receipt of a map's or a level's files, which goes by the first one's name."""
        path = paths[0].with_name(f".{kind}-state-{digest_of([paths[0].name])}.json")
        try:
            with path.open("rb") as file:
                content = json.loads(file.read(_LARGEST_FILE))
            if content["format"] == 1:
                return cls(path, "", _files_of_format_1(path, content["files"], paths))
            return cls(path, str(content["inputs"]), dict(content["files"]))
        except (OSError, ValueError, LookupError, TypeError, RecursionError):
            return cls(path, "", {})

    def unchanged(self, paths: Iterable[Path]) -> frozenset[Path]:
        """Returns those of the files that we wrote, and that nobody has changed since."""
        known = (path for path in paths if path.name in self.files and path.is_file())
        return frozenset(path for path in known if _digest_of_file(path) == self.files[path.name])

    def renew(self, writing: Writing, inputs: str, paths: Iterable[Path]) -> None:
        files = {path.name: _digest_of_file(path) for path in paths if path.is_file()}
        writing.note(self.path, json.dumps({"format": 2, "inputs": inputs, "files": files}))


def _files_of_format_1(receipt: Path, digest: str, paths: Sequence[Path]) -> dict[str, str]:
    """Format 1 knows the sky's textures by their sizes and a start. The rest go by their times."""
    found = [path for path in paths if path.is_file()]
    with paths[0].open("rb") as file:
        start = file.read(1 << 20)
    sizes = [path.stat().st_size for path in found]
    if digest not in (digest_of([start, sizes[:count]]) for count in (1, 6)):
        return {}
    older = (path for path in found if path.stat().st_mtime_ns <= receipt.stat().st_mtime_ns)
    return {path.name: _digest_of_file(path) for path in older}


def _digest_of_file(path: Path) -> str:
    status = path.stat()
    return _digest_of_version(path, (status.st_size, status.st_mtime_ns, status.st_ctime_ns))


@lru_cache(maxsize=4096)
def _digest_of_version(path: Path, _stamp: tuple[int, ...]) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()[:16]
