"""Medians, and lines of a table."""

import statistics
import time


def seconds(action, repeats=3):
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        action()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def show(work, ours, baseline=None, against=""):
    versus = f"  {ours / baseline:.2f} x {against} ({baseline * 1e3:.1f} ms)" if baseline else ""
    print(f"{work:58} {ours * 1e3:9.1f} ms{versus}", flush=True)
