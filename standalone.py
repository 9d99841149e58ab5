"""What only the pip package may do, as it owns its process. The extension's zip leaves it out."""

import ctypes
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial


def has_egl() -> bool:
    """Asks EGL itself whether it has a driver that works without a window."""
    if not {"DISPLAY", "WAYLAND_DISPLAY"} & set(os.environ):
        os.environ.setdefault("EGL_PLATFORM", "surfaceless")
    try:
        egl = ctypes.CDLL("libEGL.so.1")
    except OSError:
        return False
    egl.eglGetDisplay.restype = ctypes.c_void_p
    return bool(egl.eglInitialize(ctypes.c_void_p(egl.eglGetDisplay(None)), None, None))


@contextmanager
def quiet() -> Iterator[Callable[[str], object]]:
    """Blender and its libraries write straight to the file descriptors. Yields a way to speak."""
    _flush()
    originals = {descriptor: os.dup(descriptor) for descriptor in (1, 2)}
    with open(os.devnull, "w") as nowhere:  # noqa: PTH123
        for descriptor in originals:
            os.dup2(nowhere.fileno(), descriptor)
    try:
        yield lambda line: os.write(originals[1], f"{line}\n".encode())
    finally:
        _flush()
        for descriptor, original in originals.items():
            os.dup2(original, descriptor)
            os.close(original)


@contextmanager
def standard_error() -> Iterator[Callable[[str], object]]:
    """A way to say what is no part of the result, which `quiet` does not silence."""
    with os.fdopen(os.dup(2), "w", encoding="utf-8") as stream:
        yield partial(print, file=stream, flush=True)


def _flush() -> None:
    sys.stdout.flush()
    sys.stderr.flush()
