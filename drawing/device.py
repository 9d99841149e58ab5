"""The gpu module with numpy arrays, and without the traps that differ between versions."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

import bpy
import gpu
import numpy as np
from gpu.types import GPUBatch, GPUFrameBuffer, GPUTexture, GPUUniformBuf
from numpy.typing import ArrayLike, NDArray

from ..cubemap import CubemapError
from ..cubemap.color import HALF_MAX
from ..cubemap.faces import Floats
from ..shaders import Program, record_type

Size = tuple[int, int]

# The stubs know neither the constructors' arguments nor what the readers return.
_types: Any = gpu.types


def start() -> None:
    """Without a window, Blender makes no GPU context until something needs one."""
    if _is_started():
        return
    if sys.platform == "linux" and not {"DISPLAY", "WAYLAND_DISPLAY"} & set(os.environ):
        os.environ.setdefault("EGL_PLATFORM", "surfaceless")
    if hasattr(gpu, "init"):
        gpu.init()
    else:
        _render_anything()
    if not _is_started():
        raise CubemapError("Blender found no OpenGL, Vulkan or Metal to draw with")


def _is_started() -> bool:
    try:
        gpu.state.blend_get()
    except SystemError:
        return False
    return True


def _render_anything() -> None:
    scene, lens = bpy.data.scenes.new("GPU"), bpy.data.cameras.new("GPU")
    scene.camera = bpy.data.objects.new("GPU", lens)
    scene.render.engine = "BLENDER_WORKBENCH"  # type: ignore[assignment]
    scene.render.resolution_x = scene.render.resolution_y = 4
    try:
        bpy.ops.render.render(scene=scene.name)
    finally:
        bpy.data.batch_remove([scene.camera, lens, scene])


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
    return _types.GPUTexture(size, format=texture_format, data=_buffer(pixels))


def empty_texture(size: Size, texture_format: str) -> GPUTexture:
    return _types.GPUTexture(size, format=texture_format)


def cube_texture(faces: Floats) -> GPUTexture:
    pixels = np.ones((*faces.shape[:3], 4), np.float32)
    np.clip(faces, 0, HALF_MAX, out=pixels[..., :3])
    return _types.GPUTexture(
        faces.shape[1], layers=1, is_cubemap=True, format="RGBA16F", data=_buffer(pixels)
    )


def framebuffer(*colors: GPUTexture, depth: GPUTexture | None = None) -> Any:
    """For use on the spot: a framebuffer belongs to one window's context, a texture to all."""
    return _types.GPUFrameBuffer(depth_slot=depth, color_slots=colors)


def read_color(source: GPUFrameBuffer | Any, size: Size, data_type: str = "FLOAT") -> NDArray:
    """RGBA of a bound framebuffer, bottom row first."""
    return _array(source.read_color(0, 0, *size, 4, 0, data_type), size, 4)


def read_texture(source: GPUTexture) -> Floats:
    target = framebuffer(source)
    with target.bind():
        return read_color(target, (source.width, source.height))  # type: ignore[arg-type]


def uniform_block(record: str, **members: ArrayLike) -> GPUUniformBuf:
    """Matrices are given as they are written on paper."""
    block = np.zeros((), record_type(record))
    for name, value in members.items():
        is_matrix = block[name].shape == (4, 4)
        block[name] = np.transpose(value) if is_matrix else value
    return _types.GPUUniformBuf(block.tobytes())


def batch(primitive: str, **attributes: NDArray) -> GPUBatch:
    """Each attribute `name` feeds `a_name` from a float32 array with one row a vertex."""
    layout = _types.GPUVertFormat()
    for name, values in attributes.items():
        layout.attr_add(id=f"a_{name}", comp_type="F32", len=values.shape[1], fetch_mode="FLOAT")
    vertices = _types.GPUVertBuf(layout, len(next(iter(attributes.values()))))
    for name, values in attributes.items():
        vertices.attr_fill(f"a_{name}", np.ascontiguousarray(values, np.float32))
    return _types.GPUBatch(type=primitive, buf=vertices)


@cache
def _screen_triangle() -> GPUBatch:
    return batch("TRIS", corner=np.array([(-1, -1), (3, -1), (-1, 3)]))


def fill(program: Program, blend: str = "NONE", depth_test: str = "NONE") -> None:
    """Runs a program made with screen.vert.glsl over the bound framebuffer."""
    set_state(blend=blend, depth_test=depth_test)
    _screen_triangle().draw(program.shader)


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
        set_state(*before)  # type: ignore[arg-type]


def release() -> None:
    _screen_triangle.cache_clear()
