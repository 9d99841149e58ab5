"""Whatever a user does, with every feature on."""

import ctypes
import os
import random
import time

import numpy as np
import pytest

from window.session import Window

EVERYTHING_ON = """
cube = scene.objects["Cube"]
for number, surface in enumerate(("REFLECT", "REFRACT", "TRANSPARENT", "CUTOUT")):
    bpy.ops.mesh.primitive_ico_sphere_add(location=(2 * number - 3, -2, 0), radius=0.6)
    ball = bpy.context.view_layer.objects.active
    ball.data.materials.append(bpy.data.materials.new(surface))
    ball.active_material.cubemap_studio.surface = surface
    ball.cubemap_studio.environment, ball.cubemap_studio.probe_size = "SCENE", "32"
bpy.ops.object.armature_add()
settings.enabled = settings.outline_selection = settings.show_wind = True
settings.sky_source, settings.effect = "ORIENTATION", "SHARPEN"
bpy.data.scenes.new("Other").cubemap_studio.enabled = True
bpy.ops.ed.undo_push()
"""
PICK = """
things = list(bpy.context.view_layer.objects)
if bpy.context.mode != "OBJECT":
    bpy.ops.object.mode_set(mode="OBJECT")
if not things:
    bpy.ops.mesh.primitive_monkey_add()
    things = list(bpy.context.view_layer.objects)
bpy.ops.object.select_all(action="DESELECT")
thing = bpy.context.view_layer.objects.active = things[{number} % len(things)]
thing.select_set(True)
"""
ADDON = "module='bl_ext.user_default.cubemap_studio'"
DISABLE, ENABLE = (f"bpy.ops.preferences.addon_{verb}({ADDON})" for verb in ("disable", "enable"))
STEPS = {
    "undo": "bpy.ops.ed.undo.poll() and bpy.ops.ed.undo()",
    "redo": "bpy.ops.ed.redo.poll() and bpy.ops.ed.redo()",
    "delete": PICK + "bpy.ops.object.delete(); bpy.ops.ed.undo_push()",
    "duplicate": PICK + "bpy.ops.object.duplicate(); bpy.ops.ed.undo_push()",
    "move": PICK + "thing.location.z += 0.3; bpy.ops.ed.undo_push()",
    "rename": PICK + "thing.name = '../a/b:c'; bpy.ops.ed.undo_push()",
    "mode": PICK
    + """
modes = {{"MESH": ("EDIT", "SCULPT"), "ARMATURE": ("POSE", "EDIT")}}.get(thing.type, ("OBJECT",))
bpy.ops.object.mode_set(mode=modes[{number} % len(modes)])
bpy.ops.ed.undo_push()
""",
    "scene": PICK + "window.scene = bpy.data.scenes[{number} % len(bpy.data.scenes)]",
    "load": "bpy.ops.wm.open_mainfile(filepath={blend!r}, load_ui=False)",
    "revert": "bpy.ops.wm.revert_mainfile()",
    "maximise": "bpy.ops.screen.screen_full_area()",
    "window": "bpy.ops.wm.window_new()",
    "add-on": f"{DISABLE}; {ENABLE}",
}
CLOSE_WINDOW = """
with bpy.context.temp_override(window=bpy.context.window_manager.windows[1]):
    bpy.ops.wm.window_close()
"""
OUR_HANDLERS = """[
    each.__name__
    for event in bpy.app.handlers if isinstance(event, list)
    for each in event if "cubemap_studio" in each.__module__
]"""


@pytest.mark.long
def test_two_hundred_random_steps(window, tmp_path):
    blend, choices = str(tmp_path / "all.blend"), random.Random(1)
    window.run(EVERYTHING_ON + f"bpy.ops.wm.save_as_mainfile(filepath={blend!r})")
    for name in choices.choices(list(STEPS), [8, 5, 5, 8, 8, 3, 8, 3, 2, 2, 2, 1, 2], k=200):
        window.run(STEPS[name].format(number=choices.randrange(100), blend=blend))
        window.run("pass")  # A redraw.
        if name == "window":
            window.run(CLOSE_WINDOW)
    window.run("window.screen.show_fullscreen and bpy.ops.screen.screen_full_area()")
    window.screen()  # Which waits until nothing redraws any more.
    window.run(DISABLE)
    left_behind = window.value(f"{OUR_HANDLERS}, is_busy()")
    window.run(ENABLE)
    assert left_behind == [[], False]


