"""From six pictures to a sky: mend them by their edges, apply the user's edits, and report."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ...cubemap import Cubemap, CubemapError
from ...cubemap.arrays import Pixels
from ...cubemap.frames import NATIVE, Frame
from ...cubemap.mending.assembly import BOTTOM, assembled, described
from ...cubemap.mending.seams import EDGES, JOINS_BELOW, cube_misfits
from ...cubemap.mending.solver import AS_GIVEN, Placement, Solution, solve
from ...cubemap.targets import TARGETS
from .fourth_channel import Layer
from .options import FaceEdit, ImportOptions
from .sky import Seam, Sky, unless_opaque


@dataclass(frozen=True)
class FacePictures:
    """Six pictures in the order that their names or their places suggest."""

    layers: Sequence[Layer | None]
    origins: Sequence[str | None]
    layout: str
    findings: tuple[str, ...]
    stored_size: int
    frame: Frame = NATIVE
    # What the files call each face.
    words: Sequence[str] = ("right", "left", "top", "bottom", "front", "back")
    # The lines along each edge that a neighbouring cell may have spoilt.
    inset: int = 0
    # Whether its format or a side file has fixed their order.
    is_order_known: bool = False
    # Whether `frame` holds whatever engine the user names.
    is_frame_known: bool = False


def joined(
    faces: FacePictures, options: ImportOptions, source: object, read_face: Callable[[Path], Layer]
) -> Sky:
    """The sky that the pictures make. `read_face` reads a file that an edit names."""
    placements, doubt = Solution(AS_GIVEN)
    if options.mends and not faces.is_order_known and sum(map(bool, faces.layers)) >= 5:
        placements, doubt = solve(_colours(faces.layers), faces.inset)
    layers, origins = _placed(faces, placements, options.edits, read_face)
    pictures, missing = _colours(layers), [face for face in range(6) if not layers[face]]

    warnings = [doubt] if doubt else []
    if lacking := [faces.words[face] for face in missing if face != BOTTOM]:
        raise CubemapError(f'The face "{lacking[0]}" is missing in or beside the file: {source}')
    if missing:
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
    if options.target and not faces.is_frame_known:
        frame = TARGETS[options.target].frame
    cubemap = Cubemap.from_frame(assembled(pictures), frame)
    alpha = None
    if any(layer and layer.alpha is not None for layer in layers):
        alpha = Cubemap.from_frame(assembled([own and _alpha_of(own) for own in layers]), frame)
    return Sky(
        cubemap,
        alpha=unless_opaque(alpha),
        findings=(*faces.findings, *described(placements, words)),
        warnings=tuple(warnings),
        layout=faces.layout,
        stored_size=faces.stored_size or cubemap.size,
        frame=frame,
        origins=tuple(origins),
        seams=seams,
        is_engine_assumed=faces.layout == "cube" and not (options.target or faces.is_frame_known),
    )


def _colours(layers: Sequence[Layer | None]) -> list[Pixels | None]:
    return [layer.colours if layer else None for layer in layers]


def _alpha_of(layer: Layer) -> Pixels:
    return np.ones(layer.colours.shape, np.float32) if layer.alpha is None else layer.alpha


def _placed(
    faces: FacePictures,
    placements: Sequence[Placement],
    edits: Sequence[FaceEdit],
    read_face: Callable[[Path], Layer],
) -> tuple[list[Layer | None], list[str | None]]:
    """Each face after the solver and the edits, and where it came from."""
    layers, origins = [], []
    for placed, edit in zip(placements, edits, strict=True):
        layer, origin = faces.layers[placed.picture], faces.origins[placed.picture]
        if edit.path:
            layer, origin, placed = read_face(edit.path), edit.path.name, AS_GIVEN[0]
        by_hand = Placement(0, edit.quarter_turns, edit.is_flipped)
        layers.append(layer and layer.mapped(placed.applied).mapped(by_hand.applied))
        origins.append(origin)
    return layers, origins
