"""The gpu module with numpy arrays, and without the traps that differ between versions."""

from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from itertools import product
from typing import Any

import gpu
import numpy as np
from gpu.types import GPUBatch, GPUFrameBuffer, GPUTexture, GPUUniformBuf, GPUVertBuf
from numpy.typing import ArrayLike, NDArray

from ..cubemap.color import HALF_MAX, Pixels, as_linear
from ..cubemap.faces import Floats, Indices, copy_pixels
from ..cubemap.resample import bands
from ..shaders import Program, program, record_type

Size = tuple[int, int]
# A rectangle in clip space: left, bottom, right, top.
Area = tuple[float, float, float, float]

WHOLE: Area = (-1, -1, 1, 1)
TABLE_WIDTH = 2048  # as in lib/table.glsl

# Bytes sent to the GPU so far, as "vertices" and as "texels".
uploads: Counter[str] = Counter()

# The stubs know neither the constructors' arguments nor what the readers return.
_types: Any = gpu.types


def _buffer(values: ArrayLike) -> Any:
    flat = np.ascontiguousarray(values, np.float32).ravel()
    return _types.Buffer("FLOAT", len(flat), flat)


def _array(buffer: Any, size: Size, channels: int) -> NDArray:
    # Up to 5.0 a buffer of several dimensions reports its strides in the wrong order.
    buffer.dimensions = size[0] * size[1] * channels
    return np.asarray(buffer).reshape(size[1], size[0], channels)


def texture(pixels: Floats, texture_format: str) -> GPUTexture:
    """`pixels` has the bottom row first."""
    size = pixels.shape[1], pixels.shape[0]
    uploads["texels"] += 4 * pixels.size
    return _types.GPUTexture(size, format=texture_format, data=_buffer(pixels))


