import json
import subprocess
import time

import numpy as np
import pytest

from support import load_8bit

RENDERING = "bpy.app.is_job_running('RENDER')"
ALL_DATA = "[each.keys() for each in (bpy.data.scenes, bpy.data.objects, bpy.data.cameras)]"


@pytest.fixture
def baking(window, tmp_path):
    window.run(f"""
        bake = settings.bake
        bake.folder, bake.engine, bake.color = {str(tmp_path / "out")!r}, "CYCLES", "SRGB"
        scene.cursor.location.z, bake.show_result = 5, True
    """)
    before = window.value(ALL_DATA)

    def start(size, samples):
        window.run(f"bake.size, bake.samples = {size}, {samples}")
        window.run("bpy.ops.cubemap_studio.bake('INVOKE_DEFAULT')")

    yield start
    assert window.value(ALL_DATA) == before
    assert window.value("len(bpy.context.window_manager.windows), scene.name") == [1, "Scene"]


def test_a_bake_runs_beside_the_window(window, baking, tmp_path):
    baking(16, 1)
    window.wait_until("not window.modal_operators")
    assert len(list((tmp_path / "out").iterdir())) == 6
    assert abs(load_8bit(tmp_path / "out/cubemap_py.png") - 64).max() <= 1
    assert window.value("settings.enabled and settings.sky_path.endswith('cubemap_px.png')")


def test_the_first_bake_from_the_render_menu_sees_a_far_mountain(window, tmp_path):
    window.run(f"""
        scene.objects["Cube"].location, scene.objects["Cube"].scale = (4000, 0, 0), 3 * [900]
        scene.render.engine, settings.bake.size = "BLENDER_WORKBENCH", 32
        bpy.ops.wm.save_as_mainfile(filepath={str(tmp_path / "land.blend")!r})
        bpy.ops.cubemap_studio.bake("INVOKE_DEFAULT")
    """)
    window.wait_until("not window.modal_operators")
    faces = sorted((tmp_path / "cubemaps").iterdir())
    assert [load_8bit(face).std() > 5 for face in faces] == [True, *5 * [False]]  # In nx.


def test_an_unsaved_file_asks_for_a_folder_and_keeps_its_top_bar(window, baking, tmp_path):
    menus = window.screen()[:22, :200]
    window.run("bake.folder, bake.show_result = '//maps/', False")
    baking(16, 1)
    window.wait_until("len(bpy.context.window_manager.windows) == 2")
    window.screen()
    window.run(f"""
        browser = bpy.context.window_manager.windows[1]
        files = browser.screen.areas[0]
        asked = files.spaces[0].params
        asked.directory, asked.filename = {bytes(tmp_path)!r}, "lake"
        with bpy.context.temp_override(window=browser, area=files):
            bpy.ops.file.execute()
    """)
    window.wait_until("bake.name == 'lake' and not window.modal_operators")
    assert len(list(tmp_path.glob("lake_*.png"))) == 6
    assert abs(window.screen()[:22, :200] - menus).max() <= 2


def test_the_first_bake_asks_once_whether_to_follow_the_viewport(window, baking, tmp_path):
    window.run("settings.enabled, settings.sky_source = True, 'ORIENTATION'")
    window.xdotool("mousemove", 300, 300)
    baking(16, 1)
    window.screen()
    assert not (tmp_path / "out").exists()
    window.xdotool("key", "Return")
    window.wait_until("bake.as_shown and settings.shows_a_bake and not window.modal_operators")
    red, _, blue = load_8bit(tmp_path / "out/cubemap_py.png")[2, 2]
    assert blue > red + 100
    window.run("bake.name = 'again'")
    baking(16, 1)
    window.wait_until("'again' in settings.sky_path and not window.modal_operators")


def test_the_viewport_shows_the_render_meanwhile(window, baking):
    window.run("scene.cycles.use_adaptive_sampling = False")
    window.run("scene.world.node_tree.nodes['Background'].inputs[0].default_value = 0, 1, 0, 1")
    baking(256, 4096)
    deadline = time.monotonic() + 60
    while (np.ptp(window.glimpse()[200:300, 280:380], axis=2) < 80).all():
        assert time.monotonic() < deadline, "no face is shown"
        time.sleep(0.2)
    window.xdotool("mousemove", 300, 300, "key", "Escape")
    window.wait_until("not window.modal_operators")
    assert window.value("area.type") == "VIEW_3D"


