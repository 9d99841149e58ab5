"""Reflection and refraction at rest: one ray for each pixel, followed through the whole scene.

The rays of a tile advance together. One pass finds what each meets, and then each material that
was met shades its own hits and sends the rays on. So reflections have the real materials.
"""

from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

import numpy as np
from gpu.types import GPUTexture

from ...shaders import Feature, Shader, Uniforms
from .. import device
from ..materials.library import PAGE_SIZE
from ..materials.material import Needs
from ..scene.draw_list import MESH_VERTEX, MeshPass
from ..scene.ray_scene import ray_uniforms
from ..scene.snapshot import NO_PROBE
from ..state.frame_context import FrameContext
from . import opaque

# Surfaces that one ray can meet, holes in cut-outs included.
MOST_HITS = 16
_TILE = 512
_TRACE_FETCHES = 8192

# As in scatter.glsl. A primary surface sends one ray for each. The last three disperse.
_REFLECTED, _REFRACTED, _RED, _GREEN, _BLUE = range(5)
_ALIVE = -1  # as in select.frag.glsl

_SPAWN = MeshPass(
    Shader("passes/rays/spawn", Feature.MATERIALS, MESH_VERTEX), Needs.EVERYTHING, ("TRACED",)
)
_SELECT = Shader("passes/rays/select", Feature.MATERIALS)
_TRACE = Shader("passes/rays/trace", Feature.MATERIALS)
_HIT = Shader("passes/rays/hit", Feature.MATERIALS)
_COLLECT = Shader("passes/rays/collect", Feature.MATERIALS)


class _Rays(NamedTuple):
    """The outputs of scatter.glsl, in their order."""

    origin: GPUTexture
    direction: GPUTexture
    throughput: GPUTexture
    medium: GPUTexture
    light: GPUTexture
    sky_light: GPUTexture

    @classmethod
    def of_size(cls, size: device.Size) -> "_Rays":
        return cls(
            *(device.empty_texture(size, each) for each in 2 * ["RGBA32F"] + 4 * ["RGBA16F"])
        )

    @property
    def uniforms(self) -> Uniforms:
        return {f"ray_{name}": texture for name, texture in self._asdict().items()}


