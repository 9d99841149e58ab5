"""What the graphics card has been given to draw so far, and a limit for one redraw."""

import time
from collections import Counter
from collections.abc import Iterator
from math import inf

from ..programs import CompileBudget

# As "triangles" and as "pixels".
drawn: Counter[str] = Counter()

# For one redraw: some 10 ms on a weak card. Draws return before the card has done them, so time
# alone would let a redraw queue seconds of work.
MOST_TRIANGLES = 8_000_000
MOST_PIXELS = 48_000_000

# Work that pauses after each step.
Steps = Iterator[None]


class Budget:
    """How much more work may be started now. Without `seconds` there is no limit."""

    def __init__(self, compiling: CompileBudget, seconds: float = inf) -> None:
        self._compiling = compiling
        self._deadline = time.perf_counter() + seconds
        self._triangles = drawn["triangles"] + MOST_TRIANGLES
        self._pixels = drawn["pixels"] + MOST_PIXELS

    @property
    def is_spent(self) -> bool:
        return self._deadline < inf and (
            self._compiling.is_exceeded
            or time.perf_counter() > self._deadline
            or drawn["triangles"] > self._triangles
            or drawn["pixels"] > self._pixels
        )

    def run(self, steps: Steps) -> bool:
        """Takes one step, and more until it is spent. Returns whether they have come to an end."""
        return not any(self.is_spent for _ in steps)


def finish(steps: Steps) -> None:
    """Takes all the steps at once."""
    for _ in steps:
        pass
