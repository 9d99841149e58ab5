"""The gpu module with numpy arrays, and without the traps that differ between versions."""

from .batches import batch, index_buffer, indexed_batch, lone_triangle, rectangle, vertex_buffers
from .commands import (
    COPY,
    FULL_SCREEN,
    Blending,
    DepthTest,
    Rect,
    binding,
    bound,
    clear,
    copy,
    drawing_into,
    fill,
    paste,
    set_state,
    state_kept,
    table_in_steps,
    update_table,
    viewport_pixels,
)
from .readback import alpha_texture, read_color, read_depth, read_texture
from .textures import (
    Size,
    array_placeholder,
    array_texture,
    empty_texture,
    packed_on_shelves,
    placeholder,
    table,
    texture,
)
from .traffic import MOST_TRIANGLES, Budget, Steps, drawn, finish, reads, uploads
from .uniforms import blank_block, record, uniform_block

__all__ = [
    "COPY",
    "FULL_SCREEN",
    "MOST_TRIANGLES",
    "Blending",
    "Budget",
    "DepthTest",
    "Rect",
    "Size",
    "Steps",
    "alpha_texture",
    "array_placeholder",
    "array_texture",
    "batch",
    "binding",
    "blank_block",
    "bound",
    "clear",
    "copy",
    "drawing_into",
    "drawn",
    "empty_texture",
    "fill",
    "finish",
    "index_buffer",
    "indexed_batch",
    "lone_triangle",
    "packed_on_shelves",
    "paste",
    "placeholder",
    "read_color",
    "read_depth",
    "read_texture",
    "reads",
    "record",
    "release",
    "set_state",
    "state_kept",
    "table",
    "table_in_steps",
    "texture",
    "uniform_block",
    "update_table",
    "uploads",
    "vertex_buffers",
    "viewport_pixels",
]


def release() -> None:
    for cached in (rectangle, lone_triangle, placeholder, array_placeholder, blank_block):
        cached.cache_clear()
