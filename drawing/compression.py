"""The heavy parts of writing files, on the GPU if there is one and else in numpy."""

import numpy as np

from ..cubemap.arrays import Floats
from ..cubemap.containers.blocks import lines
from ..files.exporting.workers import Workers
from . import device
from .device import context
from .device.textures import TABLE_WIDTH
from .environment.prefilter import fastest_filter
from .programs import Feature, Shader

# With this many blocks in a row, their texels fill one row of a table.
_WIDTH = TABLE_WIDTH // 16

_FIT_LINES = Shader("compression/fit_lines", Feature.DRAWING)


def fastest_fit(blocks: Floats, partitions: int) -> lines.Lines:
    if not context.is_available():
        return lines.fit_lines(blocks, partitions)
    context.start()
    rows = -(-len(blocks) // _WIDTH)
    texels = np.zeros((rows * _WIDTH, 16, 4), np.float32)
    texels[: len(blocks), :, :3] = blocks
    targets = [device.empty_texture((_WIDTH, rows), "RGBA32F") for _ in range(6)]
    table, masks = device.table(texels), device.table(lines.PARTITION_MASKS.repeat(4))
    with device.state_kept(), device.drawing_into(*targets):
        device.fill(_FIT_LINES.use(blocks=table, partitions=masks, partition_count=partitions))
    ends = np.stack([device.read_texture(target).reshape(-1, 4) for target in targets], 1)
    ends = ends[: len(blocks)]
    pairs = ends[..., :3].reshape(-1, 3, 2, 3)
    return lines.Lines(pairs[:, :1], ends[:, 0, 3].astype(int), pairs[:, 1:])


FASTEST = Workers(fastest_filter, fastest_fit)
