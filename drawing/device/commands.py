"""Binding, clearing and drawing, and the state that goes with them."""

from collections.abc import Generator, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager, nullcontext
from itertools import pairwise
from typing import Literal

import gpu
import numpy as np
from gpu.types import GPUFrameBuffer, GPUTexture

from ...cubemap.arrays import Floats, Indices
from ..programs import Feature, Program, Shader
from .batches import batch, rectangle
from .textures import TABLE_WIDTH, Size, empty_texture, table
from .traffic import drawn
from .untyped import gpu_types

# A rectangle in clip space: left, bottom, right, top.
Rect = tuple[float, float, float, float]
Blending = Literal["NONE", "ALPHA_PREMULT", "ADDITIVE_PREMULT", "MULTIPLY", "SUBTRACT"]
DepthTest = Literal["NONE", "ALWAYS", "LESS_EQUAL", "GREATER", "GREATER_EQUAL"]

FULL_SCREEN: Rect = (-1, -1, 1, 1)

# For one draw. Windows resets a card that takes two seconds, and a weak one needs half of one.
MOST_FETCHES = 1 << 30
_TEXELS_IN_A_STEP = 128 * TABLE_WIDTH

_COPY = Shader("device/copy", Feature.DRAWING)
_UPDATE_TABLE = Shader("device/update_table", Feature.DRAWING, "device/update_table")


def drawing_into(
    *colors: GPUTexture, depth: GPUTexture | None = None
) -> AbstractContextManager[None]:
    """Binds these textures. The framebuffer is made each time, as it belongs to one window."""
    return gpu_types.GPUFrameBuffer(depth_slot=depth, color_slots=colors).bind()


def binding(framebuffer: GPUFrameBuffer) -> AbstractContextManager[None]:
    return gpu_types.GPUFrameBuffer.bind(framebuffer)


def bound() -> GPUFrameBuffer:
    return gpu.state.active_framebuffer_get()  # type: ignore[attr-defined]


def clear(
    target: GPUTexture, value: float | Sequence[float] = 0.0, depth: GPUTexture | None = None
) -> None:
    """Fills `target` with `value`, and `depth` with the far plane."""
    color = 4 * [value] if isinstance(value, float) else value
    with drawing_into(target, depth=depth):
        bound().clear(color=color, depth=1.0 if depth else None)


def copying(source: GPUTexture, corner: Size = (0, 0)) -> Program:
    """Binds the program that fills with `source`, whose first texel goes to `corner`."""
    return _COPY.use(picture=source, corner=corner)


def copy(source: GPUTexture, target: GPUTexture, rect: Rect = FULL_SCREEN) -> None:
    """Copies a rectangle between textures of one size."""
    fill(copying(source), rect=rect, into=target)


def paste(source: GPUTexture, target: GPUTexture, corner: Size = (0, 0)) -> None:
    """Copies the whole of `source` into a larger texture."""
    fill(copying(source, corner), into=target, area=(*corner, source.width, source.height))


def table_in_steps(parts: Sequence[Floats]) -> Generator[None, None, GPUTexture]:
    """Uploads arrays of `vec4`s as one table, a few megabytes in each step."""
    starts = np.cumsum([0, *map(len, parts)]).tolist()
    if starts[-1] <= _TEXELS_IN_A_STEP:
        return table(np.concatenate(parts))
    whole = empty_texture((TABLE_WIDTH, -(-starts[-1] // TABLE_WIDTH)), "RGBA32F")
    yield  # A software driver has just filled all of it with zeros.
    for first in range(0, starts[-1], _TEXELS_IN_A_STEP):
        end = first + _TEXELS_IN_A_STEP
        pieces = [
            part[max(first - start, 0) : end - start]
            for part, start in zip(parts, starts, strict=False)
            if first - len(part) < start < end
        ]
        paste(table(np.concatenate(pieces)), whole, (0, first // TABLE_WIDTH))
        yield
    return whole


def fill(
    program: Program,
    blend: Blending = "NONE",
    depth_test: DepthTest = "NONE",
    depth_write: bool = False,
    rect: Rect = FULL_SCREEN,
    fetches: int = 0,
    into: GPUTexture | None = None,
    area: Sequence[int] = (),
) -> None:
    """Runs a program made with rectangle.vert.glsl over the bound framebuffer, or `into` a texture.

    An `area` is the corner and the size of the only pixels to fill.
    A costly program says how many texture `fetches` a pixel can take, and is drawn in strips.
    """
    with drawing_into(into) if into else nullcontext():
        if area:
            gpu.state.viewport_set(*area)
        set_state(blend, depth_test, depth_write)
        _, _, width, height = gpu.state.viewport_get()
        pixels = width * height * (rect[2] - rect[0]) * (rect[3] - rect[1]) / 4
        drawn["pixels"] += int(pixels)
        for strip in _strips(rect, int(pixels * fetches / MOST_FETCHES) + 1):
            program.set({"rect": strip}).draw(rectangle())


def _strips(rect: Rect, count: int) -> list[Rect]:
    left, bottom, right, top = rect
    edges = [bottom + (top - bottom) * strip / count for strip in range(count)]
    return [(left, low, right, high) for low, high in pairwise([*edges, top])]


def update_table(target: GPUTexture, indices: Indices, texels: Floats) -> None:
    """Draws a tiny triangle on each texel. Points would take whatever size Blender last set."""
    places = np.stack([indices % TABLE_WIDTH, indices // TABLE_WIDTH], axis=1)
    corners = (places[:, None] + [(0, 0.25), (1, 0.25), (0.5, 1)]).reshape(-1, 2)
    clip = 2 * corners / (target.width, target.height) - 1
    triangles = batch("TRIS", clip=clip, value=texels.repeat(3, axis=0))
    with drawing_into(target):
        set_state()
        _UPDATE_TABLE.use().draw(triangles)


def set_state(
    blend: Blending = "NONE", depth_test: DepthTest = "NONE", depth_write: bool = False
) -> None:
    gpu.state.blend_set(blend)
    gpu.state.depth_test_set(depth_test)
    gpu.state.depth_mask_set(depth_write)


@contextmanager
def state_kept() -> Iterator[None]:
    """Restores the state afterwards. Other add-ons draw after us, and expect what Blender left."""
    before = gpu.state.blend_get(), gpu.state.depth_test_get(), gpu.state.depth_mask_get()
    try:
        yield
    finally:
        set_state(*before)