ORBIT = """
from mathutils import Quaternion
for _ in range(100):
    space.region_3d.view_rotation.rotate(Quaternion((0, 0, 1), 0.0628))
    scene.objects["Cube"].rotation_euler.z += 0.0628
    bpy.context.view_layer.update()
    bpy.ops.wm.redraw_timer(type="DRAW", iterations=1)
import gc, sys
gc.collect()
result = int(open("/proc/self/statm").read().split()[1]) * 4096, sys.getallocatedblocks()
"""
PR_SET_THP_DISABLE = 41


@pytest.fixture
def resident_means_used(monkeypatch):
    """Else the kernel swells even an idle Blender by merging its pages into huge ones, and
    jemalloc gives freed pages back when it pleases. Child processes inherit both settings."""
    monkeypatch.setenv("MALLOC_CONF", "dirty_decay_ms:0,muzzy_decay_ms:0")
    prctl = ctypes.CDLL(None).prctl
    prctl(PR_SET_THP_DISABLE, 1, 0, 0, 0)
    yield
    prctl(PR_SET_THP_DISABLE, 0, 0, 0, 0)


@pytest.mark.long
@pytest.mark.usefixtures("resident_means_used")
def test_two_thousand_redraws_take_no_more_memory(blender, tmp_path):
    small = Window(blender, tmp_path, size=(400, 300))
    try:
        small.load_checkout()
        small.run(EVERYTHING_ON)
        small.screen()
        # The first rounds compile shaders and fill caches.
        used = np.array([small.run(ORBIT) for _ in range(23)])[2:]
    finally:
        small.close()
    resident, blocks = np.median(used[-3:], axis=0) - np.median(used[:3], axis=0)
    print(f"Grew by {resident / 1e6:.1f} MB and {blocks:.0f} Python objects")
    assert resident < 2000 * 2048  # Less than one of a redraw's uniform blocks, each time.
    assert blocks < 1000


def test_nothing_redraws_while_idle(window):
    window.run(EVERYTHING_ON)
    window.screen()
    window.run("""
        redraws = []
        count = lambda: redraws.append(1)
        counting = type(space).draw_handler_add(count, (), "WINDOW", "POST_VIEW")
    """)
    for _ in range(20):  # Each answer proves a turn of Blender's loop.
        time.sleep(0.1)
        assert window.value("redraws") == []
    window.run("region.tag_redraw()")
    window.wait_until("redraws")
    window.run("type(space).draw_handler_remove(counting, 'WINDOW')")


def test_other_add_ons_find_the_gpu_as_blender_left_it(window):
    window.run(EVERYTHING_ON)
    window.run("""
        import gpu
        states = []
        def note():
            state = gpu.state
            states.append([state.blend_get(), state.depth_test_get(), state.depth_mask_get(),
                           list(state.viewport_get())])
        noting = type(space).draw_handler_add(note, (), "WINDOW", "POST_VIEW")
    """)
    window.screen()
    window.run("settings.enabled = False")
    window.screen()
    window.run("type(space).draw_handler_remove(noting, 'WINDOW')")
    assert window.value("all(state == states[-1] for state in states) and len(states) > 1")


def test_f12_while_the_preview_is_on(window):
    window.run(EVERYTHING_ON)
    before = window.viewport()
    window.run("""
        bpy.context.preferences.view.render_display_type, scene.render.engine = "NONE", "CYCLES"
        scene.render.resolution_percentage, scene.cycles.samples = 5, 1
        scene.cycles.use_denoising = False
        bpy.ops.render.render("INVOKE_DEFAULT")
    """)
    window.wait_until("not bpy.app.is_job_running('RENDER')")
    if os.environ.get("BACKEND") == "vulkan":
        # On lavapipe one render in eight leaves the viewport black, with no add-on loaded.
        window.screen()
        window.run("area.tag_redraw()")
    assert np.percentile(abs(window.viewport() - before), 95) <= 2  # Edges are smoothed anew.


def test_a_shader_that_fails_switches_off_its_own_feature_alone(window):
    window.run("settings.enabled = True")
    without = window.viewport()
    window.run("""
        import sys
        shaders = sys.modules["bl_ext.user_default.cubemap_studio.shaders"]
        programs = sys.modules["bl_ext.user_default.cubemap_studio.drawing.programs"]
        path = shaders.source.FOLDER / "passes/outlines/rows.frag.glsl"
        good = path.read_text()
        path.write_text(good + "nonsense")
        programs.release_programs()
        settings.outline_selection = True
    """)
    picture = window.viewport()
    window.run("path.write_text(good); programs.release_programs()")
    assert abs(picture - without).mean() < 0.1
    assert window.log.read_text().count("Outlines switched off") == 1
