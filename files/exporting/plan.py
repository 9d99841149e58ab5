"""The plan of an export: it knows its files, guards them, and writes each part whole or not at all.

Convert, Export Sky, a bake, a level, a farm's job and Assemble all write through one.
"""

import filecmp
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from ...cubemap import CubemapError
from ..claims import folded
from ..staging import Overwrite, Reservation, cannot_write, check_writable, reserved
from .output import Output


class Part(NamedTuple):
    """The files that one thing may give, such as a probe or a marker."""

    # For a message: 'the probe "Hall"'.
    subject: str
    paths: Sequence[Path]

    @classmethod
    def of(cls, output: Output, size: int, subject: str = "the sky") -> "Part":
        """Raises if the choices of an output contradict each other."""
        output.check_choices(size)
        return cls(subject, output.all_paths(size))


@dataclass(frozen=True)
class ExportPlan:
    """All that a job may write, in one folder."""

    parts: Sequence[Part]
    overwrite: Overwrite
    # The files that the job reads. It never replaces one, even with `overwrite`.
    inputs: frozenset[Path] = frozenset()

    @property
    def paths(self) -> list[Path]:
        return [path for part in self.parts for path in part.paths]

    def check(self) -> None:
        """Raises what writing would, so that a long job fails before it starts."""
        self._check_distinct()
        check_writable(self.paths, self.overwrite, self.inputs)

    @contextmanager
    def reserved(self) -> Iterator["Writing"]:
        """Checks the plan, and keeps other writers off its files."""
        self._check_distinct()
        with reserved(self.paths, self.overwrite, self.inputs) as reservation:
            yield Writing(reservation, self.overwrite)

    def _check_distinct(self) -> None:
        """Windows and macOS take "Hall" for "hall", and we write "a/b" as "a_b"."""
        owners: dict[str, Part] = {}
        for part in self.parts:
            for path in part.paths:
                if (other := owners.setdefault(folded(path.name), part)) is not part:
                    advice = f"Rename {other.subject} or {part.subject}"
                    raise CubemapError(f"{advice}, as both would write: {path}")


@dataclass
class Writing:
    """A plan while it is carried out."""

    reservation: Reservation
    overwrite: Overwrite
    # What it has put into the folder so far.
    written: list[Path] = field(default_factory=list)

    @contextmanager
    def part(self, paths: Sequence[Path], skips_unchanged: bool = False) -> Iterator[Path]:
        """Yields a folder to write some of these files into, and then moves those into place."""
        scratch = self.reservation.scratch
        try:
            yield scratch
            made = [path for path in paths if (scratch / path.name).exists()]
            if skips_unchanged:  # An engine would import them again.
                names = [path.name for path in made]
                same, _, _ = filecmp.cmpfiles(scratch, paths[0].parent, names, shallow=False)
                made = [path for path in made if path.name not in same]
            if made:
                self.reservation.commit(made, self.overwrite)
            self.written += made
        except OSError as error:
            raise cannot_write(error, paths[0]) from error

    def note(self, path: Path, text: str) -> None:
        """Writes a hidden file of our own beside the results."""
        with self.reservation.staged([path], overwrite=True) as (temporary,):
            temporary.write_text(text, "utf-8")
