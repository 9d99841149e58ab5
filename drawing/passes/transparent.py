"""Transparent surfaces and glass, from far to near: by object, by triangle or by pixel."""

from gpu.types import GPUTexture

from ...shaders import Feature, Shader
from .. import device
from ..device.render_targets import SKY_DEPTH
from ..materials.material import Shading
from ..scene.draw_list import MESH_VERTEX
from ..state.frame_context import FrameContext
from .blending import DepthSlice, Within, blend

_COUNTING_BLOCK = 16  # pixels
# More things than this are drawn in merged batches, which have no order.
_MOST_ORDERED = 32

_PEEL = Shader("passes/transparent/peel", Feature.MATERIALS, MESH_VERTEX)
_MAXIMUM = Shader("passes/transparent/maximum", Feature.MATERIALS)
_SORTING_ERRORS = Shader("passes/transparent/sorting_errors", Feature.MATERIALS)


def draw(frame: FrameContext) -> None:
    if not len(frame.visible.transparent_items):
        return
    if frame.settings.shows_sorting_errors:
        _draw_sorting_errors(frame)
    elif frame.settings.transparency == "EXACT":
        _draw_exactly(frame)
    else:
        _draw_sorted(frame, frame.settings.transparency)


def _draw_sorted(frame: FrameContext, by: str) -> None:
    blend(frame, [(frame.visible.far_to_near(frame.view, by), DepthSlice())])


def _draw_exactly(frame: FrameContext) -> None:
    """Peels from the front, so that the nearest layers are the exact ones; blends from the back."""
    visible, present = frame.visible, _deepest_overdraw(frame)
    if not present:
        return
    layers: list[GPUTexture] = []
    # Where one layer is left it needs no peeling.
    for number in range(min(present - 1, frame.settings.layers)):
        layers.append(frame.targets.peel_layer(number))
        _peel(frame, layers[-1], layers[-2] if number else None)
    is_flat = present - len(layers) == 1
    rest = (
        DepthSlice(Within.BEYOND_LAYER, layers[-1], is_flat)
        if layers
        else DepthSlice(is_flat=is_flat)
    )
    # Within a layer the order decides only which of its neighbours glass can show.
    is_ordered = (
        visible.most_shading == Shading.GLASS and len(visible.transparent_items) <= _MOST_ORDERED
    )
    draw_list = visible.far_to_near(frame.view, "OBJECT") if is_ordered else visible.transparent
    passes = [(draw_list if is_flat else visible.far_to_near(frame.view, "OBJECT"), rest)]
    blend(
        frame,
        passes + [(draw_list, DepthSlice(Within.LAYER, layer, True)) for layer in reversed(layers)],
    )


def _peel(frame: FrameContext, layer: GPUTexture, previous: GPUTexture | None) -> None:
    buffer = frame.targets.spare_depth_buffer
    device.clear(layer, SKY_DEPTH, buffer)
    uniforms = (DepthSlice(Within.BEYOND_LAYER, previous) if previous else DepthSlice()).uniforms(
        frame
    )
    with device.drawing_into(layer, depth=buffer):
        device.set_state(depth_test="LESS_EQUAL", depth_write=True)
        draw_list = frame.visible.transparent
        draw_list.draw(draw_list.program(_PEEL).use(view=frame.view.block, **uniforms))


def count_overdraw(frame: FrameContext) -> GPUTexture:
    counts = frame.targets.overdraw
    device.clear(counts)
    uniforms = DepthSlice().uniforms(frame)
    with device.drawing_into(counts):
        device.set_state("ADDITIVE_PREMULT")
        draw_list = frame.visible.transparent
        draw_list.draw(draw_list.program(_PEEL, "COUNT").use(view=frame.view.block, **uniforms))
    return counts


def _deepest_overdraw(frame: FrameContext) -> int:
    """The most transparent surfaces at any pixel. The gpu module has no occlusion queries."""
    counts = count_overdraw(frame)
    width, height = (-(-side // _COUNTING_BLOCK) for side in frame.view.size)
    maxima = device.empty_texture((width, height), "R16F")
    device.clear(maxima)
    with device.drawing_into(maxima):
        maximum = _MAXIMUM.program().use(values=counts, block=_COUNTING_BLOCK)
        device.fill(
            maximum, rect=frame.rect_of(frame.visible.transparent_items, 2 * _COUNTING_BLOCK)
        )
        return int(device.read_color(device.bound(), (width, height))[..., 0].max())


def _draw_sorting_errors(frame: FrameContext) -> None:
    targets = frame.targets
    color, by_object, spare = targets.color, targets.scratch, targets.second_scratch
    device.copy(color, spare)
    _draw_sorted(frame, "OBJECT")
    device.copy(color, by_object)
    device.copy(spare, color)
    _draw_exactly(frame)
    device.copy(color, spare)
    with device.drawing_into(color):
        device.fill(_SORTING_ERRORS.program().use(exact=spare, sorted=by_object))
