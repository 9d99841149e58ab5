"""Frame times in a real window, which CUBEMAP_BLENDER starts."""

import os
import shlex
import tempfile
import time

import numpy as np
from timing import show

from window.session import Window

ORBIT = """
import time
from mathutils import Quaternion
result = []
for _ in range(9):
    space.region_3d.view_rotation.rotate(Quaternion((0, 0, 1), 0.02))
    start = time.perf_counter()
    bpy.ops.wm.redraw_timer(type="DRAW", iterations=1)
    result.append(time.perf_counter() - start)
"""


def orbiting():
    with tempfile.TemporaryDirectory() as folder:
        window = Window(shlex.split(os.environ["CUBEMAP_BLENDER"]), folder, size=(1280, 800))

        def frame_after(change):
            window.run(change)
            window.screen()
            return np.median(window.run(ORBIT))

        try:
            window.load_checkout()
            solid = frame_after("pass")
            show("Orbit, sky only", frame_after("settings.enabled = True"), solid, "Solid")
            window.run(
                "from cubemap_studio.cli import demo; demo.furnish(scene); settings.enabled = False"
            )
            window.run("space.region_3d.view_perspective = 'PERSP'")
            figures = []
            for change in (
                "settings.enabled = True",
                "settings.enabled = False; space.shading.type = 'MATERIAL'",
            ):
                start = time.perf_counter()
                window.run(change)
                window.wait_until(
                    "not is_busy() and not bpy.app.is_job_running('SHADER_COMPILATION')"
                )
                window.screen()
                figures.append((time.perf_counter() - start, frame_after("pass")))
            (first, frame), (eevee_first, eevee_frame) = figures
            show("Orbit the demo scene", frame, eevee_frame, "EEVEE")
            show("  until its first finished picture", first, eevee_first, "EEVEE")
        finally:
            window.close()


BENCHMARKS = [orbiting]
