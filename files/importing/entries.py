"""A file on disk or in a zip, and the files beside it."""

import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path, PurePosixPath

from ...cubemap import CubemapError
from ...cubemap.containers.picture_headers import FileData
from ...cubemap.errors import about
from ..codecs.pictures import mapped

MOST_ZIP_ENTRIES = 1000
MOST_UNPACKED_BYTES = 1 << 30
_LONGEST_TEXT = 1 << 16
_ZIP_ERRORS = (
    zipfile.BadZipFile,
    zlib.error,
    EOFError,
    NotImplementedError,
    ValueError,
    RuntimeError,
)


@dataclass(frozen=True)
class Entry:
    file: Path
    # Set if `file` is a zip, with the name of the entry in it.
    archive: zipfile.ZipFile | None = None
    member: str = ""

    def __str__(self) -> str:
        return f"{self.member} in {self.file}" if self.archive else str(self.file)

    @property
    def name(self) -> str:
        return PurePosixPath(self.member).name if self.archive else self.file.name

    @property
    def suffix(self) -> str:
        return PurePosixPath(self.name).suffix.lower()

    @property
    def folder_name(self) -> str:
        return (
            f"{self.file.name} {self._prefix}" if self.archive else self.file.absolute().parent.name
        )

    @property
    def size(self) -> int:
        return (
            self.archive.getinfo(self.member).file_size
            if self.archive
            else self.file.stat().st_size
        )

    @property
    def _prefix(self) -> str:
        return self.member[: self.member.rfind("/") + 1]

    def sibling(self, name: str) -> "Entry":
        return (
            replace(self, member=self._prefix + name)
            if self.archive
            else Entry(self.file.parent / name)
        )

    def neighbours(self) -> list[str]:
        """The files in its folder, without the "._name" that macOS leaves beside each."""
        if self.archive:
            inside = (
                name[len(self._prefix) :]
                for name in self.archive.namelist()
                if name.startswith(self._prefix)
            )
            names = [name for name in inside if name and "/" not in name]
        else:
            with about(self.file.parent):
                names = [path.name for path in self.file.parent.iterdir() if path.is_file()]
        return sorted(name for name in names if name[0] != ".")

    @contextmanager
    def opened(self) -> Iterator[FileData]:
        """Its bytes. Errors inside the block get its name."""
        if self.archive is None:
            with mapped(self.file) as data:
                yield data
            return
        with about(self):
            try:
                with self.archive.open(self.member) as stream:
                    content = stream.read(self.size)
            except _ZIP_ERRORS as error:
                raise CubemapError(
                    "Damaged, locked by a password, or packed in an unusual way"
                ) from error
            yield content

    def text(self) -> str:
        """The start of a small side file."""
        if self.size == 0:
            return ""
        with self.opened() as data:
            return bytes(data[:_LONGEST_TEXT]).decode("utf-8-sig", errors="replace")


def is_zip(path: Path) -> bool:
    with mapped(path) as data:
        return data[:4] in (b"PK\x03\x04", b"PK\x05\x06")


@contextmanager
def zip_folders(path: Path) -> Iterator[list[Entry]]:
    """An entry for each folder of a zip, whose siblings are that folder's files."""
    with mapped(path) as data:
        position, count = 0, 0
        while (
            position := data.find(b"PK\x01\x02", position + 1)
        ) > 0 and count <= MOST_ZIP_ENTRIES:
            count += 1
        if count > MOST_ZIP_ENTRIES:
            raise CubemapError(f"The zip has more than {MOST_ZIP_ENTRIES} files; unpack it first")
        try:
            archive = zipfile.ZipFile(path)
        except _ZIP_ERRORS as error:
            raise CubemapError("The zip is damaged or cut short") from error
    with archive:
        if sum(each.file_size for each in archive.infolist()) > MOST_UNPACKED_BYTES:
            raise CubemapError(
                f"The zip holds more than {MOST_UNPACKED_BYTES >> 30} GB; unpack it first: {path}"
            )
        # Other methods can grow without a bound in one step.
        if any(
            each.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
            for each in archive.infolist()
        ):
            raise CubemapError(f"The zip is packed in an unusual way; unpack it first: {path}")
        folders = {name[: name.rfind("/") + 1] for name in archive.namelist()}
        yield [Entry(path, archive, folder + "_") for folder in sorted(folders)]
