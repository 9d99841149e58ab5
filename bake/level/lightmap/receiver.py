"""One white mesh just above all lit surfaces, which takes their light and hides nothing."""

from typing import NamedTuple

import bpy
import numpy as np

from ....cubemap.arrays import Floats, Indices, unit
from ....scene.rays import tree_of
from ....scene.temporary import temporary_blocks
from ..shapes import cofactors, mesh_from, placed, set_uv_map
from .atlas import Atlas, chart_shares

# Half a millimetre, as a share of the level's width and of its distance from the origin.
_LIFT, _LEAST_LIFT = 5e-5, 4e-6
_RAYS, _BOUNCES = 6000, 3
# What a ray's vote counts after each bounce, on a front and on a back. Rays that get into a solid
# by a gap bounce about in there, and are not to outvote what is seen.
_BOUNCED_VOTES = 0.03, 0.003


class Receiver(NamedTuple):
    """The lit triangles in the world, each with its own three corners."""

    positions: Floats
    normals: Floats
    uvs: Floats
    # For each triangle: its chart and its block, and whether one can see through it.
    charts: Indices
    blocks: Indices
    is_clear: np.ndarray
    # A translucent piece is there twice: as it is seen, and then from behind.
    is_translucent: np.ndarray
    is_behind: np.ndarray

    @classmethod
    def of(cls, atlas: Atlas) -> "Receiver":
        parts, first = [], 0
        for number, block in enumerate(atlas.blocks):
            model, matrix = block.piece.model, block.piece.matrix
            corners = model.shape.triangles[:, :: -1 if np.linalg.det(matrix) < 0 else 1]
            charts, count = block.charts.numbers[corners[:, 0]], len(corners)
            is_clear = chart_shares(block, [not own.is_opaque for own in model.materials]) > 0
            parts.append((
                placed(model.shape.positions, matrix)[corners].astype(np.float32),
                unit(model.shape.normals @ cofactors(matrix).T)[corners].astype(np.float32),
                (block.texels / atlas.size)[corners].astype(np.float32),
                first + charts,
                np.full(count, number),
                is_clear[charts],
                np.full(count, model.is_translucent),
                np.full(count, block.is_behind),
            ))  # fmt: skip
            first += len(block.charts.sides)
        return cls(*map(np.concatenate, zip(*parts, strict=True)))

    def only(self, is_kept: np.ndarray) -> "Receiver":
        return Receiver(*(values[is_kept] for values in self))

    def facing(self, eyes: Floats) -> "Receiver":
        """Turns each chart to the side that the `eyes` see, even by reflection.

        A room that is a box seen from within has all its faces inside out, and Cycles never minds.
        """
        votes = np.zeros(len(self.charts))
        if len(solid := np.flatnonzero(~(self.is_clear | self.is_behind))):
            np.add.at(votes, *self.only(solid)._votes(eyes, solid))
        # Charts that no ray has met follow their piece.
        by_chart, by_block = (np.bincount(own, votes)[own] for own in (self.charts, self.blocks))
        is_flipped = by_chart + 1e-6 * np.sign(by_block) < 0
        is_flipped[self.is_behind] = ~is_flipped[self.is_translucent & ~self.is_behind]
        flips = is_flipped[:, None, None]
        positions, normals, uvs = (np.where(flips, own[:, ::-1], own) for own in self[:3])
        normals = np.where(flips, -normals, normals)
        return self._replace(positions=positions, normals=normals, uvs=uvs)

    def _votes(self, eyes: Floats, numbers: Indices) -> tuple[Indices, Floats]:
        """Returns the triangles that rays meet, with weights that are negative from behind."""
        with temporary_blocks() as created:
            created.append(mesh := self.mesh(0, is_shaded=False))
            tree = tree_of(mesh)
        random, centres = np.random.default_rng(0), self.positions.mean(axis=1)
        starts = eyes[np.arange(_RAYS) % len(eyes)]
        ways = unit(random.normal(size=(_RAYS, 3)))
        # So small things are met too.
        widths = np.ptp(self.positions, axis=1).max(axis=1).astype(float)
        aims = random.choice(centres, _RAYS), random.choice(centres, _RAYS, p=widths / widths.sum())
        ways[::3], ways[1::3] = unit(aims[0] - starts)[::3], unit(aims[1] - starts)[1::3]
        met, weights, step = [np.zeros(0, int)], [np.zeros(0)], 1e-5 * np.ptp(centres, axis=0).max()
        for bounce in range(_BOUNCES):
            found = list(map(tree.ray_cast, starts.tolist(), ways.tolist()))
            if not (hits := [hit for hit in found if hit[0]]):
                break
            places, normals, triangles, _ = map(np.array, zip(*hits, strict=True))
            sides = -np.sign((normals * ways[[bool(hit[0]) for hit in found]]).sum(axis=1))
            met.append(numbers[triangles])
            weights.append(sides * np.where(sides > 0, *_BOUNCED_VOTES) ** bounce)
            normals *= sides[:, None]
            starts = places + step * normals
            ways = unit(normals + 0.99 * unit(random.normal(size=normals.shape)))
        return np.concatenate(met), np.concatenate(weights)

    def texel(self, size: int) -> float:
        """Returns the usual width of a texel in the world."""
        edges = np.linalg.norm(self.positions[:, 1] - self.positions[:, 0], axis=1)
        texels = size * np.linalg.norm(self.uvs[:, 1] - self.uvs[:, 0], axis=1)
        order = (widths := edges / texels.clip(1e-9)).argsort()
        areas = np.square(texels[order]).cumsum()
        return float(widths[order][np.searchsorted(areas, areas[-1] / 2)])

    def lift(self, width: float) -> float:
        return max(_LIFT * width, _LEAST_LIFT * float(abs(self.positions).max()))

    def mesh(self, lift: float, is_shaded: bool = True) -> bpy.types.Mesh:
        a, b, c = self.positions.transpose(1, 0, 2)
        positions = self.positions + lift * unit(np.cross(b - a, c - a))[:, None]
        mesh = mesh_from(positions.reshape(-1, 3), np.arange(3 * len(positions)).reshape(-1, 3))
        if is_shaded:
            set_uv_map(mesh, "Lightmap", self.uvs)
            mesh.shade_smooth()
            mesh.normals_split_custom_set_from_vertices(self.normals.reshape(-1, 3))
        return mesh
