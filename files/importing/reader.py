"""Any sky on disk to a Cubemap."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from ..cubemap import Cubemap, CubemapError, equirect
from ..cubemap.assembly import BOTTOM, assembled, described, squared
from ..cubemap.color import Pixels, as_linear
from ..cubemap.detection import CELL_INSET, detect_layout, is_panorama
from ..cubemap.errors import about
from ..cubemap.faces import Floats
from ..cubemap.frames import NATIVE, Frame
from ..cubemap.layouts import EQUIRECT, FACE_NAMES, FACES, GRIDS
from ..cubemap.naming import FaceFiles
from ..cubemap.resample import stretched
from ..cubemap.seams import EDGES, JOINS_BELOW, cube_misfits
from ..cubemap.solver import AS_GIVEN, Placement, solve
from ..cubemap.targets import TARGETS
from .finding import faces_beside, skies_in
from .formats import TEXTURE_SUFFIXES
from .pictures import read_pixels
from .reading import Reading, Seam, Sky
from .textures import read_texture

# For display a small panorama gets finer faces than its own, which keeps it from going soft.
_SMALL_FACE = 1024


def open_sky(
    path: Path,
    reading: Reading | None = None,
    size: int | None = None,
    display_limit: int | None = None,
) -> Sky:
    """`path` is a folder, one of six faces or a single file. `size` is of the result's faces."""
    opener = _Opener(reading or Reading(), size, display_limit)
    if not path.is_dir():
        return opener.file(path)
    errors = []
    for candidate in (candidates := skies_in(path)):
        try:
            sky = opener.file(candidate)
        except CubemapError as error:
            errors.append(error)
            if faces_beside(candidate, None):
                break  # A damaged sky must not be passed over for its thumbnail.
        else:
            chosen = (f"chose {candidate.name} in the folder",) * (len(candidates) > 1)
            return replace(sky, findings=sky.findings + chosen)
    raise errors[0]


@dataclass(frozen=True)
class _Pieces:
    """Six pictures in the order that their names or their places suggest."""

    pictures: Sequence[Pixels | None]
    origins: Sequence[str | None]
    layout: str
    label: str
    stored_size: int
    frame: Frame = NATIVE
    words: Sequence[str] = FACE_NAMES
    inset: int = 0


