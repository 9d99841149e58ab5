import weakref
from unittest.mock import patch

import bpy
import numpy as np
import pytest

import scenes
from cubemap_studio.drawing import device
from cubemap_studio.drawing.environment import skies
from cubemap_studio.drawing.offscreen.saving import Picture
from cubemap_studio.drawing.passes import probes as probes_module
from cubemap_studio.drawing.state.view import View
from support import direction_faces, worst

RED = (1, 0, 0)


@pytest.fixture(autouse=True)
def dark(tmp_path, settings):
    scenes.sky(tmp_path, 0)
    scenes.flat_world(0)
    scenes.front_camera()
    settings.enabled = True


def chrome():
    return scenes.material(Base_Color=(1, 1, 1), Metallic=1, Roughness=0)


def mirror_ball(**options):
    ball = scenes.add("uv_sphere", chrome(), smooth=True, **options)
    ball.cubemap_studio.environment, ball.cubemap_studio.probe_size = "SCENE", "32"
    return ball


def behind_the_camera():
    return scenes.pane(scenes.glowing(RED), (0, -20, 0), size=20)


def faces_drawn():
    return patch.object(probes_module, "copy_face", wraps=probes_module.copy_face)


def faces_drawn_by(action):
    scenes.viewport()
    with faces_drawn() as faces:
        action()
        scenes.viewport()
    return faces.call_count


def test_an_object_reflects_the_scene_without_itself():
    ball = mirror_ball()
    behind_the_camera()
    assert worst(scenes.preview()[32, 32], RED) < 0.01
    ball.cubemap_studio.environment = "SKY"
    assert scenes.preview()[32, 32].max() == 0


def test_a_mirror_floor_lines_up_with_its_room(tmp_path):
    for number, (x, y, heading) in enumerate([(0, 3, 0), (-3, 0, np.pi / 2), (3, 0, np.pi / 2)]):
        scenes.pane(scenes.glowing(np.eye(3)[number]), (x, y, 3), size=6, heading=heading)
    scenes.add("plane", chrome(), size=6)
    bpy.ops.cubemap_studio.add_probe()
    probe = bpy.context.object
    assert worst([*probe.location, *probe.scale], (0, 0, 3, 3, 3, 3)) < 0.1
    scenes.camera((1, -2.5, 1.5), (-1, 1, 0), lens=20)
    assert abs(scenes.preview(samples=8) - scenes.cycles(tmp_path)).mean() < 0.01


def test_a_probe_redraws_only_for_what_it_can_see(scene):
    ball, wall = mirror_ball(), behind_the_camera()
    distant = scenes.add("cube", location=(5000, 0, 0))
    assert faces_drawn_by(lambda: None) == 0
    assert faces_drawn_by(lambda: setattr(scene.camera, "location", (1, -9, 1))) == 0
    assert faces_drawn_by(lambda: wall.select_set(True)) == 0
    assert faces_drawn_by(lambda: scene.frame_set(7)) == 0
    assert faces_drawn_by(lambda: setattr(distant, "location", (5001, 0, 0))) == 0
    assert faces_drawn_by(lambda: setattr(wall, "location", (0, -21, 0))) == 6
    assert faces_drawn_by(lambda: setattr(ball, "location", (0, 1, 0))) == 6
    assert faces_drawn_by(lambda: setattr(scene.cubemap_studio, "sky_rotation", 1)) == 6
    assert faces_drawn_by(lambda: wall.hide_set(True)) == 6


@pytest.mark.parametrize("update", ["FRAME", "MANUAL"])
def test_other_times_to_update(scene, update):
    mirror_ball().cubemap_studio.probe_update = update
    assert faces_drawn_by(behind_the_camera) == 0
    assert faces_drawn_by(lambda: scene.frame_set(2)) == (6 if update == "FRAME" else 0)
    assert faces_drawn_by(bpy.ops.cubemap_studio.update_probes) == 6
    assert worst(scenes.viewport()[32, 32], RED) < 0.01


def test_facing_mirrors_work_in_steps_see_each_other_and_settle(scene):
    first, _ = mirror_ball(), mirror_ball(location=(2.1, 0, 0))
    wall = scenes.pane(scenes.glowing(RED), (0, 0, 0), size=40, heading=np.pi / 2)
    wall.location.x = -3
    scenes.viewport()
    renderer, steps, is_done = scenes.viewport_renderer(), [], False
    wall.location.x = -2
    frame = scenes.viewport_frame(is_prepared=False)
    while not is_done:
        with faces_drawn() as faces:
            is_done = renderer.prepare(frame, device.Budget(renderer.compiling, seconds=0))
        steps.append(faces.call_count)
    assert (max(steps), sum(steps)) == (1, 24)
    # The first ball's right side shows the second, which shows the wall.
    assert scenes.viewport()[:, 40:47, 0].max() > 0.3
    assert faces_drawn_by(lambda: first.select_set(True)) == 0


def test_a_probe_can_show_its_last_bake_and_a_new_bake_replaces_it(tmp_path, scene, settings):
    scene.cycles.use_denoising = False
    (tmp_path / "levels").mkdir()
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "levels/hall.blend"))
    bpy.context.view_layer.objects.active = mirror_ball()
    bake = settings.bake
    bake.folder, bake.engine, bake.size, bake.samples = str(tmp_path), "CYCLES", 16, 1
    for colour in ((0, 2, 0), (0, 0, 3)):
        scenes.flat_world(colour)
        bpy.ops.cubemap_studio.bake(for_probe=True, overwrite=True)
        assert worst(scenes.preview()[32, 32], colour) < 0.02


