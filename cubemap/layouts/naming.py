"""Finding the six files of a sky by their names."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from functools import cache
from itertools import islice
from pathlib import PurePath
from typing import NamedTuple
from unicodedata import normalize

from ..frames import HALF_TURNED, NATIVE, QUAKE, Frame

# Fewer like names than this are a coincidence.
FEWEST_FACES = 3

# File names by their simplified stems.
_Index = dict[str, list[str]]


class Family(NamedTuple):
    """One way to name the six files of a sky."""

    label: str
    # The faces +X -X +Y -Y +Z -Z; "|" parts the spellings of one face. The first is the usual one.
    words: str
    frame: Frame = NATIVE
    # What the rest of the name must hold, unless the family is known.
    beside: str = ""

    @property
    def spellings(self) -> list[list[str]]:
        return [face.split("|") for face in self.words.split()]

    @property
    def names(self) -> list[str]:
        return [face[0] for face in self.spellings]

    @property
    def is_numbered(self) -> bool:
        return self.names[0].isdigit()


def _by_axis(label: str, pattern: str, positive: str, negative: str) -> Family:
    faces = (
        "|".join(pattern.format(sign=sign, axis=axis, gap=gap) for gap in ("", "_", "-"))
        for axis in "xyz"
        for sign in (positive, negative)
    )
    return Family(label, " ".join(faces))


PX = _by_axis("px", "{sign}{gap}{axis}", "p", "n")
UNITY = Family("Unity", "left right up down front back")
OPENGL = Family(
    "OpenGL", "right left top|up bottom|bot|btm|down front|forward|fwd back|backward|rear"
)
QUAKE_NAMES = Family("Quake", "ft|fr bk up dn rt lf|lt", QUAKE)
MINECRAFT = Family("Minecraft", "1 3 4 5 0 2", beside="panorama")

# Where two families find the same files, the earlier wins.
FAMILIES = (
    PX,
    _by_axis("px and mx", "{sign}{gap}{axis}", "p", "m"),
    _by_axis("posx", "{sign}{gap}{axis}", "pos", "neg"),
    _by_axis("positive x", "{sign}{gap}{axis}", "positive", "negative"),
    _by_axis("plus x", "{sign}{gap}{axis}", "plus", "minus"),
    _by_axis("+x", "{sign}{axis}", "+", "-"),
    _by_axis("xp", "{axis}{gap}{sign}", "p", "n"),
    _by_axis("xp", "{axis}{gap}{sign}", "p", "m"),
    _by_axis("xpos", "{axis}{gap}{sign}", "pos", "neg"),
    _by_axis("x positive", "{axis}{gap}{sign}", "positive", "negative"),
    _by_axis("x plus", "{axis}{gap}{sign}", "plus", "minus"),
    _by_axis("x+", "{axis}{sign}", "+", "-"),
    UNITY,
    OPENGL,
    QUAKE_NAMES,
    Family("Ogre", "rt lf up dn fr bk"),
    Family("Compass", "east west up|top down|bottom|bot north south", HALF_TURNED),
    Family("Initial", "r l u|t d f b"),
    Family("Compass", "e w u|t d|b n s", HALF_TURNED),
    MINECRAFT,
    Family("Numbered", "0 1 2 3 4 5"),
    Family("Numbered", "1 2 3 4 5 6"),
)


class FaceFiles(NamedTuple):
    """The files that were found for one sky."""

    family: Family
    # File names in the order +X -X +Y -Y +Z -Z, with None for a face that has no file.
    names: tuple[str | None, ...]
    # Whether the face's word ends the name.
    at_end: bool

    @property
    def present(self) -> int:
        return sum(name is not None for name in self.names)


class FaceFinder:
    """The names of a folder's pictures, indexed once so that each look-up takes the same time."""

    def __init__(self, names: Iterable[str]) -> None:
        self._exact: _Index = defaultdict(list)
        self._without_tags: _Index = defaultdict(list)
        for name in sorted(names):
            self._exact[_stem(name)].append(name)
            self._without_tags[_stem_without_tags(name)].append(name)

    def find(self, picked: str, preferred: Family | None = None) -> FaceFiles | None:
        """Returns the fullest set that the file `picked` belongs to."""
        suffix = PurePath(picked).suffix.lower()

        def best(stem: str, index: _Index) -> FaceFiles | None:
            def file_of(other: str) -> str | None:
                """Where a face exists in two formats, the picked file's format wins."""
                if other == stem or other not in index:
                    return picked if other == stem else None
                return max(index[other], key=lambda name: (name.lower().endswith(suffix), name))

            return max(_sets(stem, file_of, preferred), key=rank, default=None)

        def rank(found: FaceFiles) -> tuple[int, ...]:
            # "sky1_ft" belongs with "sky1_bk", even without a bottom, and not with "sky2_ft".
            is_worded = found.present >= 5 and not found.family.is_numbered
            # In "sky_0015_0" the face is the last number, though the frames 10 to 15 are a set too.
            return is_worded, found.present, found.family == preferred, found.at_end

        exact = best(_stem(picked), self._exact)
        if exact and exact.present >= FEWEST_FACES:
            return exact
        return best(_stem_without_tags(picked), self._without_tags)


def rival_orders(found: FaceFiles) -> Iterator[FaceFiles]:
    """The same six files as other families would order them. Only their edges can tell."""
    names = [name for name in found.names if name]
    for family in FAMILIES:
        sets = _sets(_stem(names[0]), {_stem(name): name for name in names}.get, family)
        whole = (rival for rival in sets if rival.family == family and rival.present == 6)
        yield from islice(whole, 1)


def _stem(name: str) -> str:
    return normalize("NFC", PurePath(name).stem).casefold().replace(" ", "_")


def _stem_without_tags(name: str) -> str:
    """Keeps one of the ways in which a name such as "Cam_2_Left+X" says its face."""
    return re.sub(r"(?<!\d)\d(?=_?[a-z]{2})|[+-][xyz]$", "", _stem(name))


def _sets(
    stem: str, file_of: Callable[[str], str | None], preferred: Family | None
) -> Iterator[FaceFiles]:
    for word, family, spellings in _words():
        if word not in stem:
            continue
        for match in reversed(list(re.finditer(re.escape(word), stem))):
            before, after = stem[: match.start()], stem[match.end() :]
            if family.beside in before + after or family == preferred:
                stems = ([before + other + after for other in face] for face in spellings)
                names = (next(filter(None, map(file_of, face)), None) for face in stems)
                yield FaceFiles(family, tuple(names), not after)


@cache
def _words() -> list[tuple[str, Family, list[list[str]]]]:
    """Lists each word for a face, with its family and all of that family's spellings."""
    return [
        (word, family, family.spellings)
        for family in FAMILIES
        for word in dict.fromkeys(word for face in family.spellings for word in face)
    ]
