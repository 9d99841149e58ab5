"""Counts what goes to the graphics card, what comes back, and the video memory of render targets.

It also runs inside the windowed Blender, where the add-on's package has another name.
"""

import sys
from collections import Counter
from functools import cache, wraps
from importlib import import_module
from itertools import chain
from weakref import WeakKeyDictionary

# In bytes, as "vertices" and as "texels".
uploads = Counter()
# As "calls" and as "bytes".
reads = Counter()

_BYTES = {"R8": 1, "RG8": 2, "R16F": 2, "RGBA16F": 8, "RG32F": 8, "RGBA32F": 16}
# The bytes a pixel that each `RenderTargets` has lent and not got back.
_lent = WeakKeyDictionary()


def bytes_of(*textures):
    """For each pixel."""
    return sum(_BYTES.get(texture.format, 4) for texture in textures if texture)


def bytes_per_pixel(targets):
    """The video memory of all that `targets` holds or has lent."""
    held = chain(targets._named.values(), *targets._spare.values())
    smaller = sum(bytes_per_pixel(part) / (x * y) for (x, y), part in targets._smaller.items())
    return bytes_of(*held) + _lent.get(targets, 0) + smaller


@cache
def watch(package="cubemap_studio"):
    """Starts counting, and never stops."""
    device = import_module(f"{package}.drawing.device")

    def count(original, note):
        """Has every module that knows a function tell `note` the result and the arguments."""
        counting = _noted(original, note)
        for name, module in list(sys.modules.items()):
            if name.startswith(f"{package}.") and vars(module).get(original.__name__) is original:
                setattr(module, original.__name__, counting)

    def upload(kind, *arrays):
        uploads[kind] += sum(4 * array.size for array in arrays)

    count(device.vertex_buffers, lambda _, **arrays: upload("vertices", *arrays.values()))
    count(device.index_buffer, lambda _, triangles: upload("vertices", triangles))
    count(device.texture, lambda _, pixels, texture_format: upload("texels", pixels))
    count(device.readback._array, lambda pixels, *_: reads.update(calls=1, bytes=pixels.nbytes))
    _watch_lending(import_module(f"{device.__name__}.render_targets").RenderTargets)


def _watch_lending(kind):
    def lend(targets, amount):
        _lent[targets] = _lent.get(targets, 0) + amount

    def texture_for(targets, key, texture_format, original=kind.texture_for):
        before = _lent.get(targets, 0)
        texture = original(targets, key, texture_format)
        _lent[targets] = before  # It takes this one to hold it.
        return texture

    kind.texture_for = texture_for
    kind.take = _noted(kind.take, lambda taken, own, *_: lend(own, bytes_of(taken)))
    kind.take_color = _noted(kind.take_color, lambda taken, own: lend(own, bytes_of(*taken)))
    kind.give_back = _noted(kind.give_back, lambda _, own, *given: lend(own, -bytes_of(*given)))


def _noted(function, note):
    @wraps(function)
    def noting(*arguments, **options):
        result = function(*arguments, **options)
        note(result, *arguments, **options)
        return result

    return noting