def test_escape_cancels_and_leaves_nothing(window, baking, tmp_path):
    window.run("scene.cycles.use_adaptive_sampling = False")
    baking(512, 4096)
    window.wait_until(RENDERING)
    window.xdotool("mousemove", 300, 300, "sleep", 2, "key", "Escape")
    window.wait_until("not window.modal_operators")
    assert not (tmp_path / "out").exists()


def test_a_level_is_baked_beside_the_window_and_escape_stops_its_lightmap(window, baking, tmp_path):
    window.run("""
        bake.with_scene, bake.lightmap_size = True, 1024
        scene.objects["Cube"].keyframe_insert("scale")
        scene.objects["Cube"].scale.z = 2
        bpy.ops.mesh.primitive_plane_add(size=9)
        bpy.ops.object.mode_set(mode="EDIT")
    """)
    baking(16, 4096)
    window.wait_until("'Lightmap' in bpy.data.images")
    window.xdotool("mousemove", 300, 300, "key", "Escape")
    window.wait_until("not window.modal_operators")
    assert not (tmp_path / "out").exists()
    window.run("bake.lightmap_size, space.region_3d.view_perspective = 64, 'CAMERA'")
    window.run("scene.objects['Cube'].cubemap_studio.environment = 'SCENE'")
    baking(16, 4)
    window.wait_until("not window.modal_operators")
    assert (tmp_path / "out/cubemap_level_lightmap.webp").is_file()
    assert window.value("bpy.context.mode, scene.objects['Cube'].scale.z") == ["EDIT_MESH", 2]
    assert window.value("space.region_3d.view_perspective") == "CAMERA"
    window.run("bpy.ops.object.mode_set(); bpy.data.objects.remove(scene.objects['Plane'])")


# EEVEE stops only between two faces, as it does for Esc.
@pytest.mark.parametrize(("engine", "size", "samples"), [("CYCLES", 512, 4096), ("EEVEE", 32, 8)])
def test_a_script_can_switch_the_add_on_off_while_it_bakes(
    window, baking, tmp_path, engine, size, samples
):
    window.run(f"scene.cycles.use_adaptive_sampling, bake.engine = False, {engine!r}")
    window.run("bake.animation = True")
    baking(size, samples)
    window.wait_until(RENDERING)
    time.sleep(1)
    window.run("""
        import addon_utils
        name = next(key for key in bpy.context.preferences.addons.keys() if "cubemap" in key)
        addon_utils.disable(name)
    """)
    assert not window.value(RENDERING)
    window.screen()
    window.run("addon_utils.enable(name)")
    window.refine_briefly()
    assert not [path for path in tmp_path.glob("out/*") if path.is_dir()]
    assert len(list(tmp_path.glob("out/*.png"))) % 6 == 0


def test_the_delete_key_cannot_take_a_probe_from_under_its_bake(window, baking, tmp_path):
    window.run("settings.bake.origin, scene.cycles.use_adaptive_sampling = 'OBJECT', False")
    baking(64, 256)
    window.wait_until(RENDERING)
    window.xdotool("mousemove", 300, 300, "key", "Delete")
    window.wait_until("not window.modal_operators")
    assert len(list((tmp_path / "out").iterdir())) == 6


def test_the_command_line_of_the_installed_extension(installed, blender, extension_zip, tmp_path):
    def run(*arguments):
        command = [*blender, "--command", *map(str, arguments)]
        return subprocess.run(command, env=installed.environment, capture_output=True, text=True)

    assert run("extension", "validate", extension_zip).returncode == 0
    installed.run(f"bpy.ops.wm.save_as_mainfile(filepath={str(tmp_path / 'a.blend')!r}, copy=True)")
    options = ["--engine", "preview", "--at", "0", "0", "4", "--size", "64", "--layout", "hcross"]
    assert run("cubemap", "bake", tmp_path / "a.blend", "-o", tmp_path, *options).returncode == 0
    printed = run("cubemap", "info", tmp_path / "a.png", "--json").stdout
    facts = json.loads(printed[printed.index("{") : printed.rindex("}") + 1])
    assert (facts["layout"], facts["warnings"]) == ("hcross", [])
    assert run("cubemap", "farm", tmp_path / "a.blend", "-o", tmp_path).returncode == 0
    assert (tmp_path / "a.farm.blend").is_file()
    failed = run("cubemap", "info", tmp_path / "none.png")
    assert failed.returncode == 1
    assert "No such file" in failed.stderr
