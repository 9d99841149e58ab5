"""The shadow maps of many lights in one texture, for light/shadows.glsl."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import gpu
import numpy as np
from gpu.types import GPUTexture
from numpy.typing import ArrayLike

from ...cubemap.arrays import Floats
from ...scene.lamps import Lamp
from ...scene.light_linking import Linking
from ...shaders import constant
from .. import device
from ..frame import Frame
from ..materials.material import Needs
from ..programs import Feature, Shader, Uniforms
from ..scene.draw_list import DrawList, MeshPass
from ..state.view import View, quasi_random, right_angled
from .maps import Cascades, axes_towards, looking_along, orthographic, spread_axes

# The slots before this are the sky's.
FIRST_LAMP = constant("MOST_SKY_SOURCES")
# In place of a threshold: what lets light through is dithered.
DITHERED = -1.0
SHADOW_DEPTH = MeshPass("light/shadow_depth", Feature.MATERIALS, Needs.ALPHA)
OVER_STILL = SHADOW_DEPTH._replace(defines=("OVER_STILL",))

_WIDTH = 3072
_DOWN_Z = 5
# Depths reach this many times as far as the scene, for things that move out of it.
_DEPTH_MARGIN = 4

_WIPE = Shader("light/wipe", Feature.MATERIALS)


@dataclass(frozen=True)
class ShadowSource:
    """Where shadow maps are seen from: a point, or without a `position` a direction."""

    # The last row of a direction's axes points at the light.
    axes: tuple[tuple[float, ...], ...]
    position: tuple[float, ...] | None
    cascades: Cascades
    # Whether it is one of so many that meshes may lose the detail within a texel.
    is_coarse: bool = False
    blockers: Linking | None = None

    @classmethod
    def of_direction(
        cls, direction: Floats, cascades: Cascades, turn: float = 0, is_coarse: bool = False
    ) -> "ShadowSource":
        return cls(_rows(axes_towards(direction, turn)), None, cascades, is_coarse)

    @classmethod
    def of_lamp(cls, lamp: Lamp, cascades: Cascades, sample: int | None = None) -> "ShadowSource":
        """Sees from a lamp's middle, or for a `sample` from some point of it."""
        is_sun = lamp.kind == "SUN"
        place = -np.array(lamp.axis) if is_sun else np.array(lamp.position)
        if sample is not None:
            towards = place if is_sun else place - cascades[0].centre
            place = place + _offset_on(lamp, towards + 1e-9, quasi_random(sample))
        if is_sun:
            axes = axes_towards(place / max(np.linalg.norm(place), 1e-9), sample or 0)
            return cls(_rows(axes), None, cascades, blockers=lamp.blockers)
        # Turned anew each time, so that the texels' steps average out.
        axes = np.eye(3) if sample is None else spread_axes(sample)
        return cls(_rows(axes), tuple(place.tolist()), cascades, blockers=lamp.blockers)

    @property
    def tiles(self) -> int:
        return len(self.cascades) if self.position is None else 6

    def views(self, side: int, wind: tuple[float, float, float]) -> list[View]:
        """Returns a view for each tile."""
        axes, whole, size = np.array(self.axes), self.cascades[-1], (side, side)
        if self.position is not None:
            far = _DEPTH_MARGIN * whole.farthest_from(self.position)
            projection = right_angled(min(1e-3 * self.cascades[0].radius, far / 2), far)
            matrices = (looking_along(face, axes, self.position) for face in range(6))
            return [View(matrix, projection, size, wind=wind) for matrix in matrices]
        views = []
        for centre, radius in self.cascades:
            depth = _DEPTH_MARGIN * whole.farthest_from(centre)
            projection = orthographic(radius, -depth, depth)
            views.append(View(looking_along(_DOWN_Z, axes, centre), projection, size, wind=wind))
        return [view.coarse(pixels=1) for view in views] if self.is_coarse else views


def _rows(axes: Floats) -> tuple[tuple[float, ...], ...]:
    return tuple(map(tuple, axes.tolist()))


def _offset_on(lamp: Lamp, towards: Floats, u: Floats) -> Floats:
    """Returns a point of a lamp, from its middle. A round one is a disc that faces the scene."""
    if lamp.kind == "AREA":
        return (2 * u - 1) @ np.array([lamp.across, lamp.upward])
    disc = np.sqrt(u[0]) * np.array([np.cos(2 * np.pi * u[1]), np.sin(2 * np.pi * u[1])])
    return lamp.radius * disc @ axes_towards(towards / np.linalg.norm(towards))[:2]


