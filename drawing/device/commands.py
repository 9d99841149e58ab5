"""Binding, clearing and drawing, and the state that goes with them."""

from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from itertools import pairwise
from typing import Literal

import gpu
import numpy as np
from gpu.types import GPUFrameBuffer, GPUTexture

from ...cubemap.arrays import Floats, Indices
from ...shaders import Feature, Program, Shader
from .batches import batch, rectangle
from .textures import TABLE_WIDTH
from .untyped import gpu_types

# A rectangle in clip space: left, bottom, right, top.
Rect = tuple[float, float, float, float]
Blending = Literal["NONE", "ALPHA_PREMULT", "ADDITIVE_PREMULT", "MULTIPLY", "SUBTRACT"]
DepthTest = Literal["NONE", "LESS_EQUAL", "GREATER", "GREATER_EQUAL"]

FULL_SCREEN: Rect = (-1, -1, 1, 1)

# For one draw. Windows resets a card that takes two seconds, and a weak one needs half of one.
MOST_FETCHES = 1 << 30

COPY = Shader("device/copy", Feature.DRAWING)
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


def copy(
    source: GPUTexture,
    target: GPUTexture,
    weight: float = 1.0,
    blend: Blending = "NONE",
    rect: Rect = FULL_SCREEN,
) -> None:
    with drawing_into(target):
        fill(COPY.program().use(picture=source, weight=weight), blend, rect=rect)


def fill(
    program: Program,
    blend: Blending = "NONE",
    depth_test: DepthTest = "NONE",
    depth_write: bool = False,
    rect: Rect = FULL_SCREEN,
    fetches: int = 0,
) -> None:
    """Runs a program made with rectangle.vert.glsl over the bound framebuffer.

    A costly program says how many texture `fetches` a pixel can take, and is drawn in strips.
    """
    set_state(blend, depth_test, depth_write)
    for strip in _strips(rect, fetches) if fetches else [rect]:
        program.set({"rect": strip}).draw(rectangle())


def _strips(rect: Rect, fetches: int) -> list[Rect]:
    left, bottom, right, top = rect
    _, _, width, height = gpu.state.viewport_get()
    pixels = width * (right - left) * height * (top - bottom) / 4
    count = int(pixels * fetches / MOST_FETCHES) + 1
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
        _UPDATE_TABLE.program().use().draw(triangles)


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
