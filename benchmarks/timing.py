"""Medians, and lines of a table."""

import statistics
import time
import tracemalloc


def seconds(action, repeats=3):
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        action()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def timed(function, times):
    """Adds the seconds of each call to `times`."""

    def call(*arguments):
        start = time.perf_counter()
        result = function(*arguments)
        times.append(time.perf_counter() - start)
        return result

    return call


def in_turns(*actions, repeats=5):
    """The median of each, so that a machine whose speed drifts treats them alike."""
    rounds = [[seconds(action, 1) for action in actions] for _ in range(repeats)]
    return [statistics.median(times) for times in zip(*rounds, strict=True)]


def peak_bytes(action):
    """Of what Python and numpy allocate."""
    tracemalloc.start()
    action()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def show(work, ours, baseline=None, against=""):
    versus = f"  {ours / baseline:.2f} x {against} ({baseline * 1e3:.1f} ms)" if baseline else ""
    print(f"{work:58} {ours * 1e3:9.1f} ms{versus}", flush=True)