class RayTracer:
    """Valid for one view of a scene in which nothing moves."""

    def __init__(self, frame: FrameContext) -> None:
        visible, snapshot = frame.visible, frame.visible.snapshot
        self._scene = ray_uniforms(visible)
        self._size = size = min(frame.view.size[0], _TILE), min(frame.view.size[1], _TILE)
        self._rays, self._spare = _Rays.of_size(size), _Rays.of_size(size)
        self._hits = device.empty_texture(size, "RGBA32F")
        # The group of the material that each ray has met, plus 1, as bytes.
        self._groups = device.empty_texture(size, "RGBA8")
        self._selection = device.empty_texture(size, "DEPTH_COMPONENT32F")
        self._first_of_group = np.unique(snapshot.material_groups, return_index=True)[1].tolist()
        glass = (snapshot.materials[i] for i in np.unique(visible.traced_glass["material"]))
        disperses = any(each.record["dispersion"] for each in glass)
        self._branches = [(_REFLECTED, frame.rect_of(visible.traced_items))]
        if len(visible.traced_glass):
            bands = (_RED, _GREEN, _BLUE) if disperses else (_REFRACTED,)
            self._branches += [(band, frame.rect_of(visible.traced_glass)) for band in bands]

    def draw(self, frame: FrameContext) -> Iterator[None]:
        """Draws the traced items over the opaque scene, and yields after each step."""
        for branch, rect in self._branches:
            (left, bottom), (width, height) = frame.view.pixels_of(rect)
            columns = range(left, left + width, self._size[0])
            for corner in product(columns, range(bottom, bottom + height, self._size[1])):
                yield from self._draw_tile(frame, corner, branch)
        opaque.add_depth(frame, frame.visible.traced)

    def _draw_tile(self, frame: FrameContext, corner: device.Size, branch: int) -> Iterator[None]:
        view = frame.view.cropped(corner, self._size)
        uniforms = frame.uniforms | self._scene | frame.probes_or_sky[NO_PROBE]
        uniforms |= {"view": view.block, "corner": corner, "branch": branch, "hit_count": 0}
        uniforms["bounce_limits"] = frame.settings.bounce_limits
        with device.drawing_into(*self._rays, depth=self._selection):
            device.bound().clear(color=4 * [0.0], depth=1.0)
            device.set_state(depth_test="LESS_EQUAL", depth_write=True)
            frame.draw(
                frame.visible.traced,
                _SPAWN,
                uniforms | {"opaque_depth": frame.targets.opaque_depth},
            )
        alive = device.FULL_SCREEN
        for count in range(1, MOST_HITS + 2):
            device.clear(self._groups)
            groups = self._trace(alive) if count <= MOST_HITS else {}
            self._collect(frame, corner)
            yield
            if not groups:
                return
            self._shade_hits(frame, groups, uniforms | {"hit_count": count})
            left, bottom, right, top = zip(*groups.values(), strict=True)
            alive = min(left), min(bottom), max(right), max(top)

    def _select(self, group: int, rect: device.Rect) -> None:
        """Lets only some rays pass a depth test, so that a costly program skips the others."""
        with device.drawing_into(self._spare.light, depth=self._selection):
            device.bound().clear(depth=0.0)
            select = _SELECT.program().use(
                groups=self._groups, ray_throughput=self._rays.throughput, wanted=group
            )
            device.fill(select, "ADDITIVE_PREMULT", "GREATER_EQUAL", depth_write=True, rect=rect)

    def _trace(self, alive: device.Rect) -> dict[int, device.Rect]:
        """Returns the groups of the materials that were met, and where those rays are."""
        self._select(_ALIVE, alive)
        with device.drawing_into(self._groups, self._hits, depth=self._selection):
            trace = _TRACE.program().use(**self._scene, **self._rays.uniforms)
            device.fill(trace, depth_test="LESS_EQUAL", rect=alive, fetches=_TRACE_FETCHES)
            codes = device.read_color(device.bound(), self._size, "UBYTE").view("<u4")
        codes = codes.reshape(self._size[::-1])
        groups = np.flatnonzero(np.bincount(codes.ravel())[1:]).tolist()
        return {group: _rect_around(codes == group + 1) for group in groups}

    def _collect(self, frame: FrameContext, corner: device.Size) -> None:
        ends = np.array([corner, np.add(corner, self._size)]) * 2 / frame.view.size - 1
        left, bottom, right, top = ends.ravel().tolist()
        with device.drawing_into(frame.targets.color):
            collect = _COLLECT.program().use(
                groups=self._groups, corner=corner, **self._rays.uniforms
            )
            device.fill(collect, "ALPHA_PREMULT", rect=(left, bottom, right, top))

    def _shade_hits(
        self, frame: FrameContext, groups: dict[int, device.Rect], uniforms: Uniforms
    ) -> None:
        snapshot, defines = frame.visible.snapshot, ("TRACED", *frame.lighting_defines)
        with device.drawing_into(*self._spare):
            device.bound().clear(color=4 * [0.0])
        for group, rect in groups.items():
            index = self._first_of_group[group]
            graph = snapshot.materials[index].graph
            compiled = graph and frame.compile_budget.program(_HIT, defines, graph.source)
            own = graph.uniforms if graph and compiled else {}
            self._select(group, rect)
            with device.drawing_into(*self._spare, depth=self._selection):
                program = (compiled or _HIT.program(*defines)).use(
                    **uniforms, **own, **self._rays.uniforms
                )
                program.set({"hits": self._hits, "page": snapshot.pages[index // PAGE_SIZE]})
                device.fill(program, depth_test="LESS_EQUAL", rect=rect)
        self._rays, self._spare = self._spare, self._rays


def _rect_around(mask: np.ndarray) -> device.Rect:
    """Of a mask whose first row is the lowest."""
    columns, rows = np.flatnonzero(mask.any(axis=0)), np.flatnonzero(mask.any(axis=1))
    corners = np.array([(columns[0], rows[0]), (columns[-1] + 1, rows[-1] + 1)])
    left, bottom, right, top = (2 * corners / mask.shape[::-1] - 1).ravel().tolist()
    return left, bottom, right, top
