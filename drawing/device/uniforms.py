"""Uniform blocks, whose layouts are the structs of records.glsl."""

from functools import cache

import numpy as np
from gpu.types import GPUUniformBuf
from numpy.typing import ArrayLike, NDArray

from ...shaders import record_type
from .untyped import gpu_types


def record(kind: str, **members: ArrayLike) -> NDArray:
    """Fills a struct of records.glsl. Matrices are given as they are written on paper."""
    made = np.zeros((), record_type(kind))
    for name, value in members.items():
        made[name] = value.T if getattr(value, "ndim", 0) == 2 else value  # type: ignore[union-attr]
    return made


def uniform_block(values: NDArray) -> GPUUniformBuf:
    return gpu_types.GPUUniformBuf(values.tobytes())


@cache
def blank_block(kind: str) -> GPUUniformBuf:
    return uniform_block(record(kind))
