"""From six pictures to a sky: mend them by their edges, apply the user's edits, and report."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from ...cubemap import Cubemap, CubemapError
from ...cubemap.arrays import Pixels
from ...cubemap.frames import NATIVE, Frame
from ...cubemap.layouts.grids import FACE_NAMES, GRIDS
from ...cubemap.mending.assembly import BOTTOM, assembled, described
from ...cubemap.mending.seams import EDGES, JOINS_BELOW, cube_misfits
from ...cubemap.mending.solver import AS_GIVEN, Placement, solve
from ...cubemap.targets import TARGETS
from .options import FaceEdit, ImportOptions
from .sky import Seam, Sky


@dataclass(frozen=True)
class FacePictures:
    """Six pictures in the order that their names or their places suggest."""

    pictures: Sequence[Pixels | None]
    origins: Sequence[str | None]
    layout: str
    label: str
    stored_size: int
    frame: Frame = NATIVE
    # What the files call each face.
    words: Sequence[str] = FACE_NAMES
    # The lines along each edge that a neighbouring cell may have spoilt.
    inset: int = 0


def joined(
    faces: FacePictures, options: ImportOptions, path: Path, read_face: Callable[[Path], Pixels]
) -> Sky:
    """The sky that the pictures make. `read_face` reads a file that an edit names."""
    can_mend = options.mends and sum(each is None for each in faces.pictures) <= 1
    placements = solve(faces.pictures, faces.inset) if can_mend else AS_GIVEN
    pictures, origins = _placed(faces, placements, options.edits, read_face)

    warnings = []
    for face in (face for face, picture in enumerate(pictures) if picture is None):
        if face != BOTTOM:
            raise CubemapError(f'The face "{faces.words[face]}" is missing beside the file: {path}')
        warnings.append("The bottom face is missing, and was filled in")
    words = [*faces.words[:2], "top", "bottom", *faces.words[4:]]
    seams = tuple(
        Seam((words[a], words[b]), float(misfit), bool(misfit < JOINS_BELOW))
        for (a, _, b, _), misfit in zip(EDGES, cube_misfits(pictures, faces.inset), strict=True)
    )
    if apart := ["/".join(seam.faces) for seam in seams if not seam.joins]:
        which = ", ".join(apart) if len(apart) < len(seams) else "all twelve"
        warnings.append(f"Edges that do not join: {which}")

    frame = faces.frame
    if options.target and not (faces.layout in GRIDS and GRIDS[faces.layout].frame):
        frame = TARGETS[options.target].frame
    cubemap = Cubemap.from_frame(assembled(pictures), frame)
    return Sky(
        cubemap,
        findings=(faces.label, *described(placements, words)),
        warnings=tuple(warnings),
        layout=faces.layout,
        stored_size=faces.stored_size or cubemap.size,
        frame=frame,
        origins=tuple(origins),
        seams=seams,
    )


def _placed(
    faces: FacePictures,
    placements: Sequence[Placement],
    edits: Sequence[FaceEdit],
    read_face: Callable[[Path], Pixels],
) -> tuple[list[Pixels | None], list[str | None]]:
    """The picture of each face after the solver and the edits, and where it came from."""
    pictures, origins = [], []
    for placed, edit in zip(placements, edits, strict=True):
        picture, origin = faces.pictures[placed.picture], faces.origins[placed.picture]
        if edit.path:
            picture, origin, placed = read_face(edit.path), edit.path.name, AS_GIVEN[0]
        by_hand = Placement(0, edit.quarter_turns, edit.is_flipped)
        pictures.append(None if picture is None else by_hand.applied(placed.applied(picture)))
        origins.append(origin)
    return pictures, origins
