"""Which parts of the sky reach each node of the irradiance grid.

Indoors, only the few directions through doors and windows bring any light. Samples at rest are
steered towards those, as in path guiding (Jensen 1995, "Importance Driven Path Tracing").
"""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from ...cubemap.arrays import Floats, Indices
from .. import device
from ..programs import Feature, Shader, Uniforms
from .lattice import ROWS, WIDTH, Lattice

# Even a place that sees no sky gets about this share of its light, by bouncing.
_LEAST_OPEN = 0.02
# Of all directions, the share that a place sees.
_INDOORS_TO_OUTDOORS = 0.15, 0.3

_SEEN = Shader("light/sky_seen", Feature.MATERIALS)


class SkyVisibility:
    """It keeps a bit for each node and direction, in one column of texels for each round."""

    def __init__(self, lattices: Sequence[Lattice], rounds: int) -> None:
        self._lattices = lattices
        self._bits = device.empty_texture((rounds * WIDTH, len(lattices) * ROWS), "R32F")
        self._rounds: list[Floats] = []

    @property
    def directions(self) -> Floats:
        """The directions of all rounds, in the sky's own axes."""
        return np.concatenate(self._rounds)

    def add_round(self, directions: Floats, uniforms: Uniforms) -> None:
        """Notes which nodes see these directions, whose shadow maps are among the `uniforms`."""
        column = len(self._rounds) * WIDTH, 0, WIDTH, self._bits.height
        device.fill(_SEEN.use(**uniforms), into=self._bits, area=column)
        self._rounds.append(directions)

    def importance(self, points: Floats, towards_eye: Floats, cosines: Floats) -> Floats:
        """Returns how much each direction matters to some surface points. It reads from the GPU.

        `cosines` are those between each point's normal and each direction.
        """
        nodes: Indices = np.full(len(points), -1)
        for cascade, lattice in enumerate(self._lattices):
            # A cell nearer the eye, or the node might lie behind the surface.
            own = lattice.nearest_nodes(points + lattice.cell * towards_eye)
            nodes = np.where((nodes < 0) & (own >= 0), cascade * WIDTH * ROWS + own, nodes)
        bits = self._bits_by_node[nodes[nodes >= 0], :, None] >> np.arange(len(self._rounds[0]))
        seen = (bits & 1).reshape(len(bits), len(self.directions))
        openness = seen.mean(axis=1, keepdims=True)
        # Outdoors the hidden directions matter as much, since they tell how much light bounces.
        needed = np.maximum(seen, np.interp(openness, _INDOORS_TO_OUTDOORS, (0, 1)))
        # Noise shows against a point's own brightness, so dim points count for more.
        shares = needed * cosines[nodes >= 0] / (openness + _LEAST_OPEN)
        return np.sqrt((shares**2).sum(axis=0))

    @cached_property
    def _bits_by_node(self) -> Indices:
        columns = device.read_texture(self._bits).reshape(-1, len(self._rounds), WIDTH)
        return columns.swapaxes(1, 2).reshape(-1, len(self._rounds)).astype(np.int32)
