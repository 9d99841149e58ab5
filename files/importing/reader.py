"""Reading any sky on disk: a folder, a zip, one of six faces, or a single file."""

from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TypeVar

import numpy as np

from ...cubemap import CubemapError, frames
from ...cubemap.color import as_linear
from ...cubemap.containers import vmt
from ...cubemap.errors import about
from ...cubemap.filtering.resample import stretched
from ...cubemap.layouts.detection import Guess, detect_layout
from ...cubemap.layouts.equirect import is_two_to_one
from ...cubemap.layouts.grids import EQUIRECT, FACE_NAMES, FACES, READ_GRIDS, READ_LAYOUTS, Grid
from ...cubemap.layouts.naming import FaceFiles, rival_orders
from ...cubemap.mending.assembly import squared
from ...cubemap.mending.seams import EDGES, JOINS_BELOW, cube_misfits
from ...cubemap.targets import TARGETS, Target
from ..choices import no_effect
from ..codecs.decoding import Decoded
from ..formats import PICTURE_SUFFIXES
from . import single_picture
from .discovery import faces_beside, skies_in
from .entries import Entry, Folder, is_zip, zip_folders
from .fourth_channel import Layer, Meaning, meaning_of
from .joining import FacePictures, joined
from .options import ImportOptions
from .side_files import decoded, layout_in_side_file
from .sky import Panorama, Sky, UnknownLayoutError

_Read = TypeVar("_Read", bound=Sky | Panorama)

# OpenEXR's own cube is right-handed. In this frame it agrees with OpenEXR's own panorama.
_EXR_CUBE = Grid("OpenEXR Cube", 0, "+X / -X / +Y / -Y / -Z / +Z", frames.Frame("+y", "+z", "-x"))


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
    with ExitStack() as cleanup:
        if path.is_dir():
            folders = [Folder(path)]
            sky = reader.read_likeliest(folders, "folder", path)
        elif is_zip(path):
            folders = cleanup.enter_context(zip_folders(path))
            sky = reader.read_likeliest(folders, "zip", path)
        else:
            entry = Entry.at(path)
            folders = [entry.folder]
            sky = reader.read_file(entry)
    replacements = (edit.path for edit in reader.options.edits if edit.path)
    files = frozenset(replacements).union(*(folder.files_read for folder in folders))
    return replace(sky, files=files)


