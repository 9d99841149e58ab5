"""Each viewport's own switch and shading, the sidebar's jobs, sculpting and F12."""

import numpy as np
import pytest

from support import load_8bit

RED_CUBE = """
    cube = scene.objects["Cube"]
    cube.active_material.node_tree.nodes["Principled BSDF"].inputs[0].default_value = 1, 0, 0, 1
    space.overlay.show_overlays = False
    settings.enabled, settings.lighting, settings.show_shadows = True, "SCENE", False
"""


def is_red(pixels):
    return pixels[..., 0] > 2 * pixels[..., 1:].max(axis=-1) + 30


def middle(picture):
    return picture[len(picture) // 2, picture.shape[1] // 2 - 10]


def test_a_plain_viewport_stands_beside_a_lit_one(window):
    window.run("bpy.ops.screen.area_split(direction='VERTICAL', factor=0.4)")
    window.screen()
    window.run("other = next(a for a in window.screen.areas if a.type == 'VIEW_3D' and a != area)")
    try:
        plain = window.viewport("other")
        window.run("bpy.ops.cubemap_studio.toggle_viewport()")
        assert window.value("settings.enabled")
        window.run("settings.show_shadows = False")
        assert window.viewport()[5:60].std(axis=(0, 1)).min() > 10
        # Blender 5 smooths the cube's edges a little differently after any update.
        assert (abs(window.viewport("other") - plain) > 1).mean() < 0.002
        window.run("bpy.ops.cubemap_studio.toggle_viewport()")
        assert window.value("settings.enabled and not space.shading.cubemap_studio.show")
    finally:
        window.run("""
            space.shading.cubemap_studio.show = True
            with bpy.context.temp_override(area=other, region=other.regions[-1]):
                bpy.ops.screen.area_close()
        """)


def test_the_switch_takes_a_shortcut(window):
    window.screen()
    window.run("""
        keymap = bpy.context.window_manager.keyconfigs.user.keymaps["3D View Generic"]
        keymap.keymap_items["cubemap_studio.toggle_viewport"].type = "F7"
    """)
    window.xdotool("mousemove", 300, 300, "sleep", 0.3, "mousemove", 302, 300, "key", "F7")
    window.wait_until("settings.enabled")


@pytest.mark.parametrize("choice", ["light = 'MATCAP'", "color_type = 'RANDOM'"])
def test_matcap_and_random_colours_show(window, choice):
    window.run(f"space.shading.{choice}; space.overlay.show_overlays = False")
    blenders = middle(window.viewport())
    window.run(RED_CUBE)
    assert abs(middle(window.viewport()) - blenders).max() <= 1
    window.run("space.shading.light, space.shading.color_type = 'STUDIO', 'MATERIAL'")
    assert is_red(middle(window.viewport()))


@pytest.mark.parametrize("has_sky", [True, False])
def test_a_new_scene_has_no_sky_in_side_views(window, has_sky):
    window.run("bpy.ops.view3d.view_axis(type='TOP')")
    plain = window.viewport()[5:60, 5:200]
    window.run("settings.enabled, settings.show_shadows, settings.sky_ground = True, False, True")
    window.run("settings.sky_in_side_views = True" if has_sky else "")
    assert (abs(window.viewport()[5:60, 5:200] - plain).mean() > 2) == has_sky


def test_export_sky_writes_as_the_panel_says_and_asks_before_it_overwrites(window, tmp_path):
    window.run(f"""
        settings.enabled, settings.sky_source = True, "ORIENTATION"
        settings.bake.folder, settings.bake.target = {str(tmp_path / "out")!r}, "UNITY"
        settings.bake.sky_kit = False
    """)
    press = "bpy.ops.cubemap_studio.export_sky('INVOKE_DEFAULT', at_once=True)"
    window.run(press)
    (path,) = (tmp_path / "out").glob("sky_up.png")
    bright = load_8bit(path).mean()
    window.xdotool("mousemove", 300, 300)
    window.run(f"settings.sky_strength = 0.25; {press}")
    window.screen()
    assert load_8bit(path).mean() == bright
    window.xdotool("key", "o")
    window.screen()
    assert load_8bit(path).mean() < 0.7 * bright


def test_each_press_of_export_sky_takes_the_panel_anew(window, tmp_path):
    # With undo, as for a button, Blender remembers an operator's properties.
    press = "bpy.ops.cubemap_studio.export_sky('INVOKE_DEFAULT', True, at_once=True)"
    window.run('settings.enabled, settings.sky_source = True, "ORIENTATION"')
    for target, file in (("UNITY", "sky.png.meta"), ("THREEJS", "sky_py.png")):
        folder = tmp_path / target
        window.run(f"settings.bake.folder, settings.bake.target = {str(folder)!r}, {target!r}")
        window.run(press)
        assert (folder / file).exists()


def test_an_outline_follows_a_sculpted_shape_and_leaves_no_rim(window):
    window.run(RED_CUBE)
    window.run("""
        own = cube.cubemap_studio
        own.outline, own.outline_color, own.outline_width = True, (0, 0, 1), 4
        bpy.ops.mesh.primitive_plane_add(size=30, location=(0, 0, -2))
        bpy.context.view_layer.objects.active = cube
        bpy.ops.object.mode_set(mode="SCULPT")
        # Debian's 4.3 comes without brushes, and Blender crashes if it sculpts without one.
        bpy.data.brushes.new("Own", mode="SCULPT").asset_mark()
    """)
    window.screen()
    window.run("""
        bpy.ops.brush.asset_activate(
            asset_library_type="LOCAL", relative_asset_identifier="Brush/Own"
        )
    """)

    def width_of_outline(picture):
        return np.ptp(np.nonzero(is_red(picture[..., ::-1]))[1])

    window.xdotool("mousemove", 799, 0)  # The brush's circle is red too.
    before = window.viewport()
    # Like a stroke, this changes the mesh without an update of its geometry.
    window.run("bpy.ops.transform.resize(value=(1.5, 1.5, 1.5)); area.tag_redraw()")
    after = window.viewport()
    window.run("bpy.ops.object.mode_set(mode='OBJECT')")
    assert width_of_outline(after) > 1.3 * width_of_outline(before)
    assert not is_red(before).any()


def test_f12_draws_our_picture(window, tmp_path):
    window.run(RED_CUBE)
    window.run("""
        scene.render.engine, scene.render.resolution_percentage = "CUBEMAP_STUDIO", 5
        scene.view_settings.view_transform, cube.hide_viewport = "Standard", True
        view = bpy.context.preferences.view
        former, view.render_display_type = view.render_display_type, "NONE"
        bpy.ops.render.render("INVOKE_DEFAULT")
        view.render_display_type = former
    """)
    window.wait_until("not bpy.app.is_job_running('RENDER')")
    window.run(f"bpy.data.images['Render Result'].save_render({str(tmp_path / 'a.png')!r})")
    assert is_red(middle(load_8bit(tmp_path / "a.png")[:, 10:]).astype(int))


RENDERED_BY_US = """
    scene.render.engine = "CUBEMAP_STUDIO"
    space.shading.type, space.overlay.show_overlays = "RENDERED", False
"""


def test_a_file_can_be_opened_during_f12(window, tmp_path):
    window.run(f"""
        bpy.ops.wm.save_as_mainfile(filepath={str(tmp_path / "a.blend")!r}, copy=True)
        scene.render.engine, settings.lighting = "CUBEMAP_STUDIO", "SCENE"
        scene.render.resolution_percentage = 30
        view = bpy.context.preferences.view
        former, view.render_display_type = view.render_display_type, "NONE"
        bpy.ops.render.render("INVOKE_DEFAULT")
        view.render_display_type = former
    """)
    assert window.value("bpy.app.is_job_running('RENDER')")
    window.run(f"bpy.ops.wm.open_mainfile(filepath={str(tmp_path / 'a.blend')!r})")
    assert not window.value("bpy.app.is_job_running('RENDER')")


def test_rendered_mode_needs_no_tick_and_follows_edits(window):
    window.run("space.shading.type = 'RENDERED'\nscene.render.engine = 'CUBEMAP_STUDIO'")
    window.run("space.overlay.show_overlays = False")
    window.wait_for_pixel(np.s_[5:60], lambda sky: sky.std(axis=(0, 1)).min() > 10)
    assert np.ptp(middle(window.viewport())) < 8
    window.run("""
        tree = scene.objects["Cube"].active_material.node_tree
        tree.nodes["Principled BSDF"].inputs[0].default_value = 1, 0, 0, 1
        scene.view_settings.view_transform = "Standard"
    """)
    assert is_red(middle(window.viewport()))


def test_rendered_mode_shows_what_f12_does(window, tmp_path):
    window.run(RED_CUBE + RENDERED_BY_US)
    window.run(f"""
        cube.cubemap_studio.outline, cube.cubemap_studio.outline_color = True, (0, 0.1, 0.02)
        scene.camera.matrix_world = space.region_3d.view_matrix.inverted()
        scene.camera.data.lens = space.lens / 2
        render = scene.render
        render.resolution_x, render.resolution_y = region.width, region.height
        render.filepath, render.dither_intensity = {str(tmp_path / "a.png")!r}, 0
        bpy.ops.render.render(write_still=True)
    """)
    distance = abs(window.viewport() - load_8bit(tmp_path / "a.png")[..., :3])[10:-10, 10:-30]
    assert distance.mean() < 1
    assert np.percentile(distance, 99) < 6


def test_rendered_mode_leaves_out_a_transparent_sky(window):
    window.run(RED_CUBE + RENDERED_BY_US + "    scene.view_settings.view_transform = 'Standard'")
    window.screen()
    window.run("scene.render.film_transparent = True")
    picture = window.viewport()
    assert is_red(middle(picture))
    assert np.ptp(picture[10:60, 10:-30], axis=-1).max() < 3  # Blender's grey squares.