def table(values: ArrayLike) -> GPUTexture:
    """Numbers in fours, for `table_at`."""
    texels = np.reshape(values, (-1, 4))
    width = min(max(len(texels), 1), TABLE_WIDTH)
    padded = np.zeros((max(-(-len(texels) // width), 1), width, 4), np.float32)
    padded.reshape(-1, 4)[: len(texels)] = texels
    return texture(padded, "RGBA32F")


def update_table(target: GPUTexture, indices: Indices, texels: Floats) -> None:
    """Draws a tiny triangle on each texel. Points would take whatever size Blender last set."""
    places = np.stack([indices % TABLE_WIDTH, indices // TABLE_WIDTH], axis=1)
    corners = (places[:, None] + [(0, 0.25), (1, 0.25), (0.5, 1)]).reshape(-1, 2)
    clip = 2 * corners / (target.width, target.height) - 1
    specks = batch("TRIS", clip=clip, value=texels.repeat(3, axis=0))
    with drawing_into(target):
        set_state()
        program("scatter", "scatter").use().draw(specks)


@cache
def placeholder(texture_format: str = "RGBA16F") -> GPUTexture:
    """For a sampler that is not read this time: Vulkan and Metal want every one bound.

    It is like the texture that it stands in for. A software driver compiles a shader anew for
    another format, and for a size that is a power of two.
    """
    return texture(np.ones((3, 3, 4)), texture_format)


def empty_texture(size: Size, texture_format: str) -> GPUTexture:
    return _types.GPUTexture(size, format=texture_format)


def cube_texture(faces: Pixels) -> GPUTexture:
    size = faces.shape[1]
    pixels = np.empty((6, size, size, 4), np.float32)
    for face, rows in product(range(6), bands(size, size)):
        band = pixels[face, rows]
        band.fill(1)
        copy_pixels(as_linear(faces[face, rows]), band[..., :3])
        if faces.dtype != np.uint8:
            band.clip(0, HALF_MAX, out=band)
    return _types.GPUTexture(
        size, layers=1, is_cubemap=True, format="RGBA16F", data=_buffer(pixels)
    )


def drawing_into(*colors: GPUTexture, depth: GPUTexture | None = None) -> Any:
    """A context. Made on the spot: a framebuffer belongs to one window, a texture to all."""
    return _types.GPUFrameBuffer(depth_slot=depth, color_slots=colors).bind()


def bound() -> Any:
    return gpu.state.active_framebuffer_get()  # type: ignore[attr-defined]


def clear(
    target: GPUTexture, value: float | Sequence[float] = 0.0, depth: GPUTexture | None = None
) -> None:
    """A `depth` is cleared to the far plane."""
    color = 4 * [value] if isinstance(value, float) else value
    with drawing_into(target, depth=depth):
        bound().clear(color=color, depth=1.0 if depth else None)


def copy(
    source: GPUTexture,
    target: GPUTexture,
    weight: float = 1.0,
    blend: str = "NONE",
    area: Area = WHOLE,
) -> None:
    with drawing_into(target):
        fill(program("screen", "copy").use(picture=source, weight=weight), blend, area=area)


def read_color(
    source: GPUFrameBuffer | Any, size: Size, data_type: str = "FLOAT", corner: Size = (0, 0)
) -> NDArray:
    """RGBA of a bound framebuffer, bottom row first."""
    return _array(source.read_color(*corner, *size, 4, 0, data_type), size, 4)


def alpha_texture(
    source: GPUFrameBuffer | Any, size: Size, is_float: bool, corner: Size = (0, 0)
) -> GPUTexture:
    """A bound framebuffer's alpha, for `alpha_at` in viewport_coverage.glsl.

    Bytes are a quarter as much to read back, but Python can upload only floats. So each pixel's
    four bytes go as the bits of one, shifted so that they never make a NaN.
    """
    if is_float and gpu.platform.backend_type_get() != "OPENGL":  # Only it is sure to convert.
        alphas = read_color(source, size, "FLOAT", corner)[..., 3:]
        bits = (alphas.clip(0, 1) * 255 + 0.5).astype(np.uint32) << 22
    else:
        bits = read_color(source, size, "UBYTE", corner).view("<u4")
        bits >>= 2
    return texture(bits.view(np.float32), "R32F")


def read_depth(source: GPUFrameBuffer | Any, size: Size) -> Floats:
    return _array(source.read_depth(0, 0, *size), size, 1)[..., 0]


def read_texture(source: GPUTexture) -> Floats:
    with drawing_into(source):
        return read_color(bound(), (source.width, source.height))


def record(kind: str, **members: ArrayLike) -> NDArray:
    """A struct of records.glsl. Matrices are given as they are written on paper."""
    made = np.zeros((), record_type(kind))
    for name, value in members.items():
        made[name] = value.T if getattr(value, "ndim", 0) == 2 else value  # type: ignore[union-attr]
    return made


def uniform_block(values: NDArray) -> GPUUniformBuf:
    return _types.GPUUniformBuf(values.tobytes())


@cache
def blank_block(kind: str) -> GPUUniformBuf:
    return uniform_block(record(kind))


def vertex_buffers(**attributes: NDArray) -> list[GPUVertBuf]:
    """Each attribute `name` feeds `a_name` from an array with one row a vertex.

    One buffer for each, which Blender fills in one go. It would interleave a vertex at a time.
    """
    buffers = []
    for name, values in attributes.items():
        layout = _types.GPUVertFormat()
        layout.attr_add(id=f"a_{name}", comp_type="F32", len=values.shape[1], fetch_mode="FLOAT")
        buffers.append(_types.GPUVertBuf(layout, len(values)))
        buffers[-1].attr_fill(0, np.ascontiguousarray(values, np.float32))
        uploads["vertices"] += 4 * values.size
    return buffers


def batch(primitive: str, **attributes: NDArray) -> GPUBatch:
    return _batch_of(vertex_buffers(**attributes), type=primitive)


def indexed_batch(vertices: list[GPUVertBuf], triangles: Indices) -> GPUBatch:
    uploads["vertices"] += 4 * triangles.size
    indices = _types.GPUIndexBuf(type="TRIS", seq=np.ascontiguousarray(triangles, np.int32))
    return _batch_of(vertices, type="TRIS", elem=indices)


def _batch_of(vertices: list[GPUVertBuf], **options: Any) -> GPUBatch:
    made = _types.GPUBatch(buf=vertices[0], **options)
    for more in vertices[1:]:
        made.vertbuf_add(more)
    return made


@cache
def _rectangle() -> GPUBatch:
    return batch("TRI_STRIP", corner=np.array([(0, 0), (1, 0), (0, 1), (1, 1)]))


@cache
def lone_triangle() -> GPUBatch:
    return batch("TRIS", corner=np.arange(3)[:, None])


def fill(
    effect: Program,
    blend: str = "NONE",
    depth_test: str = "NONE",
    depth_write: bool = False,
    area: Area = WHOLE,
) -> None:
    """Runs a program made with screen.vert.glsl over the bound framebuffer."""
    set_state(blend, depth_test, depth_write)
    effect.set({"area": area}).draw(_rectangle())


def set_state(blend: Any = "NONE", depth_test: Any = "NONE", depth_write: bool = False) -> None:
    gpu.state.blend_set(blend)
    gpu.state.depth_test_set(depth_test)
    gpu.state.depth_mask_set(depth_write)


@contextmanager
def state_kept() -> Iterator[None]:
    """Other add-ons draw after us, and expect the state that Blender left."""
    before = gpu.state.blend_get(), gpu.state.depth_test_get(), gpu.state.depth_mask_get()
    try:
        yield
    finally:
        set_state(*before)


def release() -> None:
    for cached in (_rectangle, lone_triangle, placeholder, blank_block):
        cached.cache_clear()
