"""Where a level's detail belongs, which probe each part of it reflects, and where mirrors lie."""

from collections.abc import Iterable, Sequence

import numpy as np

from ...cubemap.arrays import Floats, Indices, unit
from ...files.exporting.options import ProbePlacement
from ...scene.instances import bounds_of
from .model.assembly import UNDIVIDED
from .model.glb import Y_UP
from .pieces import Model, Piece
from .shapes import cofactors, cut, is_within, placed

# What is this many times as wide as all that is smaller is a backdrop.
_BACKDROP = 3
# Without a camera to tell a cabinet with its knob from one, it must also be flat, or else vast.
_FLAT, _VAST = 0.1, 200
# Its part beyond the rest counts for so much of the rest's width.
_BACKDROP_WIDTH = 0.4
# Denser meshes have faces that are small enough.
_MOST_CUT_FACES = 20_000
# A probe's box reaches so far into its walls.
_WALL = 0.05
_MOST_MIRRORS, _SMALLEST_LAKE = 3, 0.25


def box_of(place: ProbePlacement) -> Floats:
    """Returns the matrix that takes the cube from -1 to 1 to a probe's box."""
    box = np.eye(4)
    box[:3, :3] = np.transpose(place.axes) * (np.divide(place.size, 2) + _WALL)
    box[:3, 3] = place.position
    return box


def _cut(model: Model, boxes: Iterable[Floats]) -> None:
    """Cuts a model, unless it is shared, moves or is dense."""
    is_alone = len(model.pieces) == 1 and not model.pieces[0].moves
    if is_alone and len(model.mesh.polygons) <= _MOST_CUT_FACES and (boxes := list(boxes)):
        cut(model.mesh, model.pieces[0].matrix, boxes)
        del model.shape


def shrink_backdrops(pieces: list[Piece], eye: Floats | None) -> Floats:
    """Gives little detail to what lies far outside the rest. Returns the bounds of that rest."""
    if not pieces:
        return np.array([3 * [-1.0], 3 * [1.0]])
    pieces = sorted(pieces, key=lambda piece: _width(piece.box))
    boxes = np.array([piece.box for piece in pieces])
    growing = np.stack([np.minimum.accumulate(boxes[:, 0]), np.maximum.accumulate(boxes[:, 1])], 1)
    is_flat = np.ptp(boxes, axis=1).min(axis=1) < _FLAT * _width(boxes)
    is_ground = np.logical_and.accumulate(is_flat[:0:-1])[::-1]
    ratios = np.where(is_ground | (eye is not None), _BACKDROP, _VAST)
    first_even, subject = _focus(boxes, growing, ratios)
    if eye is not None:  # What lies between the camera and the rest is seen best.
        growing = np.stack([np.minimum(growing[:, 0], eye), np.maximum(growing[:, 1], eye)], 1)
    first, focus = _focus(boxes, growing, ratios)
    for number, piece in enumerate(pieces[first_even:], first_even):
        far = 2 * _BACKDROP_WIDTH * _width(growing[first - 1]) / _width(piece.box)
        _cut(model := piece.model, [subject, focus] if number >= first else [subject])
        centres = placed(model.shape.centres, piece.matrix)
        model.is_backdrop = ~is_within(centres, subject)
        model.detail = np.where(is_within(centres, focus), 1, np.minimum(far, 1))
    corners = placed(np.array([3 * [-1], 3 * [1]]), focus)
    return bounds_of(boxes) if first == len(pieces) else corners


def _focus(boxes: Floats, growing: Floats, ratios: Floats) -> tuple[int, Floats]:
    """Returns the first box that is far wider than all before it, and a roomy box round those."""
    first = int(np.append(_width(boxes[1:]) > ratios * _width(growing[:-1]), True).argmax()) + 1
    rest, focus = growing[first - 1], np.eye(4)
    focus[:3, :3] = np.diag(np.ptp(rest, axis=0) / 2 + _width(rest) / 4)
    focus[:3, 3] = rest.mean(axis=0)
    return first, focus


def _width(boxes: Floats) -> Floats:
    return np.linalg.norm(boxes[..., 1, :] - boxes[..., 0, :], axis=-1)


def cut_between_rooms(models: list[Model], probes: Sequence[ProbePlacement]) -> None:
    """Splits the faces that lie in more than one room, such as a floor's."""
    rooms = [box_of(place) for place in probes if place.projection_size]
    for model in models:
        _cut(model, (room for room in rooms if _straddles(model.pieces[0], room)))


def _straddles(piece: Piece, room: Floats) -> bool:
    """Whether a piece lies partly in a box, and reaches well beyond it."""
    points = placed(piece.model.shape.positions, np.linalg.inv(room) @ piece.matrix)
    low, high = points.min(axis=0), points.max(axis=0)
    return bool((low < 1).all() and (high > -1).all() and max(-low.min(), high.max()) > 1.3)


def assign_probes(models: list[Model], probes: Sequence[ProbePlacement]) -> dict[Model, Indices]:
    """Notes each piece's probe. For a model in several, returns that of each face."""
    own = {place.name: n for n, place in enumerate(probes) if not place.projection_size}
    rooms = [(n, box_of(place)) for n, place in enumerate(probes) if place.projection_size]
    regions: dict[Model, Indices] = {}
    for model in models:
        for piece in model.pieces:
            if piece.owner.name in own:
                piece.extras |= {"probe": own[piece.owner.name], "is_probe": True}
                continue
            is_by_faces = len(model.pieces) == 1 and not piece.moves
            points = piece.box.mean(axis=0)[None]
            points = placed(model.shape.centres, piece.matrix) if is_by_faces else points
            found = np.full(len(points), -1)
            for number, box in reversed(rooms) if not piece.reflects_sky else ():
                found[is_within(points, box)] = number
            piece.extras["probe"] = int(found[0])
            if np.ptp(found):
                found[np.isin(model.shape.slots, [*piece.mirrors])] = UNDIVIDED
                regions[model] = found
    return regions


def find_mirrors(pieces: list[Piece], eye: Floats | None, width: float) -> list[Piece]:
    """Notes the planes of the largest flat mirrors, and returns their pieces.

    What is no metal reflects faintly, and counts only if it is large, as a floor or a lake is.
    """
    found = []
    for piece in (piece for piece in pieces if not (piece.is_instance or piece.reflects_sky)):
        model, shape = piece.model, piece.model.shape
        for slot in (slot for slot in model.used_slots if model.materials[slot].is_polished):
            areas = shape.areas(piece.matrix) * (shape.slots == slot)
            normals = unit(shape.area_normals)
            towards = 0 * normals if eye is None else eye - placed(shape.centres, piece.matrix)
            faces_eye = (normals @ cofactors(piece.matrix).T * towards).sum(axis=1) > 0
            best = (areas * (1 + 0.1 * faces_eye)).argmax()
            is_parallel = abs(normals @ normals[best]) > 0.9999
            least = 0 if model.materials[slot].is_shiny_metal else (_SMALLEST_LAKE * width) ** 2
            if areas[is_parallel].sum() > max(0.8 * areas.sum(), least):
                normal = normals[best] * (1 if faces_eye[best] or eye is None else -1)
                point, way = (Y_UP[:3, :3] @ own for own in (shape.centres[best], normal))
                plane = {"point": point.tolist(), "normal": way.tolist()}
                found.append((areas.sum(), piece, slot, plane))
    largest = sorted(found, key=lambda entry: -entry[0])[:_MOST_MIRRORS]
    for _, piece, slot, plane in largest:
        piece.mirrors[slot] = {"mirror": plane}
    return [piece for _, piece, *_ in largest]
