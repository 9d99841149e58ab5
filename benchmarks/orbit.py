"""Frame times in a real window, which CUBEMAP_BLENDER starts."""

import os
import shlex
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path
from unittest.mock import patch

import numpy as np
from timing import show

from window.session import Window

HERE = Path(__file__).resolve().parent
TOOLS = f"""
import sys, time
from mathutils import Quaternion
sys.path += [{str(HERE)!r}, {str(HERE.parent / "tests")!r}]

def frame():
    space.region_3d.view_rotation.rotate(Quaternion((0, 0, 1), 0.02))
    # The timer forgets its region after one call, and would then draw nothing in Rendered mode.
    region.tag_redraw()
    start = time.perf_counter()
    bpy.ops.wm.redraw_timer(type="DRAW_SWAP", iterations=1)
    return time.perf_counter() - start
"""
DEMO = """
from cubemap_studio.cli import demo
demo.furnish(scene)
space.region_3d.view_perspective, settings.enabled = "PERSP", False
scene.render.engine = "CUBEMAP_STUDIO"
"""
# For each redraw: our seconds, draw calls, reads, and the bytes read and uploaded.
METERED = """
import crowds, metering
metering.watch()
result = []
for _ in range(15):
    {step}
    reads, uploads = metering.reads.copy(), metering.uploads.copy()
    with crowds.metered({draws}) as (calls, seconds):
        frame()
    ours = seconds.pop("handler") - seconds.total()
    reads, uploads = metering.reads - reads, metering.uploads - uploads
    totals = ours, calls["draw"], reads["calls"], reads["bytes"], uploads.total()
    result.append([each / calls["handler"] for each in totals])
"""
AT_REST = """
import metering
metering.watch()
reads, uploads = metering.reads.copy(), metering.uploads.copy()
bpy.ops.wm.redraw_timer(type="DRAW", iterations=1)
reads, uploads = metering.reads - reads, metering.uploads - uploads
result = reads["calls"], reads["bytes"], uploads.total()
"""
# The machine's speed drifts by more than the sky costs, so single frames take turns.
SKY_AND_SOLID = """
from unittest.mock import patch
from cubemap_studio.drawing.viewport.manager import manager
result = []
for _ in range(100):
    with patch.object(manager, "draw", lambda *_: None):
        solid = frame()
    result.append([frame(), solid])
"""
OURS = "space.shading.type, settings.enabled = 'SOLID', True"
SOLID = "space.shading.type, settings.enabled = 'SOLID', False"
EEVEE = "space.shading.type, settings.enabled = 'MATERIAL', False"
RENDERED = "space.shading.type, settings.enabled = 'RENDERED', True"


@contextmanager
def opened():
    """As on a machine that has never compiled a shader."""
    command = shlex.split(os.environ["CUBEMAP_BLENDER"])
    with tempfile.TemporaryDirectory() as folder:
        with patch.dict(os.environ, MESA_SHADER_CACHE_DISABLE="true"):
            window = Window(command, folder, size=(1280, 800))
        try:
            window.load_checkout()
            window.refine_briefly()
            window.run(TOOLS)
            window.screen()
            yield window
        finally:
            window.close()


def first_picture(window, change):
    """The seconds until everything is compiled and drawn once."""
    start = time.perf_counter()
    window.run(change)
    window.value("frame()")
    window.wait_until("not bpy.app.is_job_running('SHADER_COMPILATION')")
    window.value("frame()")
    return time.perf_counter() - start


def finished_picture(window, change):
    """The seconds until the screen stops changing."""
    start = time.perf_counter()
    window.run(change)
    window.wait_until("not bpy.app.is_job_running('SHADER_COMPILATION')")
    window.screen()
    return time.perf_counter() - start


def frame_times(window, *changes):
    """The median of each, measured in turns."""
    times, turns = [], 3
    for change in turns * changes:
        first_picture(window, change)
        if change in (OURS, RENDERED):
            window.screen()  # Until the probes are drawn.
        times.append(window.value("[frame() for _ in range(9)][2:]"))
    return np.median(np.reshape(times, (turns, len(changes), -1)), axis=(0, 2))


def sky():
    with opened() as window:
        window.run(OURS)
        window.screen()
        show("Orbit the start-up scene", *np.median(window.run(SKY_AND_SOLID), axis=0), "Solid")
        window.run("bpy.ops.mesh.primitive_plane_add(size=100, location=(0, 0, -1))")
        window.screen()
        show("  With a wide floor", *np.median(window.run(SKY_AND_SOLID), axis=0), "Solid")


def demo():
    with opened() as window:
        window.run(DEMO)
        window.screen()
        firsts = [first_picture(window, change) for change in (OURS, EEVEE)]
        show("The demo scene's first picture", *firsts, "EEVEE")
        ours, rendered, eevee, solid = frame_times(window, OURS, RENDERED, EEVEE, SOLID)
        show("Orbit the demo scene", ours, eevee, "EEVEE")
        show("  In our engine's Rendered mode", rendered, eevee, "EEVEE")
        show("  Solid alone", solid, eevee, "EEVEE")


def procedural_materials():
    with opened() as window:
        window.run("bpy.data.batch_remove(bpy.data.objects); import crowds; crowds.procedural(30)")
        times = [finished_picture(window, change) for change in (OURS, EEVEE)]
        show("30 procedural materials, until finished", *times, "EEVEE")


def traffic(reads, read, uploaded):
    return f"{reads:.0f} reads of {read / 1e3:.0f} kB, {uploaded / 1e3:.1f} kB up"


def redraws():
    play = "scene.frame_set(scene.frame_current + 1)"
    works = {
        "Orbit 1,000 meshes": ("crowd(1000, 1000)", "pass"),
        "Orbit 10,000 instances": ("meadow()", "pass"),
        "Play 100,000 triangles": ("waving_sheet()", play),
        "Play them as glass": ("waving_sheet(crowds.scenes.material(Transmission_Weight=1))", play),
    }
    with opened() as window:
        for work, (build, step) in works.items():
            window.run("bpy.data.batch_remove(bpy.data.objects); import crowds; crowds." + build)
            window.run(OURS)
            window.screen()
            resting = window.run(AT_REST)
            (python, draws, *moving), (alone, *_) = (
                np.median(window.run(METERED.format(step=step, draws=each)), axis=0)
                for each in (True, False)
            )
            show(f"{work}: {draws:.0f} draw calls; our CPU", python)
            show("  With the driver idle", alone)
            print(f"  Moving: {traffic(*moving)}. At rest: {traffic(*resting)}", flush=True)


def leaves():
    with opened() as window:
        window.run("bpy.data.batch_remove(bpy.data.objects); import crowds; crowds.foliage()")
        orders = (f"{OURS}; settings.transparency = {order!r}" for order in ("EXACT", "OBJECT"))
        times = []
        for order in orders:
            window.run(order)
            window.screen()
            times.append(np.median(window.value("[frame() for _ in range(7)]")))
        show("Orbit 45,000 leaves, Exact", *times, "By Object")


BENCHMARKS = [sky, demo, procedural_materials, redraws, leaves]
