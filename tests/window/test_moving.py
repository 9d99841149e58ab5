"""The picture while the view moves, which must not wait for the graphics card."""

import time

import bpy
import levels
import numpy as np
import pytest
from PIL import Image, ImageGrab

from support import CHECKOUT
from window.session import PATIENCE
from window.test_use import EVERYTHING_ON

# Counts at the gpu module's door, by watching every call of a built-in function.
COUNT_READS = """
import sys
from mathutils import Quaternion
reads = []
def watch(_frame, event, function):
    if event == "c_call" and function.__name__ in ("read", "read_color", "read_depth"):
        if "GPU" in type(function.__self__).__name__:
            reads.append(function.__name__)
def reads_during(step):
    reads.clear()
    sys.setprofile(watch)
    try:
        for _ in range(4):
            exec(step)
            bpy.context.view_layer.update()
            bpy.ops.wm.redraw_timer(type="DRAW", iterations=1)
    finally:
        sys.setprofile(None)
    return len(reads)
"""
ALL_BUT_EFFECTS = (
    EVERYTHING_ON
    + """
bpy.data.node_groups.new("Unused", "GeometryNodeTree").nodes.new("GeometryNodeViewer")
settings.effect = "NONE"
scene.objects["Icosphere"].active_material.cubemap_studio.roughness = 0.3
cube.modifiers.new("", "WAVE")
"""
)
ORBIT = "space.region_3d.view_rotation.rotate(Quaternion((0, 0, 1), 0.1))"
MOVES = ORBIT, "cube.location.x += 0.1", "scene.frame_set(scene.frame_current + 1)"
MANAGER = "ours('drawing.viewport.manager')"
_OF_EACH = "metering.bytes_per_pixel(each.targets) + metering.bytes_per_pixel(each.mask_targets)"
BYTES = f"sum({_OF_EACH} for each in {MANAGER}.manager.regions.values())"


@pytest.fixture(autouse=True)
def metered(window):
    window.run(f"""
        import sys
        sys.path.append({str(CHECKOUT / "tests")!r})
        import metering
        sys.path.pop()
        metering.watch(ours("settings").__name__.removesuffix(".settings"))
    """)


@pytest.mark.parametrize("change", ["pass", "settings.lighting = 'SCENE'"])
def test_nothing_is_read_back_while_things_move(window, change):
    window.run(ALL_BUT_EFFECTS + COUNT_READS + change)
    for move in MOVES:
        window.screen()
        assert window.value(f"reads_during({move!r})") == 0, move
    window.screen()
    assert window.value("reads_during('pass')") > 0  # At rest, which shows that the count works.


def test_rendered_mode_reads_nothing_back_while_things_move(window):
    window.run(ALL_BUT_EFFECTS + COUNT_READS)
    window.run("scene.render.engine = 'CUBEMAP_STUDIO'; space.shading.type = 'RENDERED'")
    for move in MOVES:
        before = window.viewport()
        assert window.value(f"reads_during({move!r})") == 0, move
        assert (window.viewport() != before).any()


ANIMATED_WORLD = """
settings.enabled, settings.sky_source, settings.lighting = True, "WORLD", "SCENE"
settings.tone_mapping, space.overlay.show_overlays = "SCENE", False
tree = scene.world.node_tree
mix, place = tree.nodes.new("ShaderNodeMixRGB"), tree.nodes.new("ShaderNodeTexGradient")
tree.links.new(place.outputs["Fac"], mix.inputs[0])
tree.links.new(mix.outputs[0], tree.nodes["Background"].inputs[0])
for frame, colour in ((1, (0.8, 0.1, 0.1, 1)), (2, (0.1, 0.1, 0.8, 1))):
    mix.inputs[1].default_value = colour
    mix.inputs[2].default_value = colour[0], 0.5, colour[2], 1
    mix.inputs[1].keyframe_insert("default_value", frame=frame)
    mix.inputs[2].keyframe_insert("default_value", frame=frame)
scene.frame_set(1)
space.region_3d.view_rotation = Quaternion((0, 0, 1), 1.5) @ Quaternion((1, 0, 0), 1.3)
"""


def test_a_world_follows_the_timeline_while_it_plays(window):
    window.run(COUNT_READS + ANIMATED_WORLD)
    red = window.screen()[150:450, 100:700]
    reads = "metering.reads['calls']"
    before = window.run(f"bpy.ops.screen.animation_play(); result = {reads}")
    window.wait_until("scene.frame_current > 30")
    playing = window.glimpse()[150:450, 100:700]
    assert window.value(reads) == before
    window.run("bpy.ops.screen.animation_cancel(restore_frame=False)")
    blue = window.screen()[150:450, 100:700]
    assert blue[0, 0, 2] > blue[0, 0, 0] + 50
    assert abs(playing - blue).mean() < 1 < 50 < abs(red - blue).mean()
    assert abs(playing - blue)[140:180, 290:330].mean() < 3  # The cube is lit by it too.


