"""Views of the scene along rays of light, laid out as the tiles of one texture."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from math import ceil, sqrt
from typing import NamedTuple

import gpu
import numpy as np
from gpu.types import GPUUniformBuf
from mathutils import Quaternion, Vector
from numpy.typing import ArrayLike

from ...cubemap.arrays import Floats
from ...shaders import Uniforms
from .. import device
from .view import View

_LARGEST_ATLAS = 3072


class Cascades(NamedTuple):
    """Spheres in the world, from the smallest to one that holds the whole scene."""

    centres: Floats
    radii: Floats

    def views(self, towards_eye: Floats, turn: float, keeps_farthest: bool = False) -> list[View]:
        """An orthographic view of each. Its depth range holds the whole scene."""
        axis = Vector(towards_eye.tolist())
        axes = np.array((Quaternion(axis, turn) @ axis.to_track_quat("Z", "Y")).to_matrix()).T
        views = []
        for centre, radius in zip(self.centres, self.radii.tolist(), strict=True):
            world_to_view = np.eye(4)
            world_to_view[:3, :3], world_to_view[:3, 3] = axes, -axes @ centre
            inward = (1 if keeps_farthest else -1) / self.reach_from(centre)
            views.append(View(world_to_view, np.diag([1 / radius, 1 / radius, inward, 1]), (1, 1)))
        return views

    def widened(self, factor: float) -> "Cascades":
        """The finest, grown by `factor`, and the coarsest."""
        if factor * self.radii[0] >= self.radii[-1]:
            return Cascades(self.centres[-1:], self.radii[-1:])
        return Cascades(self.centres[[0, -1]], self.radii[[0, -1]] * (factor, 1))

    def reach_from(self, point: Floats) -> float:
        return float(np.linalg.norm(point - self.centres[-1]) + self.radii[-1])


class Atlas:
    """Textures with a tile for each of so many views."""

    def __init__(self, tiles: int, side: int, *formats: str) -> None:
        self._columns = ceil(sqrt(tiles))
        self._side = min(side, _LARGEST_ATLAS // self._columns)
        size = self.size = self._columns * self._side, -(-tiles // self._columns) * self._side
        self.textures = [device.empty_texture(size, each) for each in formats]
        self.depth_buffer = device.empty_texture(size, "DEPTH_COMPONENT32F")

    @contextmanager
    def drawing_into(self, tile: int, view: View, like: View) -> Iterator[Uniforms]:
        """Binds a tile, and yields the uniforms for its `view`, with the wind of `like`."""
        with device.drawing_into(*self.textures, depth=self.depth_buffer):
            gpu.state.viewport_set(*self._corner(tile), self._side, self._side)
            device.set_state(depth_test="LESS_EQUAL", depth_write=True)
            yield {"view": replace(view, size=(self._side, self._side), wind=like.wind).block}

    def block(
        self, views: Sequence[View], cascades: int, directions: Floats, weights: ArrayLike = 1
    ) -> GPUUniformBuf:
        made = device.record("LightMaps", counts=(len(directions), cascades, self._side, 0))
        made["directions"][: len(directions), :3] = directions
        made["weights"][: len(directions), :3] = weights
        for tile, view in enumerate(views):
            frustum = 1 / view.projection[0, 0], view.is_perspective, *self._corner(tile)
            made["tiles"][tile] = view.world_to_view.T, frustum
        return device.uniform_block(made)

    def _corner(self, tile: int) -> device.Size:
        return tile % self._columns * self._side, tile // self._columns * self._side


def no_light_maps() -> Uniforms:
    blank = device.blank_block("LightMaps")
    depths = device.placeholder("R32F")
    return {
        "shadows": blank,
        "shadow_depths": depths,
        "bounce": blank,
        "bounce_layers": device.placeholder("RGBA32F"),
        "peeled_depths": depths,
        "peels": 0,
    }


def quasi_random(sample: int, count: int) -> Floats:
    """Point `sample` of a sequence that fills a cube of `count` dimensions (Roberts 2018)."""
    root = 2.0
    for _ in range(20):
        root = (1 + root) ** (1 / (count + 1))
    return (0.5 + sample * root ** -np.arange(1.0, count + 1)) % 1


def rotation_of(u: Floats) -> Floats:
    """Three even numbers from 0 to 1 give an even rotation (Shoemake 1992)."""
    lengths, angles = np.sqrt([1 - u[0], u[0]]), 2 * np.pi * u[1:]
    parts = np.concatenate([lengths * np.sin(angles), lengths * np.cos(angles)])
    return np.array(Quaternion(parts.tolist()).to_matrix())
