"""Reading any sky on disk: a folder, one of six faces, or a single file."""

from dataclasses import dataclass, replace
from pathlib import Path

from ...cubemap import CubemapError
from ...cubemap.arrays import Pixels
from ...cubemap.color import as_linear
from ...cubemap.errors import about
from ...cubemap.filtering.resample import stretched
from ...cubemap.frames import NATIVE
from ...cubemap.layouts.detection import CELL_INSET, detect_layout, is_panorama
from ...cubemap.layouts.grids import FACE_NAMES, FACES, GRIDS
from ...cubemap.layouts.naming import FaceFiles
from ...cubemap.mending.assembly import squared
from ...cubemap.targets import TARGETS, Target
from ..codecs.pictures import read_pixels
from ..codecs.textures import read_texture
from ..formats import TEXTURE_SUFFIXES
from .discovery import faces_beside, skies_in
from .joining import FacePictures, joined
from .options import ImportOptions
from .sky import Panorama, Sky


def open_sky(
    path: Path,
    options: ImportOptions | None = None,
    size: int | None = None,
    display_limit: int | None = None,
) -> Sky:
    """Reads a sky and resamples it to faces of `size`, or of at most `display_limit`."""
    return read_sky(path, options, display_limit).resampled(size, display_limit)


def read_sky(
    path: Path, options: ImportOptions | None = None, display_limit: int | None = None
) -> Sky | Panorama:
    """Reads a sky as it is stored. Only face files over `display_limit` shrink, to save memory."""
    reader = _Reader(options or ImportOptions(), display_limit)
    return reader.read_folder(path) if path.is_dir() else reader.read_file(path)


@dataclass(frozen=True)
class _Reader:
    options: ImportOptions
    display_limit: int | None

    def read_folder(self, folder: Path) -> Sky | Panorama:
        """Reads the likeliest sky that opens."""
        candidates, errors = skies_in(folder), []
        for candidate in candidates:
            try:
                sky = self.read_file(candidate)
            except CubemapError as error:
                errors.append(error)
                if faces_beside(candidate, None):
                    break  # A damaged sky must not be passed over for its thumbnail.
            else:
                if len(candidates) == 1:
                    return sky
                choice = f"chose {candidate.name} in the folder"
                return replace(sky, findings=(*sky.findings, choice))
        raise errors[0]

    def read_file(self, path: Path) -> Sky | Panorama:
        pictures, kind = self._decode(path)
        if len(pictures) == 6:
            cube = FacePictures(pictures, FACE_NAMES, "cube", kind, len(pictures[0]))
            return self._joined(cube, path)
        if faces := self._face_files(path, pictures[0]):
            return self._joined(faces, path)

        picture, layout = as_linear(pictures[0]), self.options.layout
        with about(path):
            layout, grid = (layout, GRIDS.get(layout)) if layout else detect_layout(picture)
            if grid and min(min(cell.shape) for cell in grid.unpack(picture)) < 1:
                raise CubemapError(f"Too small to be a {grid.label}")
        if grid is None:
            finding = f"Equirectangular, {picture.shape[1]} x {picture.shape[0]}"
            return Panorama(picture, self._target.heading if self._target else 0, (finding,))
        cells, frame = grid.unpack(picture), grid.frame or NATIVE
        faces = FacePictures(
            cells, FACE_NAMES, layout, grid.label, len(cells[0]), frame, inset=CELL_INSET
        )
        return self._joined(faces, path)

    @property
    def _target(self) -> Target | None:
        return TARGETS.get(self.options.target or "")

    def _joined(self, faces: FacePictures, path: Path) -> Sky:
        return joined(
            faces, self.options, path, lambda face: self._as_face(self._decode_face(face))
        )

    def _face_files(self, path: Path, picked: Pixels) -> FacePictures | None:
        """The six files that `picked` is one of, or None if it holds a whole sky."""
        height, width = picked.shape[:2]
        if self.options.layout not in (None, FACES):
            return None
        is_face = self.options.layout == FACES or abs(height - width) <= 0.02 * height
        if not (is_face or is_panorama(height, width)):
            return None
        found = faces_beside(path, self._target.family if self._target else None)
        if not (is_face or self._are_half_height_sides(found, path)):
            return None
        if found is None:
            if not any(edit.path for edit in self.options.edits):
                raise CubemapError(f"One face, with no others of a like name beside it: {path}")
            others = [None] * 5
            return FacePictures([picked, *others], [path.name, *others], FACES, "Six files", 0)

        pictures: list[Pixels | None] = [None] * 6
        largest = 0
        for face, name in enumerate(found.names):
            if name:
                picture = picked if name == path.name else self._decode_face(path.parent / name)
                pictures[face], largest = self._as_face(picture), max(largest, picture.shape[1])
        family = found.family
        label = f"{family.label} names"
        return FacePictures(
            pictures, found.names, FACES, label, largest, family.frame, family.names
        )

    def _are_half_height_sides(self, found: FaceFiles | None, path: Path) -> bool:
        """Whether a picture of 2:1 is a side of the Source engine's, and not a panorama."""
        if found is None or found.present < 5 or not (top := found.names[2]):
            return False
        pictures, _ = self._decode(path.parent / top)
        return not is_panorama(*pictures[0].shape[:2])

    def _decode(self, path: Path, one_of: int = 1) -> tuple[list[Pixels], str]:
        """One picture or six faces, and for a container its kind."""
        if path.suffix.lower() in TEXTURE_SUFFIXES:
            return read_texture(path, self.options.rgbm)
        return [read_pixels(path, self.options.rgbm, one_of)], ""

    def _decode_face(self, path: Path) -> Pixels:
        pictures, _ = self._decode(path, one_of=6)
        return pictures[0]

    def _as_face(self, picture: Pixels) -> Pixels:
        face, limit = squared(picture), self.display_limit
        if limit and face.shape[1] > limit:
            return stretched(as_linear(face), limit, limit)
        return face
