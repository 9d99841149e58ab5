"""Vertex buffers and batches made from numpy arrays."""

from functools import cache

import numpy as np
from gpu.types import GPUBatch, GPUIndexBuf, GPUVertBuf
from numpy.typing import NDArray

from ...cubemap.arrays import Indices
from .untyped import gpu_types


def vertex_buffers(**attributes: NDArray) -> list[GPUVertBuf]:
    """Each attribute `name` feeds `a_name` from an array with one row a vertex.

    One buffer for each, which Blender fills in one go. It would interleave a vertex at a time.
    """
    buffers = []
    for name, values in attributes.items():
        layout = gpu_types.GPUVertFormat()
        layout.attr_add(id=f"a_{name}", comp_type="F32", len=values.shape[1], fetch_mode="FLOAT")
        buffers.append(gpu_types.GPUVertBuf(layout, len(values)))
        buffers[-1].attr_fill(0, np.ascontiguousarray(values, np.float32))
    return buffers


def batch(primitive: str, **attributes: NDArray) -> GPUBatch:
    return batch_of(vertex_buffers(**attributes), primitive)


def index_buffer(triangles: Indices) -> GPUIndexBuf:
    return gpu_types.GPUIndexBuf(type="TRIS", seq=np.ascontiguousarray(triangles, np.int32))


def batch_of(vertices: list[GPUVertBuf], primitive: str = "TRIS", **elem: GPUIndexBuf) -> GPUBatch:
    made = gpu_types.GPUBatch(type=primitive, buf=vertices[0], **elem)
    for more in vertices[1:]:
        made.vertbuf_add(more)
    return made


@cache
def rectangle() -> GPUBatch:
    return batch("TRI_STRIP", corner=np.array([(0, 0), (1, 0), (0, 1), (1, 1)]))


@cache
def lone_triangle() -> GPUBatch:
    return batch("TRIS", corner=np.arange(3)[:, None])