@dataclass(frozen=True)
class _Opener:
    reading: Reading
    size: int | None
    display_limit: int | None

    def file(self, path: Path) -> Sky:
        pictures, kind = self._read(path)
        if len(pictures) == 6:
            size = len(pictures[0])
            return self._joined(_Pieces(pictures, FACE_NAMES, "cube", kind, size), path)
        picture, layout = pictures[0], self.reading.layout
        is_square = abs(picture.shape[0] - picture.shape[1]) <= 0.02 * len(picture)
        may_be_face = layout == FACES or (
            not layout and (is_square or is_panorama(*picture.shape[:2]))
        )
        if may_be_face and (pieces := self._six_files(path, picture, is_square or bool(layout))):
            return self._joined(pieces, path)
        picture = as_linear(picture)
        with about(path):
            layout, grid = (layout, GRIDS.get(layout)) if layout else detect_layout(picture)
            if grid and min(min(cell.shape) for cell in grid.unpack(picture)) < 1:
                raise CubemapError(f"Too small to be a {grid.label}")
        if grid is None:
            return self._panorama(picture)
        cells = grid.unpack(picture)
        pieces = _Pieces(cells, FACE_NAMES, layout, grid.label, len(cells[0]), inset=CELL_INSET)
        return self._joined(replace(pieces, frame=grid.frame or NATIVE), path)

    def _read(self, path: Path, one_of: int = 1) -> tuple[list[Pixels], str]:
        if path.suffix.lower() in TEXTURE_SUFFIXES:
            return read_texture(path, self.reading.rgbm)
        return [read_pixels(path, self.reading.rgbm, one_of)], ""

    def _six_files(self, path: Path, picked: Pixels, is_certain: bool) -> _Pieces | None:
        """None for a picture of 2:1 that turns out to be a panorama, and no half-height side."""
        target = TARGETS.get(self.reading.target or "")
        found = faces_beside(path, target.family if target else None)
        if not is_certain and (
            found is None or found.present < 5 or not self._has_cap(found, path)
        ):
            return None
        if found is None:
            if not any(edit.path for edit in self.reading.edits):
                raise CubemapError(f"One face, with no others of a like name beside it: {path}")
            return _Pieces([picked, *5 * [None]], [path.name, *5 * [None]], FACES, "Six files", 0)
        pictures: list[Pixels | None] = [None for _ in found.names]
        largest = 0
        for face, name in ((face, name) for face, name in enumerate(found.names) if name):
            picture = picked if name == path.name else self._read(path.parent / name, 6)[0][0]
            largest = max(largest, picture.shape[1])
            pictures[face] = self._for_display(squared(picture))
        family = found.family
        label = f"{family.label} names"
        return _Pieces(pictures, found.names, FACES, label, largest, family.frame, family.names)

    def _has_cap(self, found: FaceFiles, path: Path) -> bool:
        top = found.names[2]
        return bool(top) and not is_panorama(*self._read(path.parent / str(top))[0][0].shape[:2])

    def _for_display(self, picture: Pixels) -> Pixels:
        limit = self.display_limit
        if limit and picture.shape[1] > limit:
            return stretched(as_linear(picture), limit, limit)
        return picture

    def _panorama(self, picture: Floats) -> Sky:
        target = TARGETS.get(self.reading.target or "")
        size = natural = equirect.natural_face_size(picture.shape[1])
        if self.display_limit:
            size = min(max(natural, min(2 * natural, _SMALL_FACE)), self.display_limit)
        cubemap = equirect.to_cubemap(picture, self.size or size, target.heading if target else 0)
        finding = f"Equirectangular, {picture.shape[1]} x {picture.shape[0]}"
        return Sky(cubemap, (finding,), layout=EQUIRECT, stored_size=natural)

    def _joined(self, pieces: _Pieces, path: Path) -> Sky:
        words = [*pieces.words[:2], "top", "bottom", *pieces.words[4:]]
        can_mend = self.reading.mends and sum(each is None for each in pieces.pictures) <= 1
        placements = solve(pieces.pictures, pieces.inset) if can_mend else AS_GIVEN
        pictures, origins = self._placed(pieces, placements)
        missing = [face for face, picture in enumerate(pictures) if picture is None]
        if lost := [pieces.words[face] for face in missing if face != BOTTOM]:
            raise CubemapError(f'The face "{lost[0]}" is missing beside the file: {path}')
        seams = tuple(
            Seam((words[a], words[b]), float(misfit), bool(misfit < JOINS_BELOW))
            for (a, _, b, _), misfit in zip(
                EDGES, cube_misfits(pictures, pieces.inset), strict=True
            )
        )
        warnings = ["The bottom face is missing, and was filled in"] * bool(missing)
        if apart := ["/".join(seam.faces) for seam in seams if not seam.joins]:
            which = ", ".join(apart) if len(apart) < len(seams) else "all twelve"
            warnings.append(f"Edges that do not join: {which}")
        frame = pieces.frame
        if self.reading.target and not (pieces.layout in GRIDS and GRIDS[pieces.layout].frame):
            frame = TARGETS[self.reading.target].frame
        cubemap = Cubemap.from_frame(assembled(pictures), frame)
        return Sky(
            cubemap.resized(self.size or min(cubemap.size, self.display_limit or cubemap.size)),
            (pieces.label, *described(placements, words)),
            tuple(warnings),
            pieces.layout,
            pieces.stored_size or cubemap.size,
            frame,
            tuple(origins),
            seams,
        )

    def _placed(
        self, pieces: _Pieces, placements: Sequence[Placement]
    ) -> tuple[list[Pixels | None], list[str | None]]:
        pictures, origins = [], []
        for placed, edit in zip(placements, self.reading.edits, strict=True):
            picture, origin = pieces.pictures[placed.picture], pieces.origins[placed.picture]
            if edit.path:
                picture = self._for_display(squared(self._read(edit.path, 6)[0][0]))
                placed, origin = AS_GIVEN[0], edit.path.name
            by_hand = Placement(0, edit.quarter_turns, edit.is_flipped)
            pictures.append(None if picture is None else by_hand.applied(placed.applied(picture)))
            origins.append(origin)
        return pictures, origins