@dataclass(frozen=True)
class _Reader:
    options: ImportOptions
    display_limit: int | None

    def read_likeliest(self, folders: Sequence[Folder], kind: str, path: Path) -> Sky | Panorama:
        """Reads the likeliest sky that opens."""
        candidates, errors = skies_in(folders), []
        for candidate in candidates:
            try:
                sky = self.read_file(candidate)
            except CubemapError as error:
                errors.append(error)
                if faces_beside(candidate):
                    break  # A damaged sky must not be passed over for its thumbnail.
            else:
                choice = [f"chose {candidate.name} in the {kind}"] if len(candidates) > 1 else []
                return replace(sky, findings=(*sky.findings, *choice), is_plain_panorama=False)
        raise errors[0] if errors else CubemapError(f"No pictures in the {kind}: {path}")

    def read_file(self, entry: Entry) -> Sky | Panorama:
        file = decoded(entry)
        if len(file.pictures) == 6:
            return self._read_cube(entry, file)
        found = self._face_files(entry, file)
        if found and not self._are_numbered_skies(entry, file, found):
            try:
                return self._read_faces(entry, file, found)
            except CubemapError:
                if found.present >= 5 or not self._holds_whole_sky(entry, file):
                    raise
        return self._read_picture(entry, file)

    @property
    def _target(self) -> Target | None:
        return TARGETS.get(self.options.target or "")

    def _meaning(self, entry: Entry, files: Sequence[Decoded]) -> Meaning:
        return meaning_of(files, self.options, f"{entry.name} {entry.folder.label}")

    def _read_cube(self, entry: Entry, file: Decoded) -> Sky:
        meaning, texture = self._meaning(entry, [file]), file.texture
        layers = [picture and meaning.layer_of(picture, file) for picture in file.pictures]
        faces = FacePictures(layers, FACE_NAMES, "cube", (), 0)
        if texture and texture.container == "VTF":
            faces = replace(faces, frame=frames.BLENDER, is_frame_known=True)
        elif texture and texture.follows_ktx2_axes and self._target:
            faces = replace(faces, frame=self._target.frame_in("ktx2"), is_frame_known=True)
        sky = self._joined(faces, entry)
        if self.options.layout not in (None, FACES):
            idle = no_effect("from-layout", "the file holds a cube")
            sky = replace(sky, warnings=(*sky.warnings, idle))
        return _with_facts(sky, [file], meaning)

    def _joined(self, faces: FacePictures, entry: Entry) -> Sky:
        def read_face(path: Path) -> Layer:
            file = decoded(Entry.at(path), one_of=6)
            return self._as_face(self._meaning(Entry.at(path), [file]).layer_of(file.first, file))

        return joined(faces, self.options, entry, read_face)

    def _face_files(self, entry: Entry, file: Decoded) -> FaceFiles | None:
        """The files that `entry` is one face of, if it is."""
        height, width = file.first.colours.shape[:2]
        if self.options.layout not in (None, FACES):
            return None
        is_face = self.options.layout == FACES or abs(height - width) <= 0.02 * height
        is_face = is_face or file.uv_transform is not None
        if not (is_face or is_two_to_one(height, width)):
            return None
        found = faces_beside(entry, self._target.family if self._target else None)
        if found is None and is_face and any(edit.path for edit in self.options.edits):
            return FaceFiles(TARGETS["threejs"].family, (entry.name, *5 * [None]), at_end=True)
        if found is None and self.options.layout == FACES:
            raise CubemapError(f"One face, with no others of a like name beside it: {entry}")
        return found if is_face or _are_half_height_sides(found, entry) else None

    def _holds_whole_sky(self, entry: Entry, file: Decoded) -> bool:
        """Numbered probes look like the start of a set of faces."""
        guess = detect_layout(as_linear(file.first.colours), entry.name)
        return self.options.layout is None and guess.layout not in (None, EQUIRECT)

    def _are_numbered_skies(self, entry: Entry, file: Decoded, found: FaceFiles) -> bool:
        """Such as the frames of an animated mirror ball. One face alone can look like a disc."""
        if not (found.family.is_numbered and self._holds_whole_sky(entry, file)):
            return False
        others = [entry.sibling(name) for name in found.names if name and name != entry.name]
        whole = sum(self._holds_whole_sky(other, decoded(other, one_of=6)) for other in others)
        return 2 * whole > len(others)

    def _read_faces(self, entry: Entry, picked: Decoded, found: FaceFiles) -> Sky:
        files = {
            name: picked if name == entry.name else decoded(entry.sibling(name), one_of=6)
            for name in filter(None, found.names)
        }
        meaning = self._meaning(entry, list(files.values()))
        layers = {
            name: self._as_face(_placed(meaning.layer_of(file.first, file), file))
            for name, file in files.items()
        }
        if self.options.mends and found.present == 6:
            found = _best_joining(found, layers)
        family = found.family
        largest = max(file.first.colours.shape[1] for file in files.values())
        ordered = [layers.get(name or "") for name in found.names]
        faces = FacePictures(ordered, found.names, FACES, (f"{family.label} names",), largest)
        faces = replace(faces, frame=family.frame, words=family.names)
        return _with_facts(self._joined(faces, entry), list(files.values()), meaning)

    def _read_picture(self, entry: Entry, file: Decoded) -> Sky | Panorama:
        meaning = self._meaning(entry, [file])
        layer = meaning.layer_of(file.first, file).mapped(as_linear)
        told = self._told_layout(entry, file)
        guess, findings = told or (detect_layout(layer.colours, entry.name), ())
        choices = single_picture.choices_for(layer.colours, guess)
        height, width = layer.colours.shape[:2]
        others = (f"{READ_LAYOUTS[key].label} (--from-layout {key})" for key in guess.others)
        how_to_choose = f"it could be: {', '.join(others)}"
        if guess.layout is None:
            cause = f"Not a sky that can be told by its shape of {width} x {height} or its edges"
            if abs(height - width) <= 0.02 * height:
                cause = "One face, with no others of a like name beside it"
            raise UnknownLayoutError(f"{cause}. If it is whole, {how_to_choose}: {entry}", choices)
        sky: Sky | Panorama
        if guess.grid:
            with about(entry):
                faces = single_picture.as_faces(layer, guess.layout, guess.grid)
            sky = self._joined(replace(faces, is_order_known=bool(findings)), entry)
        else:
            crop = file.metadata.crop if guess.layout == EQUIRECT else None
            heading = self._target.heading if self._target else 0
            with about(entry):
                sky = single_picture.as_panorama(layer, guess.layout, heading, crop)
            is_plain = guess.layout == EQUIRECT and entry.suffix in PICTURE_SUFFIXES - {".avif"}
            is_changed = file.findings or sky.warnings or meaning.rgbm or meaning.is_opacity
            sky = replace(sky, is_plain_panorama=is_plain and not (is_changed or sky.heading))
        if guess.others:
            sky = replace(sky, warnings=(*sky.warnings, f"Its layout is a guess; {how_to_choose}"))
        sky = replace(sky, findings=(*sky.findings, *findings), choices=choices)
        return _with_facts(sky, [file], meaning)

    def _told_layout(self, entry: Entry, file: Decoded) -> tuple[Guess, tuple[str, ...]] | None:
        """The layout that the user, the file or a side file names, and who did if not the user."""
        shape = file.first.colours.shape[:2]
        if layout := self.options.layout:
            return Guess(layout, READ_GRIDS.get(layout)), ()
        if file.metadata.is_exr_cube and _EXR_CUBE.fits(*shape):
            return Guess("vstrip", _EXR_CUBE), ("as its envmap attribute says",)
        if file.metadata.crop and not (shape[0] == shape[1] and file.metadata.crop.height == 1):
            return Guess(EQUIRECT), ()
        if (found := layout_in_side_file(entry)) and READ_GRIDS[found[0]].fits(*shape):
            return Guess(found[0], READ_GRIDS[found[0]]), (f"as {found[1]} says",)
        return None

    def _as_face(self, layer: Layer) -> Layer:
        face, limit = layer.mapped(squared), self.display_limit
        if limit and face.colours.shape[1] > limit:
            return face.mapped(lambda picture: stretched(as_linear(picture), limit, limit))
        return face


