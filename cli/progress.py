"""Telling how far a long render has come, from the status lines of Cycles and EEVEE."""

import re
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import timedelta

import bpy

from ..scene.temporary import listening

_SAMPLES = re.compile(r"(?:Sample|Rendering) (\d+) ?/ ?(\d+)")
# A quick bake says nothing. Later the lines thin out, so that a log of hours stays short.
_SHORTEST_PAUSE, _LONGEST_PAUSE = 2.0, 30.0
_FEW_SAMPLES = 16


class Progress:
    def __init__(self, clock: Callable[[], float] = time.monotonic) -> None:
        self._clock = clock
        self.restart()

    def restart(self, *_: object) -> None:
        self._start = self._said_at = self._clock()
        self._face = self._sample = 0

    def line_for(self, status: str) -> str | None:
        """What to print for one of Blender's status lines, if it is time to."""
        if not (counted := _SAMPLES.search(status)):
            return None
        sample, samples = int(counted[1]), max(int(counted[2]), 1)
        self._face = min(self._face + (sample < self._sample), 5)
        self._sample, now = sample, self._clock()
        shortest = _SHORTEST_PAUSE if samples > _FEW_SAMPLES else _LONGEST_PAUSE / 2
        if now - self._said_at < min(max(shortest, (now - self._start) / 10), _LONGEST_PAUSE):
            return None
        self._said_at, done = now, (self._face + sample / samples) / 6
        line = f"Face {self._face + 1} of 6, sample {sample} of {samples}, {done:.0%}"
        if not done:
            return line
        return f"{line}, {timedelta(seconds=round((now - self._start) * (1 - done) / done))} left"


@contextmanager
def reporting_progress(say: Callable[[str], object]) -> Iterator[None]:
    progress, events = Progress(), bpy.app.handlers

    def on_status(status: str, *_: object) -> None:
        if line := progress.line_for(status):
            say(line)

    with listening(progress.restart, events.render_init), listening(on_status, events.render_stats):
        yield
