"""Transparent surfaces and glass, from far to near: by object, by triangle or by pixel."""

from collections.abc import Sequence

from gpu.types import GPUTexture

from .. import device
from ..frame import Frame, Pass, Quality
from ..programs import Feature, Shader, Uniforms
from ..transparency import peeling
from ..transparency.blending import blend
from ..transparency.glass import Glass, glass_of
from ..transparency.peeling import DepthSlice

# More things than this are drawn in merged batches, which have no order.
_MOST_ORDERED = 32
# While the view moves. Each layer draws every triangle twice, and many small things, such as
# leaves, sort well enough by object.
_MOST_PEELED_TRIANGLES = 2_000_000
_MOST_PEELED_ITEMS = 4096
# A probe cannot count its layers, and takes there to be so many.
_PROBE_LAYERS = 3

_SORTING_ERRORS = Shader("passes/transparent/sorting_errors", Feature.MATERIALS)


class Transparent(Pass):
    def draw(self, frame: Frame) -> device.Steps:
        if not (frame.is_shaded and len(frame.transparent)):
            return
        if frame.settings.shows_sorting_errors:
            _draw_sorting_errors(frame)
        elif frame.settings.transparency == "EXACT":
            _draw_exactly(frame)
        else:
            _draw_sorted(frame, frame.settings.transparency)
        yield


def _draw_exactly(frame: Frame) -> None:
    if frame.quality is Quality.MOVING:
        _draw_from_back(frame, frame.targets.deepest_overdraw)
    elif frame.quality is Quality.PROBE:
        _draw_from_back(frame, _PROBE_LAYERS)
    else:
        counts = frame.history.layers
        is_exact = frame.history.may_stall or frame.quality not in counts
        if is_exact:
            counts[frame.quality] = peeling.deepest_overdraw(frame)
        if frame.quality is Quality.DRAFT:
            frame.targets.deepest_overdraw = max(counts[frame.quality], 1)
        _draw_from_front(frame, counts[frame.quality], is_exact)


def _draw_sorting_errors(frame: Frame) -> None:
    color = frame.targets.color
    with frame.targets.borrowed(*4 * ["RGBA16F"]) as copies:
        exact, by_object = copies[:2], copies[2:]
        _copy(color, exact)
        _draw_sorted(frame, "OBJECT")
        _copy(color, by_object)
        _copy(exact, color)
        _draw_exactly(frame)
        _copy(color, exact)
        names = "exact_radiance", "exact_unmapped", "sorted_radiance", "sorted_unmapped"
        uniforms: Uniforms = dict(zip(names, copies, strict=True))
        uniforms["has_unmapped"] = int(not frame.settings.tone.is_linear)
        with device.drawing_into(*color):
            device.fill(_SORTING_ERRORS.use(**uniforms), "ALPHA_PREMULT")


def _copy(sources: Sequence[GPUTexture], targets: Sequence[GPUTexture]) -> None:
    for source, target in zip(sources, targets, strict=True):
        device.copy(source, target)


def _draw_sorted(frame: Frame, by: str) -> None:
    whole = DepthSlice(None, frame.targets.opaque_depth)
    with glass_of(frame) as glass:
        blend(frame, frame.transparent.far_to_near(frame.view, by), whole, glass)


def _draw_from_front(frame: Frame, present: int, is_exact: bool) -> None:
    """Peels from the front, so that the nearest layers are the exact ones; blends from the back.

    Unless the count of layers `is_exact`, it is that of an earlier sample, and there may be more.
    """
    if is_exact and not present:
        return
    opaque = frame.targets.opaque_depth
    # The last layer needs no peeling, unless glass before it has to know its depth.
    needs_last = frame.transparent.has_glass and present > 1
    count = min(present if needs_last else present - 1, frame.settings.layers)
    with frame.targets.borrowed(*count * ["R32F"]) as bounds, glass_of(frame) as glass:
        nears = [None, *bounds]
        for near, bound in zip(nears, bounds, strict=False):
            peeling.peel(frame, DepthSlice(near, opaque), bound)
        if present > count or not is_exact:
            _blend(frame, DepthSlice(nears[-1], opaque, is_flat=present - count <= 1), glass)
        fars = [*bounds, opaque]
        for number in reversed(range(count)):
            layer = DepthSlice(nears[number], fars[number], is_flat=True, behind=fars[number + 1])
            _blend(frame, layer, glass)


def _draw_from_back(frame: Frame, expected: int) -> None:
    """Peels from the back, which takes two textures for any depth. What is left goes by object."""
    items, far = frame.transparent, frame.targets.opaque_depth
    layers = min(expected - 1, frame.settings.layers, _MOST_PEELED_TRIANGLES // items.triangles)
    if len(items) > _MOST_PEELED_ITEMS:
        layers = 0
    with frame.targets.borrowed(*min(layers, 2) * ["R32F"]) as bounds, glass_of(frame) as glass:
        for number in range(layers):
            near = bounds[number % 2]
            peeling.peel(frame, DepthSlice(None, far), near, from_back=True)
            _blend(frame, DepthSlice(near, far, is_flat=True), glass)
            far = near
        # One layer should be left. A few things are cheap to sort, in case there are more by now.
        is_last = layers == expected - 1 and frame.quality is Quality.MOVING
        is_many = _MOST_ORDERED < len(items) <= _MOST_PEELED_ITEMS
        _blend(frame, DepthSlice(None, far, is_flat=is_last and is_many and layers > 0), glass)


def _blend(frame: Frame, depth_slice: DepthSlice, glass: Glass | None) -> None:
    items = frame.transparent
    # Within a layer the order decides only which of its neighbours glass can show.
    is_ordered = not depth_slice.is_flat or (glass and len(items) <= _MOST_ORDERED)
    draw_list = items.far_to_near(frame.view, "OBJECT") if is_ordered else items.draw_list
    blend(frame, draw_list, depth_slice, glass)
