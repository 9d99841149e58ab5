"""Transparent surfaces and glass, from far to near: by object, by triangle or by pixel."""

from gpu.types import GPUTexture

from ...shaders import program
from .. import device
from ..canvas import NOTHING
from ..shot import Shot
from .surfaces import Within, blend, layer_uniforms

_COUNTING_BLOCK = 16  # pixels


def draw(shot: Shot) -> None:
    if not shot.cast.has_transparent:
        return
    if shot.look.shows_sorting_errors:
        _draw_sorting_errors(shot)
    elif shot.look.transparency == "EXACT":
        _draw_exactly(shot)
    else:
        blend(shot, shot.cast.far_to_near(shot.view, shot.look.transparency))


def _draw_exactly(shot: Shot) -> None:
    """Peels from the front, so that the nearest layers are the exact ones; blends from the back."""
    queue = shot.cast.far_to_near(shot.view, "OBJECT")
    present = _deepest_overdraw(shot)
    if present <= 1:
        blend(shot, queue)
        return
    layers: list[GPUTexture] = []
    # Where one layer is left it needs no peeling.
    for number in range(min(present - 1, shot.look.layers)):
        layers.append(shot.canvas("layer", number))
        _peel(shot, layers[-1], layers[-2] if number else None)
    blend(shot, queue, Within.BEYOND_LAYER, layers[-1])
    for layer in reversed(layers):
        blend(shot, queue, Within.LAYER, layer)


def _peel(shot: Shot, layer: GPUTexture, previous: GPUTexture | None) -> None:
    buffer = shot.canvas("spare_depth_buffer")
    device.clear(layer, NOTHING, buffer)
    uniforms = layer_uniforms(shot, Within.BEYOND_LAYER if previous else Within.ANY, previous)
    with device.drawing_into(layer, depth=buffer):
        device.set_state(depth_test="LESS_EQUAL", depth_write=True)
        shot.cast.transparent.draw(program("mesh", "peel").use(view=shot.view.block, **uniforms))


def count_overdraw(shot: Shot) -> GPUTexture:
    counts = shot.canvas("overdraw")
    device.clear(counts)
    uniforms = layer_uniforms(shot, Within.ANY, None)
    with device.drawing_into(counts):
        device.set_state("ADDITIVE_PREMULT")
        count = program("mesh", "peel", "COUNT").use(view=shot.view.block, **uniforms)
        shot.cast.transparent.draw(count)
    return counts


def _deepest_overdraw(shot: Shot) -> int:
    """The most transparent surfaces at any pixel. The gpu module has no occlusion queries."""
    counts = count_overdraw(shot)
    width, height = (-(-side // _COUNTING_BLOCK) for side in shot.view.size)
    maxima = device.empty_texture((width, height), "R16F")
    with device.drawing_into(maxima):
        device.fill(program("screen", "maximum").use(values=counts, block=_COUNTING_BLOCK))
    return int(device.read_texture(maxima)[..., 0].max())


def _draw_sorting_errors(shot: Shot) -> None:
    canvas = shot.canvas
    color, by_object, spare = canvas("color"), canvas("comparison"), canvas("comparison", 1)
    device.copy(color, spare)
    blend(shot, shot.cast.far_to_near(shot.view, "OBJECT"))
    device.copy(color, by_object)
    device.copy(spare, color)
    _draw_exactly(shot)
    device.copy(color, spare)
    with device.drawing_into(color):
        device.fill(program("screen", "sorting_errors").use(exact=spare, sorted=by_object))
