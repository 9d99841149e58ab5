"""Transparent surfaces and glass, from far to near: by object, by triangle or by pixel."""

from gpu.types import GPUTexture

from ...shaders import Feature, Shader
from .. import device
from ..device.render_targets import SKY_DEPTH
from ..materials.material import Needs, Shading
from ..scene.draw_list import MESH_VERTEX, MeshPass
from ..state.frame_context import FrameContext
from . import blending
from .blending import DepthSlice

_COUNTING_BLOCK = 16  # pixels
# More things than this are drawn in merged batches, which have no order.
_MOST_ORDERED = 32
# While the view moves. Each layer draws every triangle twice, and many small things, such as
# leaves, sort well enough by object.
_MOST_PEELED_TRIANGLES = 2_000_000
_MOST_PEELED_ITEMS = 4096

_FROM_FRONT, _FROM_BACK, _COUNT = range(3)  # as in peel.frag.glsl

_PEEL = MeshPass(Shader("passes/transparent/peel", Feature.MATERIALS, MESH_VERTEX), Needs.ALPHA)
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
    blending.begin(frame)
    whole = DepthSlice(None, frame.targets.opaque_depth)
    blending.blend(frame, frame.visible.far_to_near(frame.view, by), whole)


def _draw_exactly(frame: FrameContext) -> None:
    if frame.is_moving:
        _draw_as_last_counted(frame)
        return
    present = frame.targets.deepest_overdraw = _deepest_overdraw(frame)
    if present:
        _draw_counted(frame, present)


def _draw_counted(frame: FrameContext, present: int) -> None:
    """Peels from the front, so that the nearest layers are the exact ones; blends from the back."""
    opaque = frame.targets.opaque_depth
    bounds: list[GPUTexture] = []
    # Where one layer is left it needs no peeling.
    for number in range(min(present - 1, frame.settings.layers)):
        layer = frame.targets.peel_layer(number)
        _peel(frame, DepthSlice(bounds[-1] if bounds else None, opaque), layer)
        bounds.append(layer)
    blending.begin(frame)
    for near, far in reversed(list(zip([None, *bounds], [*bounds, opaque], strict=True))):
        is_flat = far is not opaque or present - len(bounds) == 1
        _blend(frame, DepthSlice(near, far, is_flat))


def _draw_as_last_counted(frame: FrameContext) -> None:
    """Peels from the back, which takes two textures for any depth. What is left goes by object."""
    visible, far = frame.visible, frame.targets.opaque_depth
    layers = min(frame.targets.deepest_overdraw - 1, frame.settings.layers)
    layers = min(layers, _MOST_PEELED_TRIANGLES // visible.transparent_triangles)
    if len(visible.transparent_items) > _MOST_PEELED_ITEMS:
        layers = 0
    blending.begin(frame)
    for number in range(layers):
        near = frame.targets.peel_layer(number % 2)
        _peel(frame, DepthSlice(None, far), near, from_back=True)
        _blend(frame, DepthSlice(near, far, is_flat=True))
        far = near
    # One layer should be left. A few things are cheap to sort, in case there are more by now.
    is_last = layers == frame.targets.deepest_overdraw - 1
    is_many = _MOST_ORDERED < len(visible.transparent_items) <= _MOST_PEELED_ITEMS
    _blend(frame, DepthSlice(None, far, is_flat=is_last and is_many and layers > 0))


def _blend(frame: FrameContext, depth_slice: DepthSlice) -> None:
    visible = frame.visible
    # Within a layer the order decides only which of its neighbours glass can show.
    is_few = len(visible.transparent_items) <= _MOST_ORDERED
    if not depth_slice.is_flat or (is_few and visible.most_shading == Shading.GLASS):
        blending.blend(frame, visible.far_to_near(frame.view, "OBJECT"), depth_slice)
    else:
        blending.blend(frame, visible.transparent, depth_slice)


def _peel(
    frame: FrameContext, within: DepthSlice, bound: GPUTexture, from_back: bool = False
) -> None:
    """Draws into `bound` the depth that parts the slice's nearest or farthest layer from it."""
    if not from_back:
        device.copy(within.far, bound)
    with device.drawing_into(bound, depth=frame.targets.depth_buffer):
        if from_back:
            device.bound().clear(color=4 * [-SKY_DEPTH], depth=0.0)
        else:
            device.bound().clear(depth=1.0)
        device.set_state(
            depth_test="GREATER_EQUAL" if from_back else "LESS_EQUAL", depth_write=True
        )
        mode = _FROM_BACK if from_back else _FROM_FRONT
        frame.draw(frame.visible.transparent, _PEEL, within.uniforms | {"mode": mode})


def count_overdraw(frame: FrameContext) -> GPUTexture:
    counts = frame.targets.overdraw
    device.clear(counts)
    uniforms = DepthSlice(None, frame.targets.opaque_depth).uniforms
    with device.drawing_into(counts):
        device.set_state("ADDITIVE_PREMULT")
        frame.draw(frame.visible.transparent, _PEEL, uniforms | {"mode": _COUNT})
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
    return int(device.read_texture(maxima).max())


def _draw_sorting_errors(frame: FrameContext) -> None:
    targets = frame.targets
    color, by_object, spare = targets.color, targets.sorted_by_object, targets.second_scratch
    device.copy(color, spare)
    _draw_sorted(frame, "OBJECT")
    device.copy(color, by_object)
    device.copy(spare, color)
    _draw_exactly(frame)
    device.copy(color, spare)
    with device.drawing_into(color):
        device.fill(_SORTING_ERRORS.program().use(exact=spare, sorted=by_object))
