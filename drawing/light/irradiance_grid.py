"""The sky's light and the bounced light on a grid in the world, for light/grid.glsl."""

from collections.abc import Callable

import numpy as np
from gpu.types import GPUTexture

from ...cubemap.arrays import Floats
from ...shaders import constant
from .. import device
from ..frame import Frame
from ..programs import Feature, Shader, Uniforms
from ..state.view import GOLDEN_STEP, quasi_random
from .lattice import ROWS, WIDTH, Lattice
from .maps import Cascades, Sphere, spread_axes
from .ray_bundles import RayBundles
from .shadow_atlas import SHADOW_DEPTH, Row, ShadowAtlas, ShadowSource
from .sky_visibility import SkyVisibility

# A cascade reaches this far beyond the surfaces in view, since their light comes from round them.
_WIDENING = 1.3
# A cascade is worth its cost if its cells are this much finer than those of the next.
_LEAST_GAIN = 1.5

_SKY_ROUNDS, _SKY_DIRECTIONS, _SKY_SIDE = 8, 16, 192
_BOUNCE_ROUNDS, _BOUNCE_LAYERS, _BOUNCE_SIDE = 32, 5, 56

_CLEARANCE = Shader("light/clearance", Feature.MATERIALS)
_GATHER_SKY = Shader("light/gather_sky", Feature.MATERIALS)
_GATHER_BOUNCE = Shader("light/gather_bounce", Feature.MATERIALS)
_BLUR = Shader("light/blur", Feature.MATERIALS)
_RESOLVE = Shader("light/resolve", Feature.MATERIALS)

_SIDES = np.repeat(np.eye(3), 2, axis=0) * np.tile([1, -1], 3)[:, None]


class IrradianceGrid:
    """A grid for each cascade. It holds no light until `fill` has run to its end."""

    def __init__(self, bounds: Floats, cascades: Cascades) -> None:
        lattices = [Lattice.over(bounds)]
        for centre, radius in reversed(cascades[:-1]):
            box = np.add(centre, np.outer((-1, 1), 3 * [_WIDENING * radius])).clip(*bounds)
            if (finer := Lattice.over(box)).cell * _LEAST_GAIN < lattices[0].cell:
                lattices.insert(0, finer)
        self.finest_cell = lattices[0].cell
        self.sky_visibility = SkyVisibility(lattices, _SKY_ROUNDS)
        self._spheres = tuple(Sphere.round(lattice.corners) for lattice in lattices)
        self._record = device.record("GridRecord", counts=(len(lattices), 0, 0, 0))
        for packed, lattice in zip(self._record["cascades"], lattices, strict=False):
            packed["origin"] = *lattice.corners[0], lattice.cell
            packed["nodes"][:3] = lattice.nodes
            packed["low_ends"][:3], packed["high_ends"][:3] = lattice.box == bounds
        self._size = width, height = constant("GRID_COLUMNS") * WIDTH, len(lattices) * ROWS
        self._nodes = device.empty_texture((width, height + 1), "RGBA16F")
        self.uniforms = no_grid()

    def fill(self, frame: Frame, shadows: Callable[[], Uniforms]) -> device.Steps:
        """Gathers the sky, and then bounced light, which the cached `shadows` help to light."""
        size, formats = (6 * WIDTH, self._size[1]), ("RGBA32F", "RGBA32F", "R16F")
        sky, bounce, clearances = (device.empty_texture(size, kind) for kind in formats)
        inputs: Uniforms = {"sky_sums": sky, "bounce_sums": bounce, "clearances": clearances}
        inputs["grid"] = device.uniform_block(self._record)
        bundles = RayBundles(self._spheres, _BOUNCE_SIDE, _BOUNCE_LAYERS)
        yield from bundles.draw(frame, np.eye(3), frame.light | shadows() | no_grid())
        device.fill(_CLEARANCE.use(**inputs, **bundles.uniforms), into=clearances)
        device.clear(sky)
        device.clear(bounce)
        yield from self._gather_sky(frame, sky, inputs)
        inputs["grid"] = device.uniform_block(self._record)
        so_far: Uniforms = {"grid": inputs["grid"], "grid_nodes": self._nodes}
        for number in range(1, _BOUNCE_ROUNDS + 1):
            self._resolve(inputs)
            axes = spread_axes(_BOUNCE_ROUNDS - number)
            yield from bundles.draw(frame, axes, frame.light | shadows() | so_far)
            with device.drawing_into(bounce, sky):
                # Later rounds count for more, since their light has bounced more often.
                gather = _GATHER_BOUNCE.use(**inputs, **bundles.uniforms, weight=number**2)
                device.fill(gather, "ADDITIVE_PREMULT")
        # Few directions leave each node its own error, which would show as blotches.
        _blur(bounce, inputs, channels=(1, 1, 1, 1))
        _blur(sky, inputs, channels=(0, 0, 0, 1))
        self._resolve(inputs)
        self.uniforms = so_far

    def _gather_sky(self, frame: Frame, sums: GPUTexture, inputs: Uniforms) -> device.Steps:
        """Adds the light of the sunless sky to the `sums`, a round of shadow maps at a time."""
        settings, casters = frame.settings, frame.visible.shadow_casters.draw_list
        yield from casters.compile(SHADOW_DEPTH, frame.compiling)
        row = Row(_SKY_SIDE, len(self._spheres))
        atlas = ShadowAtlas(dict.fromkeys(range(_SKY_DIRECTIONS), row))
        total = _SKY_ROUNDS * _SKY_DIRECTIONS
        for number in range(_SKY_ROUNDS):
            numbers = (np.arange(_SKY_DIRECTIONS) * _SKY_ROUNDS + number + 0.5) / total
            in_cube, lights = settings.sky.sunless_sampler.choose(numbers, quasi_random(number))
            directions = settings.in_world(in_cube)
            lights[:, :3] = settings.sky_light(lights[:, :3]) / (np.pi * total)
            self._record["open_sky"][:, :3] += (_SIDES @ directions.T).clip(0) @ lights[:, :3]
            for slot, direction in enumerate(directions):
                count = number * _SKY_DIRECTIONS + slot + 1
                source = ShadowSource.of_direction(direction, self._spheres, count, is_coarse=True)
                yield from atlas.prepare(slot, source, casters)
                atlas.draw(frame, slot, source, casters, count * GOLDEN_STEP % 1)
                yield
            lit = inputs | atlas.uniforms(lights, _SKY_DIRECTIONS, filter_side=1)
            device.fill(_GATHER_SKY.use(**lit), "ADDITIVE_PREMULT", into=sums)
            self.sky_visibility.add_round(in_cube, lit)
            yield

    def _resolve(self, inputs: Uniforms) -> None:
        device.fill(_RESOLVE.use(**inputs), into=self._nodes, area=(0, 0, *self._size))


def _blur(sums: GPUTexture, inputs: Uniforms, channels: tuple[int, ...]) -> None:
    """Blurs twice along each axis."""
    spare = device.empty_texture((sums.width, sums.height), "RGBA32F")
    for axis in 2 * [0, 1, 2]:
        device.fill(_BLUR.use(**inputs, sums=sums, axis=axis, channels=channels), into=spare)
        sums, spare = spare, sums


def no_grid() -> Uniforms:
    """Returns the uniforms of a grid in which all the sky shows, and nothing bounces."""
    return {"grid": device.blank_block("GridRecord"), "grid_nodes": device.placeholder()}
