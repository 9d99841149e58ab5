"""Where one moving frame of the demo goes, pass by pass. It needs no window."""

import time
from collections import defaultdict
from dataclasses import replace

import numpy as np
from scenes_at_scale import fresh
from timing import seconds, show

import scenes
from cubemap_studio.cli import demo
from cubemap_studio.drawing import device
from cubemap_studio.drawing.frame import Quality

SIZE = 1024, 680


def wait_for(frame):
    with device.drawing_into(frame.targets.radiance):
        device.read_color(device.bound(), (1, 1))


def passes():
    demo.furnish(fresh())
    resting = scenes.viewport_frame(SIZE)
    scenes.picture_of(resting)  # It counts the transparent layers.
    times = defaultdict(list)
    for _ in range(7):
        frame = replace(resting, quality=Quality.MOVING)
        frame.outlines = frame.targets.texture_for("outlines", "RGBA16F")
        for stage in scenes.viewport_renderer().pipeline.passes:
            start = time.perf_counter()
            device.finish(stage.draw(frame))
            wait_for(frame)
            times[type(stage).__name__].append(time.perf_counter() - start)
    medians = {name: np.median(spent[2:]) for name, spent in times.items()}
    whole = sum(medians.values())
    show("A moving frame of the demo, at {} x {}".format(*SIZE), whole)
    for name, spent in medians.items():
        if spent > whole / 100:
            show(f"  {name}", spent, whole, "the frame")
    scenes.picture_of(resting, 2)
    show("  16 samples at rest", seconds(lambda: scenes.picture_of(resting, 16), 1), whole, "it")


BENCHMARKS = [passes]
