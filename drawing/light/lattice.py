"""Where the nodes of one cascade of the irradiance grid lie, as in light/grid_layout.glsl."""

from typing import NamedTuple

import numpy as np

from ...cubemap.arrays import Floats, Indices
from ...shaders import constant

WIDTH, ROWS = constant("GRID_WIDTH"), constant("GRID_ROWS")
_MOST_NODES_IN_A_ROW = 48


class Lattice(NamedTuple):
    """The nodes of one cascade."""

    box: Floats
    cell: float
    nodes: Indices

    @classmethod
    def over(cls, box: Floats) -> "Lattice":
        """Returns the finest that there is room for. It reaches half a cell beyond the box."""
        sides = box[1] - box[0]
        cell = max(sides.max() / (_MOST_NODES_IN_A_ROW - 2), 1e-6)
        while (nodes := np.ceil(sides / cell - 0.01).astype(int) + 2).prod() > WIDTH * ROWS:
            cell *= 1.03
        return cls(box, cell, nodes)

    @property
    def corners(self) -> Floats:
        """The first node and the last."""
        return self.box.mean(axis=0) + np.outer((-0.5, 0.5), (self.nodes - 1) * self.cell)

    def nearest_nodes(self, points: Floats) -> Indices:
        """Returns the number of the node nearest to each point, or -1 for a point outside."""
        places = np.rint((points - self.corners[0]) / self.cell)
        is_inside = ((places >= 0) & (places < self.nodes)).all(axis=1)
        strides = np.cumprod([1, *self.nodes[:2]])
        return np.where(is_inside, places @ strides, -1).astype(np.int32)
