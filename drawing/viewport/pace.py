"""Whether the graphics card is too slow to shade every pixel of a view that moves."""

import time
from bisect import bisect
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager

from .. import device

# Longer than these for one picture is under 25 frames a second, and under 8.
_SLOW_SECONDS = 0.04, 0.125
# The quickest of so many counts, since a driver may compile during any one of them.
_FEWEST_TIMINGS, _MOST_TIMINGS = 2, 4


class Pace:
    """Times pictures at rest, where waiting for the card does no harm."""

    def __init__(self) -> None:
        self._timings: deque[float] = deque(maxlen=_MOST_TIMINGS)

    @property
    def stride(self) -> int:
        """How many pixels apart those lie that a moving view can afford to shade."""
        is_known = len(self._timings) >= _FEWEST_TIMINGS
        return 1 + bisect(_SLOW_SECONDS, min(self._timings)) if is_known else 1

    @contextmanager
    def timing(self) -> Iterator[None]:
        """Counts only the waits for the card: fewer pixels would not shorten our own work."""
        device.wait()
        start = time.perf_counter() - time.thread_time()
        yield
        working = time.thread_time()
        device.wait()
        self._timings.append(time.perf_counter() - working - start)