def _placed(layer: Layer, file: Decoded) -> Layer:
    """Returns a face as its Source material shows it, if it has one."""
    transform, (height, width) = file.uv_transform, layer.colours.shape[:2]
    if transform is None or (height == width and np.array_equal(transform, np.eye(2, 3))):
        return layer
    return layer.mapped(lambda picture: vmt.transformed(as_linear(picture), transform))


def _best_joining(found: FaceFiles, layers: dict[str, Layer]) -> FaceFiles:
    """Another family's order, if all edges join in that and several fail in this."""

    def joins(order: FaceFiles) -> int:
        faces = [layers[name].colours for name in order.names if name]
        return int((cube_misfits(faces) < JOINS_BELOW).sum())

    if joins(found) > 8:
        return found
    return next((order for order in rival_orders(found) if joins(order) == len(EDGES)), found)


def _are_half_height_sides(found: FaceFiles | None, entry: Entry) -> bool:
    """Whether a picture of 2:1 is a side of the Source engine's, and not a panorama."""
    if found is None or found.present < 5 or not (top := found.names[2]):
        return False
    return not is_two_to_one(*decoded(entry.sibling(top)).first.colours.shape[:2])


def _with_facts(sky: _Read, files: Sequence[Decoded], meaning: Meaning) -> _Read:
    """Adds what decoding has found out. A container's name comes first, as it has no layout."""
    of_files = [finding for file in files for finding in file.findings]
    ordered = [*of_files, *sky.findings] if sky.layout == "cube" else [*sky.findings, *of_files]
    ordered += [*meaning.findings, *(["with alpha, over black"] if sky.alpha is not None else [])]
    doubts = [warning for file in files for warning in file.metadata.warnings]
    warnings = tuple(dict.fromkeys([*sky.warnings, *doubts, *meaning.warnings]))
    is_8bit = all(file.is_8bit for file in files) and not meaning.rgbm
    return replace(sky, findings=tuple(dict.fromkeys(ordered)), warnings=warnings, is_8bit=is_8bit)