def test_the_quick_bake(tmp_path, settings):
    scenes.sky(tmp_path, direction_faces(64))
    scenes.add("cube", scenes.glowing(RED), location=(-5, 0, 0))
    scenes.add("cube", scenes.glowing(RED), location=(5, 0, 0)).hide_render = True
    scenes.add("cube", scenes.glowing(RED))
    bake = settings.bake
    bake.folder, bake.engine, bake.size, bake.format = str(tmp_path), "PREVIEW", 16, "EXR"
    bake.origin = "OBJECT"
    bpy.ops.cubemap_studio.bake()
    faces = scenes.load_float_faces(tmp_path)
    assert worst(faces[1:], direction_faces(16)[1:]) < 0.005
    assert worst(faces[0, 7:9, 7:9], RED) < 0.005


def test_a_mirror_that_turns_rough_is_blurred_without_being_drawn_again():
    behind_the_camera()
    ball = mirror_ball()
    ball.cubemap_studio.probe_update = "MANUAL"
    roughness = scenes.principled(ball.active_material).inputs["Roughness"]
    assert faces_drawn_by(lambda: setattr(roughness, "default_value", 0.6)) == 0
    assert 0.1 < scenes.viewport()[32, 32, 0] < 0.9
    assert np.array_equal(scenes.viewport(), scenes.preview())


def test_a_blurred_sky_stays_sharp_in_a_probe(tmp_path, settings):
    scenes.sky(tmp_path, direction_faces(32))
    mirror_ball(radius=1.8)
    sharp = scenes.preview()[16:48, 16:48]
    assert faces_drawn_by(lambda: setattr(settings, "sky_blur", 1)) == 0
    assert worst(scenes.preview()[16:48, 16:48], sharp) < 0.001


def test_the_corner_beside_a_round_probe_belongs_to_the_room():
    behind_the_camera()
    scenes.add("uv_sphere", chrome(), smooth=True, radius=0.2)
    for shape, place, reach in (("BOX", -1, 30), ("ELIPSOID", 1.8, 2)):
        bpy.ops.cubemap_studio.add_probe()
        probe = bpy.context.object
        probe.location, probe.cubemap_studio.probe_size = 3 * [place], "32"
        probe.data.influence_type, probe.data.influence_distance = shape, reach
        probe.data.clip_end = 100
    assert worst(scenes.preview(256)[128, 128], RED) < 0.01


def baked_ball(folder, settings):
    scenes.sky(folder, (0, 1, 0))
    ball = bpy.context.view_layer.objects.active = mirror_ball()
    settings.bake.folder, settings.bake.engine, settings.bake.size = str(folder), "PREVIEW", 16
    bpy.ops.cubemap_studio.bake(for_probe=True)
    scenes.sky(folder, 0)
    return ball


def test_a_linked_probe_finds_its_bake_beside_its_own_file(tmp_path, scene, settings):
    library = tmp_path / "library/ball.blend"
    library.parent.mkdir()
    bpy.ops.wm.save_as_mainfile(filepath=str(library))
    assert baked_ball(library.parent, settings).cubemap_studio.baked_file.startswith("//")
    bpy.ops.wm.save_mainfile()
    bpy.data.objects.remove(bpy.context.object)
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "level.blend"))
    with bpy.data.libraries.load(str(library), link=True) as (_, wanted):
        wanted.objects = ["Sphere"]
    scene.collection.objects.link(wanted.objects[0])
    assert worst(scenes.preview()[32, 32], (0, 1, 0)) < 0.01


def test_a_shown_bake_follows_the_probes_size_and_is_let_go_when_unused(tmp_path, scene, settings):
    own = baked_ball(tmp_path, settings).cubemap_studio
    scenes.viewport()
    for size in (64, 128):
        own.probe_size = str(size)
        scenes.viewport()
        (record,) = scenes.viewport_renderer().pipeline.probes._atlas.records.values()
        assert record["tile"][2] == size
    bake = weakref.ref(skies.baked(skies.SkySource.of_bake(bpy.context.object)))
    own.use_bake = False
    scenes.viewport()
    assert bake() is None


def test_a_probe_keeps_the_skys_sun_if_renders_lack_its_lamp(tmp_path, settings):
    faces = np.full((6, 64, 64, 3), 0.1)
    faces[2, 31:33, 31:33] = 1000
    scenes.sky(tmp_path, faces)
    settings.lighting, settings.show_shadows = "SCENE", False
    scenes.add("plane", scenes.material(Roughness=1), size=50, location=(0, 0, -3))
    mirror_ball()
    scenes.front_camera(width=2)

    def floor_in_mirror():
        picture = Picture(tmp_path / "ball.exr", overwrite=True, samples=1)
        picture.save(lambda: View.of_scene(bpy.context.evaluated_depsgraph_get(), (16, 16)))
        return scenes.load_float(picture.path)[13, 8].mean()

    whole = floor_in_mirror()
    bpy.ops.cubemap_studio.add_sun_lamp()
    settings.sky_sun_lamp.hide_render = True
    assert floor_in_mirror() == pytest.approx(whole, rel=0.02)
