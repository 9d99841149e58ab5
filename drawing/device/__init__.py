"""The gpu module with numpy arrays, and without the traps that differ between versions."""

from .batches import batch, index_buffer, indexed_batch, lone_triangle, rectangle, vertex_buffers
from .commands import (
    COPY,
    FULL_SCREEN,
    Blending,
    Rect,
    binding,
    bound,
    clear,
    copy,
    drawing_into,
    fill,
    set_state,
    state_kept,
    update_table,
)
from .readback import alpha_texture, read_color, read_depth, read_texture
from .textures import (
    Size,
    array_placeholder,
    array_texture,
    empty_texture,
    placeholder,
    table,
    texture,
)
from .traffic import reads, uploads
from .uniforms import blank_block, record, uniform_block

__all__ = [
    "COPY",
    "FULL_SCREEN",
    "Blending",
    "Rect",
    "Size",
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
    "empty_texture",
    "fill",
    "index_buffer",
    "indexed_batch",
    "lone_triangle",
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
    "texture",
    "uniform_block",
    "update_table",
    "uploads",
    "vertex_buffers",
]


def release() -> None:
    for cached in (rectangle, lone_triangle, placeholder, array_placeholder, blank_block):
        cached.cache_clear()
