"""Reflection and refraction at rest: one ray for each pixel, followed through the whole scene.

The rays of a tile advance together. One pass finds what each meets, and then each material that
was met shades its own hits and sends the rays on. So reflections have the real materials.
"""

from collections import defaultdict
from itertools import product
from weakref import WeakKeyDictionary

import numpy as np

from ...shaders import constant
from .. import device
from ..frame import Frame, History, Pass
from ..materials.material import Needs
from ..programs import Feature, Shader, Uniforms
from ..scene.changes import Change, Changes
from ..scene.draw_list import MeshPass
from ..scene.ray_scene import ray_tables
from ..scene.reflections import Reflection, ReflectionKey
from ..scene.visible_set import VisibleSet
from .opaque import add_depth

# Surfaces that one ray can meet, holes in cut-outs included.
MOST_HITS = 16
_TILE = 512
_REFLECTED = constant("BRANCH_REFLECTED")
_TRACE_FETCHES = 8192

# In a viewport only so many samples ask the GPU what their rays have met. The later ones shade
# the same materials in the same places, and so many pixels round them.
_SURVEYED_SAMPLES, _SURVEY_MARGIN = 2, 12

_SPAWN = MeshPass("passes/rays/spawn", Feature.MATERIALS, Needs.EVERYTHING, is_lit=True)
_SELECT = Shader("passes/rays/select", Feature.MATERIALS)
_TRACE = Shader("passes/rays/trace", Feature.MATERIALS)
_HIT = Shader("passes/rays/hit", Feature.MATERIALS)
_COLLECT = Shader("passes/rays/collect", Feature.MATERIALS)

# The outputs of scatter.glsl, in their order.
_RAYS = {
    "ray_origin": "RGBA32F",
    "ray_direction": "RGBA32F",
    "ray_throughput": "RGBA16F",
    "ray_medium": "RGBA16F",
    "ray_light": "RGBA16F",
    "ray_sky_light": "RGBA16F",
}

# For each group of materials that the rays of a tile meet at one hit, where those rays are.
_Met = dict[int, device.Rect]


class Rays(Pass):
    """Draws the traced items over the opaque scene. The scene's trees stay until it changes."""

    def __init__(self) -> None:
        self._tables: WeakKeyDictionary[VisibleSet, Uniforms] = WeakKeyDictionary()
        self._tracers: WeakKeyDictionary[History, _Tracer] = WeakKeyDictionary()

    def sync(self, changes: Changes) -> None:
        if changes.kinds & Change.PLACEMENT:
            self._tables.clear()

    def draw(self, frame: Frame) -> device.Steps:
        if not frame.is_traced:
            return
        if frame.visible not in self._tables:
            self._tables[frame.visible] = yield from ray_tables(frame.visible)
        if frame.history not in self._tracers:
            self._tracers[frame.history] = _Tracer(frame)
        table = frame.visible.snapshot.table
        scene: Uniforms = {"instances": table.texture, "object_info": table.info_texture}
        yield from self._tracers[frame.history].draw(frame, scene | self._tables[frame.visible])
        add_depth(frame, frame.visible.traced.draw_list)