class Row(NamedTuple):
    """The tiles of one source."""

    side: int
    tiles: int


class ShadowAtlas:
    """It has a row of tiles for each slot of the `layout`. One that is not drawn hides nothing."""

    def __init__(self, layout: Mapping[int, Row]) -> None:
        self.layout = layout
        self.sources: dict[int, ShadowSource] = {}
        sizes = {slot: (row.side * row.tiles, row.side) for slot, row in layout.items()}
        self._corners, self.size = device.packed_on_shelves(sizes, _WIDTH)
        self.depths = device.empty_texture(self.size, "R32F")
        self._buffer = device.empty_texture(self.size, "DEPTH_COMPONENT32F")
        self._record = device.record("ShadowRecord")

    def draw(
        self, frame: Frame, slot: int, source: ShadowSource, casters: DrawList, threshold: float
    ) -> None:
        """Draws all the tiles of one slot."""
        side, tiles = self.layout[slot]
        with device.drawing_into(self.depths, depth=self._buffer):
            wipe, row = _WIPE.use(), self._area(slot, 0, tiles)
            device.fill(wipe, depth_test="ALWAYS", depth_write=True, area=row)
            for tile, view in enumerate(source.views(side, frame.view.wind)):
                gpu.state.viewport_set(*self._area(slot, tile))
                frame.draw(casters, SHADOW_DEPTH, {"threshold": threshold}, view=view)
        self.sources[slot] = source
        packed = self._record["sources"][slot]
        to_source = looking_along(_DOWN_Z, np.array(source.axes), source.position or (0, 0, 0))
        packed["world_to_source"] = to_source.T
        packed["spheres"][: len(source.cascades)] = [(*c, radius) for c, radius in source.cascades]
        packed["tiles"] = *self._corners[slot], side, tiles

    def prepare(self, slot: int, source: ShadowSource, casters: DrawList) -> device.Steps:
        """Simplifies the casters for a source that is coarse."""
        return casters.simplify(source.views(self.layout[slot].side, (0, 0, 0)))

    def keep(self, slot: int, still: GPUTexture) -> None:
        """Copies a slot's tiles into a texture that is laid out like the atlas."""
        row = self._area(slot, 0, self.layout[slot].tiles)
        device.fill(device.copying(self.depths), into=still, area=row)

    def draw_over(
        self, frame: Frame, slot: int, still: GPUTexture, movers: DrawList, touched: set[int]
    ) -> set[int]:
        """Draws `movers` over what was kept, and returns the tiles that they touch now."""
        views = self.sources[slot].views(self.layout[slot].side, frame.view.wind)
        calls = [movers.calls_in(view) for view in views]
        now = {tile for tile, own in enumerate(calls) if own}
        with device.drawing_into(self.depths, depth=self._buffer):
            for tile in now | touched:
                gpu.state.viewport_set(*self._area(slot, tile))
                device.fill(device.copying(still), depth_test="ALWAYS", depth_write=True)
                uniforms: Uniforms = {"threshold": DITHERED, "still_depths": still}
                frame.draw(movers, OVER_STILL, uniforms, calls[tile], views[tile])
        return now

    def uniforms(
        self, sky_lights: ArrayLike, samples: int, filter_side: int, turn: int = 0
    ) -> Uniforms:
        """`sky_lights` has a row for each of the sky's `samples`, and may end with the sun's."""
        lights = np.reshape(sky_lights, (-1, 4))
        self._record["sources"]["light"][: len(lights)] = lights
        self._record["counts"] = samples, filter_side, turn, 0
        return {"shadows": device.uniform_block(self._record), "shadow_depths": self.depths}

    def _area(self, slot: int, first: int, tiles: int = 1) -> tuple[int, int, int, int]:
        (left, bottom), side = self._corners[slot], self.layout[slot].side
        return left + first * side, bottom, tiles * side, side


def no_shadows() -> Uniforms:
    block = device.uniform_block(device.record("ShadowRecord", counts=(0, 1, 0, 0)))
    return {"shadows": block, "shadow_depths": device.placeholder("R32F")}
