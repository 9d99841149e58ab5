"""The probes that a level places by itself: in its rooms, and in its shiniest objects."""

from collections.abc import Iterator, Sequence
from typing import cast

import bpy
import numpy as np

from ...blender_types import original_of
from ...cubemap.arrays import Floats, unit
from ...files.exporting.options import ProbePlacement
from ...scene.materials.nodes.reader import Context
from ...scene.rays import cast_rays
from ...scene.rendered import RenderedScene
from ...settings import settings_of
from ..room_fitting import room_round
from .model.channels import Channels, ToonLight
from .shapes import Shape, is_within, placed
from .zones import box_of

_MOST_ROOMS, _MOST_OBJECTS, _MOST_TRIES = 8, 4, 24
# How far towards what the camera sees a room is looked for. A cutaway is seen from far away.
_WAYS_ALONG = 0.85, 0.95, 0.98
# By how large an object looks to the camera, in radians.
_ROOM_SIZE, _OBJECT_SIZES = 128, ((0.25, 256), (0.1, 128), (0, 32))
# A probe at its middle would show too little of what a flatter or a larger thing reflects.
_FLATTEST, _LARGEST_SHARE = 0.1, 0.5


def own_probes(
    rendered: RenderedScene, given: Sequence[ProbePlacement]
) -> Iterator[tuple[ProbePlacement, int, bpy.types.Object | None]]:
    """Yields each probe with its size and any object that it is for, unless the user has one."""
    shiny, rooms = _shiny_objects(rendered), [own for own in given if own.projection_size]
    local = [lamp for _, lamp in rendered.lamps() if lamp.kind != "SUN"]
    in_view = _in_view(rendered)
    lamps = [np.add(lamp.position, 0.1 * np.array(lamp.axis)) for lamp in local]
    for point in [*in_view, *lamps][:_MOST_TRIES]:
        is_served = any(is_within(point, box_of(place)) for place in rooms)
        if not is_served and len(rooms) < _MOST_ROOMS and (room := room_round(rendered, point)):
            box = np.array(room, float)
            is_new = not any(is_within(box[:3, 3], box_of(place)) for place in rooms)
            if is_new and not _is_buried(rendered, box[:3, 3], point):
                sides = (2 * np.linalg.norm(box[:3, :3], axis=0)).round(5).tolist()
                place = box[:3, 3].round(5).tolist(), unit(box[:3, :3].T).round(6).tolist(), sides
                rooms.append(ProbePlacement(f"Room {len(rooms) + 1}", *place, True, 0, sides))
                yield rooms[-1], _ROOM_SIZE, None
    panels = [lamp.position for lamp in local if lamp.kind == "AREA"]
    if panels and len(in_view) > 1 and not rooms:  # A studio, whose highlights no lightmap has.
        middle = in_view[1].round(5)
        height = round(2 * float(abs(panels - middle).max()), 5)
        # It reaches far, as its walls would show as lines across the backdrop.
        place = middle.tolist(), np.eye(3).tolist(), [16 * height, 16 * height, height]
        yield ProbePlacement("Studio", *place, True, 0, place[2]), _ROOM_SIZE, None
    for obj, (low, high) in list(shiny.items())[:_MOST_OBJECTS]:
        middle, sides = ((low + high) / 2).tolist(), (high - low).tolist()
        eye = np.array(rendered.camera.matrix_world.translation) if rendered.camera else np.inf
        angle = max(sides) / max(float(np.linalg.norm(np.subtract(middle, eye))), 1e-9)
        size = next(size for least, size in _OBJECT_SIZES if angle >= least)
        yield ProbePlacement(obj.name, middle, np.eye(3).tolist(), sides, True, 0, None), size, obj


def _is_buried(rendered: RenderedScene, point: Floats, in_the_air: Floats) -> bool:
    hits = cast_rays(rendered, point, unit(way := in_the_air - point)[None])
    return bool(hits.distances[0] < np.linalg.norm(way) and hits.normals[0] @ way > 0)


def _in_view(rendered: RenderedScene) -> list[Floats]:
    """Returns the camera's place, and points short of what it sees."""
    if (camera := rendered.camera) is None:
        return []
    lens, matrix = cast(bpy.types.Camera, camera.data), np.array(camera.matrix_world, float)
    corners = np.array(lens.view_frame(scene=rendered.scene))
    ends = corners.mean(axis=0) + np.ptp(corners, axis=0) * [(x, -0.05, 0) for x in (0, -0.2, 0.2)]
    starts = ends * (1, 1, 0) * (lens.type == "ORTHO")
    starts, ways = placed(starts, matrix), unit((ends - starts) @ matrix[:3, :3].T)
    hits = cast_rays(rendered, starts, ways)
    starts, seen = starts[hits.is_hit], ways[hits.is_hit] * hits.distances[hits.is_hit, None]
    return [matrix[:3, 3], *(point for share in _WAYS_ALONG for point in starts + share * seen)]


def _shiny_objects(rendered: RenderedScene) -> dict[bpy.types.Object, Floats]:
    """Returns the boxes of the shiny metal objects and the glass balls, the largest first."""
    channels: dict[bpy.types.Material | None, Channels] = {}
    boxes, widest = {}, 0.0
    for shown in rendered.walk():
        if shown.instance or shown.obj.type != "MESH" or not shown.facts.is_seen_by_camera:
            continue
        slots = shown.obj.material_slots
        materials = [slot.material and original_of(slot.material) for slot in slots]
        for own in set(materials) - channels.keys():
            channels[own] = Channels.of(own, rendered.engine, Context(), ToonLight())
        is_metal = all(channels[own].is_shiny_metal for own in materials)
        is_glass, mesh = all(channels[own].is_glass for own in materials), shown.obj.data
        is_ball = materials and is_glass and Shape.of(cast(bpy.types.Mesh, mesh)).solid(0)[1]
        sides = shown.obj.dimensions
        widest, is_round = max(widest, sides.length), min(sides[:]) > _FLATTEST * max(sides[:])
        is_free = settings_of(shown.obj).environment == "AUTO"
        if is_free and is_round and materials and (is_metal or is_ball):
            boxes[shown.owner] = np.array([shown.corners.min(axis=0), shown.corners.max(axis=0)])
    widths = {obj: float(np.linalg.norm(high - low)) for obj, (low, high) in boxes.items()}
    ranked = sorted(boxes, key=lambda obj: (-round(widths[obj], 3), obj.name))
    return {obj: boxes[obj] for obj in ranked if widths[obj] < _LARGEST_SHARE * widest}