class _Tracer:
    """The rays of one picture, a tile at a time."""

    def __init__(self, frame: Frame) -> None:
        visible, materials = frame.visible, frame.visible.snapshot.materials
        self._size = size = min(frame.view.size[0], _TILE), min(frame.view.size[1], _TILE)
        self._rays = {name: device.empty_texture(size, kind) for name, kind in _RAYS.items()}
        self._spare = {name: device.empty_texture(size, kind) for name, kind in _RAYS.items()}
        self._hits = device.empty_texture(size, "RGBA32F")
        # The group of the material that each ray has met, plus 1, as bytes.
        self._groups = device.empty_texture(size, "RGBA8")
        self._selection = device.empty_texture(size, "DEPTH_COMPONENT32F")
        slots = np.unique(visible.everything.items["material"])
        groups = materials.groups[slots].tolist()
        self._slot_of_group = dict(zip(groups, slots.tolist(), strict=True))
        self._surveys: dict[tuple[device.Size, int, int], _Met] = defaultdict(dict)
        self._branches = [("REFLECTED", frame.rect_of(visible.traced))]
        if len(visible.traced.glass):
            glass = np.unique(visible.traced.glass.items["material"]).tolist()
            disperses = any(materials[slot].record["dispersion"] for slot in glass)
            bands = ("RED", "GREEN", "BLUE") if disperses else ("REFRACTED",)
            self._branches += [(band, frame.rect_of(visible.traced.glass)) for band in bands]

    def draw(self, frame: Frame, scene: Uniforms) -> device.Steps:
        for branch, rect in self._branches:
            (left, bottom), (width, height) = frame.view.pixels_of(rect)
            columns = range(left, left + width, self._size[0])
            for corner in product(columns, range(bottom, bottom + height, self._size[1])):
                yield from self._draw_tile(frame, scene, corner, constant(f"BRANCH_{branch}"))

    def _draw_tile(
        self, frame: Frame, scene: Uniforms, corner: device.Size, branch: int
    ) -> device.Steps:
        view = frame.view.cropped(corner, self._size)
        reflection = frame.reflections[ReflectionKey(Reflection.TRACED)]
        uniforms = frame.light | scene | reflection.uniforms
        uniforms |= {"view": view.block, "corner": corner, "branch": branch, "hit_count": 0}
        uniforms["bounce_limits"] = frame.settings.bounce_limits
        with device.drawing_into(*self._rays.values(), depth=self._selection):
            device.bound().clear(color=4 * [0.0], depth=1.0)
            hiding: Uniforms = {"opaque_depth": frame.targets.opaque_depth}
            frame.draw(frame.visible.traced.draw_list, _SPAWN, uniforms | hiding, view=view)
        alive = device.FULL_SCREEN
        for count in range(1, MOST_HITS + 2):
            device.clear(self._groups)
            met: _Met = {}
            if count <= MOST_HITS:
                self._trace(scene, alive)
                met = self._met(frame, self._surveys[corner, branch, count])
            self._collect(frame, corner, is_first=count == 1 and branch == _REFLECTED)
            yield
            if not met:
                return
            self._shade_hits(frame, met, uniforms | {"hit_count": count})
            alive = _union(*met.values())

    def _select(self, group: int, rect: device.Rect) -> None:
        """Lets only some rays pass a depth test, so that a costly program skips the others."""
        with device.drawing_into(self._spare["ray_light"], depth=self._selection):
            device.bound().clear(depth=0.0)
            select = _SELECT.use(**self._rays, groups=self._groups, wanted=group)
            device.fill(select, "ADDITIVE_PREMULT", "GREATER_EQUAL", depth_write=True, rect=rect)

    def _trace(self, scene: Uniforms, alive: device.Rect) -> None:
        self._select(constant("EVERY_LIVE_RAY"), alive)
        with device.drawing_into(self._groups, self._hits, depth=self._selection):
            trace = _TRACE.use(**scene, **self._rays)
            device.fill(trace, depth_test="LESS_EQUAL", rect=alive, fetches=_TRACE_FETCHES)

    def _met(self, frame: Frame, surveyed: _Met) -> _Met:
        """Returns what the rays have met: as read from the GPU, or as earlier samples found it."""
        if frame.view.sample > _SURVEYED_SAMPLES and not frame.history.may_stall:
            return surveyed
        with device.drawing_into(self._groups):
            codes = device.read_color(device.bound(), self._size, "UBYTE").view("<u4")
        codes = codes.reshape(self._size[::-1])
        groups = np.flatnonzero(np.bincount(codes.ravel())[1:]).tolist()
        met = {group: _rect_around(codes == group + 1) for group in groups}
        margin = 2 * _SURVEY_MARGIN / min(self._size)
        for group, rect in met.items():
            left, bottom, right, top = np.add(rect, np.repeat((-margin, margin), 2)).clip(-1, 1)
            surveyed[group] = _union((left, bottom, right, top), surveyed.get(group, rect))
        return met

    def _collect(self, frame: Frame, corner: device.Size, is_first: bool) -> None:
        """The first light covers what lies behind the traced surfaces, and all the rest adds."""
        ends = np.array([corner, np.add(corner, self._size)]) * 2 / frame.view.size - 1
        left, bottom, right, top = ends.ravel().tolist()
        with device.drawing_into(*frame.targets.color):
            collect = _COLLECT.use(**self._rays, **frame.background)
            collect.set({"groups": self._groups, "corner": corner})
            blend: device.Blending = "ALPHA_PREMULT" if is_first else "ADDITIVE_PREMULT"
            device.fill(collect, blend, rect=(left, bottom, right, top))

    def _shade_hits(self, frame: Frame, met: _Met, uniforms: Uniforms) -> None:
        materials, defines = frame.visible.snapshot.materials, frame.light_defines
        with device.drawing_into(*self._spare.values()):
            device.bound().clear(color=4 * [0.0])
        for group, rect in met.items():
            slot = self._slot_of_group[group]
            graph = materials[slot].graph
            compiled = graph and frame.compiling.program(_HIT, defines, graph.source)
            own = graph.uniforms if graph and compiled else {}
            self._select(group, rect)
            with device.drawing_into(*self._spare.values(), depth=self._selection):
                program = compiled or _HIT.program(*defines)
                program.use(**uniforms, **own, **self._rays)
                program.set({"hits": self._hits, "page": materials.page_of(slot)})
                device.fill(program, depth_test="LESS_EQUAL", rect=rect)
        self._rays, self._spare = self._spare, self._rays


def _union(*rects: device.Rect) -> device.Rect:
    left, bottom, right, top = zip(*rects, strict=True)
    return min(left), min(bottom), max(right), max(top)


def _rect_around(mask: np.ndarray) -> device.Rect:
    """Returns the rectangle round a mask whose first row is the lowest."""
    columns, rows = np.flatnonzero(mask.any(axis=0)), np.flatnonzero(mask.any(axis=1))
    corners = np.array([(columns[0], rows[0]), (columns[-1] + 1, rows[-1] + 1)])
    left, bottom, right, top = (2 * corners / mask.shape[::-1] - 1).ravel().tolist()
    return left, bottom, right, top
