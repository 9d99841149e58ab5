"""The gpu module with numpy arrays, and without the traps that differ between versions."""

from .batches import batch, batch_of, index_buffer, lone_triangle, rectangle, vertex_buffers
from .commands import (
    FULL_SCREEN,
    Blending,
    DepthTest,
    Rect,
    binding,
    bound,
    clear,
    copy,
    copying,
    drawing_into,
    fill,
    paste,
    set_state,
    state_kept,
    table_in_steps,
    update_table,
)
from .readback import alpha_texture, read_color, read_depth, read_texture, wait
from .textures import Size, empty_texture, packed_on_shelves, placeholder, table, texture
from .traffic import MOST_TRIANGLES, Budget, Steps, drawn, finish
from .uniforms import blank_block, record, uniform_block


def release() -> None:
    for cached in (rectangle, lone_triangle, placeholder, blank_block):
        cached.cache_clear()
