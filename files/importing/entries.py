"""A file on disk or in a zip, and the files beside it."""

import os
import re
import zipfile
import zlib
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice
from pathlib import Path, PurePosixPath

from ...cubemap import CubemapError
from ...cubemap.containers.picture_headers import FileData
from ...cubemap.errors import about
from ...cubemap.layouts.naming import FaceFinder
from ..codecs.pictures import mapped
from ..formats import SKY_SUFFIXES

MOST_ZIP_ENTRIES = 1000
MOST_UNPACKED_BYTES = 1 << 30
_LONGEST_TEXT = 1 << 16
_ZIP_ENTRY = b"PK\x01\x02"
# RuntimeError includes the NotImplementedError of an unknown method.
_ZIP_ERRORS = zipfile.BadZipFile, zlib.error, EOFError, ValueError, RuntimeError


@dataclass(eq=False)
class Folder:
    """A folder on disk or in a zip. It is listed once, and remembers which files were read."""

    # With an `archive`, `path` is the zip's and `prefix` the folder's inside it.
    path: Path
    archive: zipfile.ZipFile | None = None
    prefix: str = ""
    files_read: set[Path] = field(default_factory=set)

    @property
    def label(self) -> str:
        return f"{self.path.name} {self.prefix}" if self.archive else self.path.absolute().name

    @cached_property
    def names(self) -> list[str]:
        """Its files, without the "._name" that macOS leaves beside each."""
        if self.archive:
            inside = (name for name in self.archive.namelist() if name.startswith(self.prefix))
            tails = (name.removeprefix(self.prefix) for name in inside)
            names = [name for name in tails if name and "/" not in name]
        else:
            with about(self.path), os.scandir(self.path) as listing:
                names = [entry.name for entry in listing if entry.is_file()]
        return sorted(name for name in names if name[0] != ".")

    @cached_property
    def _by_lower_case(self) -> dict[str, str]:
        return {name.lower(): name for name in self.names}

    @cached_property
    def _by_suffix(self) -> dict[str, list[str]]:
        groups = defaultdict(list)
        for name in self.names:
            groups[PurePosixPath(name).suffix.lower()].append(name)
        return groups

    @cached_property
    def faces(self) -> FaceFinder:
        return FaceFinder(self.with_suffixes(SKY_SUFFIXES))

    def with_suffixes(self, suffixes: Iterable[str]) -> list[str]:
        return sorted(name for suffix in suffixes for name in self._by_suffix.get(suffix, ()))

    def find(self, name: str) -> "Entry | None":
        """Returns the file of this name, in whatever case it is written."""
        found = self._by_lower_case.get(name.lower())
        return Entry(self, found) if found else None


@dataclass(frozen=True)
class Entry:
    """One file of a `Folder`."""

    folder: Folder
    name: str

    @classmethod
    def at(cls, path: Path) -> "Entry":
        return cls(Folder(path.parent), path.name)

    def __str__(self) -> str:
        return f"{self._member} in {self.file}" if self.folder.archive else str(self.file)

    @property
    def file(self) -> Path:
        """The file on disk: this one, or the zip that holds it."""
        return self.folder.path if self.folder.archive else self.folder.path / self.name

    @property
    def stem(self) -> str:
        return PurePosixPath(self.name).stem

    @property
    def suffix(self) -> str:
        return PurePosixPath(self.name).suffix.lower()

    @property
    def size(self) -> int:
        if self.folder.archive:
            return self.folder.archive.getinfo(self._member).file_size
        with about(self):
            return self.file.stat().st_size

    @property
    def _member(self) -> str:
        return self.folder.prefix + self.name

    def sibling(self, name: str) -> "Entry":
        return Entry(self.folder, name)

    @contextmanager
    def opened(self) -> Iterator[FileData]:
        """Its bytes. Errors inside the block get its name."""
        self.folder.files_read.add(self.file)
        if self.folder.archive is None:
            with mapped(self.file) as data:
                yield data
            return
        with about(self):
            try:
                with self.folder.archive.open(self._member) as stream:
                    content = stream.read(self.size)
            except _ZIP_ERRORS as error:
                cause = "Damaged, locked by a password, or packed in an unusual way"
                raise CubemapError(cause) from error
            yield content

    def text(self) -> str:
        """Returns the start of a small side file."""
        if self.size == 0:
            return ""
        with self.opened() as data:
            text = data[:_LONGEST_TEXT].decode("utf-8-sig", "replace")
            if "\0" in text.rstrip("\0"):
                raise CubemapError("This is not UTF-8 text; save it as UTF-8")
        return text


def is_zip(path: Path) -> bool:
    with mapped(path) as data:
        return data[:4] in (b"PK\x03\x04", b"PK\x05\x06")


@contextmanager
def zip_folders(path: Path) -> Iterator[list[Folder]]:
    """Yields the folders of a zip."""
    with mapped(path) as data:
        if any(islice(re.finditer(_ZIP_ENTRY, data), MOST_ZIP_ENTRIES, None)):
            raise CubemapError(f"The zip has more than {MOST_ZIP_ENTRIES} files; unpack it first")
        try:
            archive = zipfile.ZipFile(path)
        except _ZIP_ERRORS as error:
            raise CubemapError("The zip is damaged or cut short") from error
    with archive:
        if sum(member.file_size for member in archive.infolist()) > MOST_UNPACKED_BYTES:
            cause = f"The zip holds more than {MOST_UNPACKED_BYTES >> 30} GB"
            raise CubemapError(f"{cause}; unpack it first: {path}")
        # Other methods can grow without a bound in one step.
        methods = {member.compress_type for member in archive.infolist()}
        if methods - {zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED}:
            raise CubemapError(f"The zip is packed in an unusual way; unpack it first: {path}")
        folders = {name[: name.rfind("/") + 1] for name in archive.namelist()}
        yield [Folder(path, archive, prefix) for prefix in sorted(folders)]
