"""Transparent surfaces and glass, from far to near: by object, by triangle or by pixel."""

from gpu.types import GPUTexture

from ...shaders import program
from .. import device
from ..canvas import NOTHING
from ..shot import Shot
from ..snapshot.materials import Shading
from .surfaces import Slice, Within, blend

_COUNTING_BLOCK = 16  # pixels
# More things than this are drawn in bundles, which have no order.
_MOST_ORDERED = 32


def draw(shot: Shot) -> None:
    if not len(shot.cast.clear):
        return
    if shot.look.shows_sorting_errors:
        _draw_sorting_errors(shot)
    elif shot.look.transparency == "EXACT":
        _draw_exactly(shot)
    else:
        _draw_sorted(shot, shot.look.transparency)


def _draw_sorted(shot: Shot, by: str) -> None:
    blend(shot, [(shot.cast.far_to_near(shot.view, by), Slice())])


def _draw_exactly(shot: Shot) -> None:
    """Peels from the front, so that the nearest layers are the exact ones; blends from the back."""
    cast, present = shot.cast, _deepest_overdraw(shot)
    if not present:
        return
    layers: list[GPUTexture] = []
    # Where one layer is left it needs no peeling.
    for number in range(min(present - 1, shot.look.layers)):
        layers.append(shot.canvas("layer", number))
        _peel(shot, layers[-1], layers[-2] if number else None)
    is_flat = present - len(layers) == 1
    rest = Slice(Within.BEYOND_LAYER, layers[-1], is_flat) if layers else Slice(is_flat=is_flat)
    # Within a layer the order decides only which of its neighbours glass can show.
    is_ordered = cast.most_shading == Shading.GLASS and len(cast.clear) <= _MOST_ORDERED
    queue = cast.far_to_near(shot.view, "OBJECT") if is_ordered else cast.transparent
    passes = [(queue if is_flat else cast.far_to_near(shot.view, "OBJECT"), rest)]
    blend(shot, passes + [(queue, Slice(Within.LAYER, layer, True)) for layer in reversed(layers)])


def _peel(shot: Shot, layer: GPUTexture, previous: GPUTexture | None) -> None:
    buffer = shot.canvas("spare_depth_buffer")
    device.clear(layer, NOTHING, buffer)
    uniforms = (Slice(Within.BEYOND_LAYER, previous) if previous else Slice()).uniforms(shot)
    with device.drawing_into(layer, depth=buffer):
        device.set_state(depth_test="LESS_EQUAL", depth_write=True)
        queue = shot.cast.transparent
        queue.draw(queue.program("peel").use(view=shot.view.block, **uniforms))


def count_overdraw(shot: Shot) -> GPUTexture:
    counts = shot.canvas("overdraw")
    device.clear(counts)
    uniforms = Slice().uniforms(shot)
    with device.drawing_into(counts):
        device.set_state("ADDITIVE_PREMULT")
        queue = shot.cast.transparent
        queue.draw(queue.program("peel", "COUNT").use(view=shot.view.block, **uniforms))
    return counts


def _deepest_overdraw(shot: Shot) -> int:
    """The most transparent surfaces at any pixel. The gpu module has no occlusion queries."""
    counts = count_overdraw(shot)
    width, height = (-(-side // _COUNTING_BLOCK) for side in shot.view.size)
    maxima = device.empty_texture((width, height), "R16F")
    device.clear(maxima)
    with device.drawing_into(maxima):
        maximum = program("screen", "maximum").use(values=counts, block=_COUNTING_BLOCK)
        device.fill(maximum, area=shot.area_of(shot.cast.clear, 2 * _COUNTING_BLOCK))
        return int(device.read_color(device.bound(), (width, height))[..., 0].max())


def _draw_sorting_errors(shot: Shot) -> None:
    canvas = shot.canvas
    color, by_object, spare = canvas("color"), canvas("comparison"), canvas("comparison", 1)
    device.copy(color, spare)
    _draw_sorted(shot, "OBJECT")
    device.copy(color, by_object)
    device.copy(spare, color)
    _draw_exactly(shot)
    device.copy(color, spare)
    with device.drawing_into(color):
        device.fill(program("screen", "sorting_errors").use(exact=spare, sorted=by_object))