def test_nothing_is_read_back_while_the_mouse_drags_or_the_timeline_plays(window):
    window.run(ALL_BUT_EFFECTS)
    window.screen()
    window.xdotool("mousemove", 300, 200, "sleep", 0.2, "mousedown", 2, "mousemove", 310, 200)
    window.wait_until("len(window.modal_operators) > 0")
    before = window.value("metering.reads['calls']")
    for x in range(320, 360, 10):
        window.xdotool("mousemove", x, 200, "sleep", 0.5)  # Longer than a view takes to rest.
    during = window.value("metering.reads['calls']")
    window.xdotool("mouseup", 2)
    window.screen()
    assert before == during < window.value("metering.reads['calls']")

    before = window.run("bpy.ops.screen.animation_play(); result = metering.reads['calls']")
    window.wait_until("scene.frame_current > 5")
    during = window.run("result = metering.reads['calls']; bpy.ops.screen.animation_cancel()")
    assert before == during


@pytest.fixture
def paced(window):
    """Decides the stride of a moving view, which would else depend on the machine's speed."""
    window.run("Pace = ours('drawing.viewport.pace').Pace; measured = Pace.stride")
    yield lambda stride: window.run(f"Pace.stride = {stride}")
    window.run("Pace.stride = measured")


def while_moving(window, move="pass"):
    """The viewport as it is drawn in motion, held there by a rest that never comes."""
    window.run("""
        motion = ours('drawing.viewport.motion')
        delay, motion.REST_DELAY = motion.REST_DELAY, 1e9
    """)
    window.run(move)
    x, y, width, height = window.value("region.x, region.y, region.width, region.height")
    for _ in range(8):  # Blender smooths its own picture meanwhile.
        window.run("bpy.ops.wm.redraw_timer(type='DRAW_SWAP', iterations=1)")
    screen = np.asarray(ImageGrab.grab(xdisplay=window.display).convert("RGB")).astype(int)
    memory = window.value(BYTES)
    window.run("motion.REST_DELAY = delay")
    return screen[window.size[1] - y - height : window.size[1] - y, x : x + width], memory


@pytest.mark.parametrize(
    ("change", "stride", "bar"),
    [
        ("settings.sky_bundled = 'FOREST'", 1, 1.1),
        ("settings.sky_bundled = 'NIGHT'", 1, 3.8),
        ("scene.objects['Cube'].active_material.diffuse_color[3] = 0.3", 1, 1.1),
        (ALL_BUT_EFFECTS + "settings.sky_source = 'BUNDLED'", 1, 1.1),
        (ALL_BUT_EFFECTS + "settings.sky_source = 'BUNDLED'", 3, 2.0),
    ],
    ids=["day", "night", "see-through", "everything", "on a slow card"],
)
def test_the_moving_picture_is_close_to_the_one_at_rest(window, paced, change, stride, bar):
    paced(stride)
    window.run("settings.enabled = True\n" + change)
    resting = window.viewport()
    moving, _ = while_moving(window)
    error = abs(moving - resting).mean()
    print(f"Off by {error:.2f} in 255")
    assert 0 < error < bar


@pytest.mark.parametrize("stride", [1, 2])
def test_video_memory_is_small_in_motion_and_given_back(window, paced, stride, tmp_path):
    paced(stride)

    def bytes_per_pixel():
        return while_moving(window, COUNT_READS + f"reads_during({ORBIT!r})")[1]

    window.run(ALL_BUT_EFFECTS)
    window.screen()
    assert 40 < bytes_per_pixel() < 64
    window.run("settings.show_outlines = settings.show_reflections = settings.show_wind = False")
    window.run("settings.show_transparency = False")
    assert bytes_per_pixel() < 30
    window.run("for each in bpy.data.materials: each.cubemap_studio.surface = 'OFF'")
    assert bytes_per_pixel() <= 2

    window.run("shown = ours('drawing.environment.skies').shown(scene); settings.show_sky = False")
    window.wait_until("'texture' not in vars(shown)")
    window.run(f"""
        area.ui_type = "TEXT_EDITOR"
        def reopen(closed=area, manager={MANAGER}.manager):
            if manager.regions or manager.renderers:
                return 0.1
            closed.ui_type = "VIEW_3D"
            open({str(freed := tmp_path / "freed")!r}, "w").close()
        bpy.app.timers.register(reopen)
    """)
    deadline = time.monotonic() + PATIENCE
    while not freed.exists():
        assert time.monotonic() < deadline
        time.sleep(0.1)


def test_the_light_indoors_stays_when_the_view_starts_and_stops(window, scene, tmp_path):
    levels.three_rooms()
    bpy.data.libraries.write(path := str(tmp_path / "rooms.blend"), set(scene.objects))
    window.run(f"""
        bpy.data.batch_remove(scene.objects)
        with bpy.data.libraries.load({path!r}) as (theirs, own):
            own.objects = theirs.objects
        for each in own.objects:
            scene.collection.objects.link(each)
        scene.camera = next(each for each in own.objects if each.type == "CAMERA")
        space.region_3d.view_perspective, space.overlay.show_overlays = "CAMERA", False
        settings.enabled, settings.lighting = True, "SCENE"
    """)
    window.refine_briefly(8)
    resting = window.viewport()
    moving, _ = while_moving(window)
    Image.fromarray(np.hstack([moving, resting]).astype(np.uint8)).save(tmp_path / "pair.png")
    print(f"A jump of {abs(moving - resting).mean():.1f} in 255")
    assert 0 < abs(moving - resting).mean() < 6
    assert moving.mean() == pytest.approx(resting.mean(), rel=0.03)
