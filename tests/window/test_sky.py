import numpy as np
import pytest
from PIL import Image

from support import FACES, direction_faces, encoded, save_faces, unit, worst

COLOUR = (70, 130, 190)
THEME = "bpy.context.preferences.themes[0].view_3d.space.gradients"
BARE = "space.overlay.show_overlays = space.show_gizmo = False\n"
INSIDE = np.s_[12:-12, 12:-12]  # Without the area's frame.
CUBE = "cube = scene.objects['Cube']\n"
HAIR = """
hair = cube.modifiers.new("", "PARTICLE_SYSTEM").particle_system.settings
hair.type, hair.count, hair.hair_length = "HAIR", 300, 2
"""
BACKDROP = """
space.region_3d.view_perspective, camera = "CAMERA", scene.camera.data
camera.show_background_images, camera.show_passepartout = True, False
backdrop = camera.background_images.new()
backdrop.alpha, backdrop.image = 1, bpy.data.images.new("Backdrop", 16, 9)
backdrop.image.generated_type, backdrop.image.use_view_as_render = "UV_GRID", True
"""
INSTANCE = """
group = bpy.data.collections.new("Group")
group.objects.link(cube)
bpy.ops.object.collection_instance_add(collection=group.name, location=(3, 3, 0))
"""
MODES = {
    "solid": "",
    "x-ray": "space.shading.show_xray = True",
    "wireframe": "space.shading.type = 'WIREFRAME'",
    "edit mode": "bpy.ops.object.mode_set(mode='EDIT')",
    "nothing": "bpy.ops.object.delete()",
    "at the rim": CUBE + "cube.location = (3, 3, 0)",
    "endless": CUBE + "cube.data.vertices[0].co.x = float('inf')",
    "text": "bpy.ops.object.text_add(location=(-1, -3, 1), radius=3)",
    "hair": CUBE + HAIR,
    "no empties": CUBE + INSTANCE + "space.show_object_viewport_empty = False",
    "backdrop": BACKDROP,
    "gizmo": "space.show_gizmo_object_translate = True",
    "no overlays": "space.overlay.show_overlays = False",
    "orthographic": "bpy.ops.view3d.view_axis(type='FRONT')",
    "camera": "space.region_3d.view_perspective = 'CAMERA'",
    "quad view": "bpy.ops.screen.region_quadview()",
    "material preview": "space.shading.type = 'MATERIAL'; scene.eevee.taa_samples = 2",
}


@pytest.fixture
def flat_sky(tmp_path):
    for face in FACES:
        Image.new("RGB", (8, 8), COLOUR).save(tmp_path / f"{face}.png")
    return f"settings.sky_path = {str(tmp_path / 'px.png')!r}; settings.enabled = True"


@pytest.mark.parametrize("mode", MODES)
def test_a_flat_sky_looks_like_a_background_of_its_colour(window, flat_sky, mode):
    """Blender draws the truth itself: grid, wires, outlines and edges over that colour."""
    window.run(f"scene.view_settings.view_transform = 'Standard'; {MODES[mode]}")
    if mode == "material preview":  # The cube is lit only once EEVEE's shaders are ready.
        window.wait_for_pixel((250, 360), lambda pixel: pixel.min() > 150)
        # Here the truth needs another theme, for which Blender 5 darkens its grid.
        window.run("space.overlay.show_floor &= bpy.app.version < (5, 0, 0)")
    window.run("settings.sky_in_side_views = True")
    window.run(flat_sky)
    ours = window.viewport("area")
    window.run("settings.enabled = False")
    # Blender shows its background through a power of 2.2, and takes a theme's colour as sRGB.
    linear = (np.array(COLOUR) / 255) ** 2.2
    window.run(f"""
        space.shading.background_type = "VIEWPORT"
        space.shading.background_color = {linear.tolist()}
        kept = {THEME}.high_gradient.copy()
        if space.shading.type == "MATERIAL":
            {THEME}.high_gradient = {(encoded(linear) / 255).tolist()}
    """)
    theirs = window.viewport("area")
    window.run(f"{THEME}.high_gradient = kept")
    difference = abs(ours - theirs).max(axis=2)
    if mode == "quad view":  # The lines around the views take their colour from the background.
        for lines in (difference, difference.T):
            lines[len(lines) // 2 - 3 : len(lines) // 2 + 3] = lines[:3] = lines[-3:] = 0
    assert (abs(ours - COLOUR).max(axis=2) <= 2).mean() > 0.1
    assert (difference > 6).mean() < 0.002


def test_the_sky_leaves_objects_wherever_they_go(window, flat_sky):
    window.run(BARE + CUBE + "scene.view_settings.view_transform = 'Standard'")
    for change in (
        "bpy.ops.transform.translate(value=(2, 2, 0))",
        "cube.driver_add('location', 2).driver.expression = 'frame - 1'",
        "scene.frame_current = 3",
        "cube.modifiers.new('', 'ARRAY').relative_offset_displace = (-1, -1, -1)",
        "bpy.ops.mesh.primitive_monkey_add(location=(-3, -3, 0))",
    ):
        window.run(flat_sky)
        window.screen()
        window.run(change)
        ours = window.viewport()[INSIDE]
        window.run("settings.enabled = False")
        theirs = window.viewport()[INSIDE]
        assert np.percentile(abs(ours - theirs)[theirs[..., 0] > 80], 90) <= 2, change


def test_the_sky_leaves_what_a_viewer_node_shows(window, flat_sky):
    """No depsgraph that Python can see holds that geometry."""
    window.run(BARE + "scene.view_settings.view_transform = 'Standard'")
    window.run("""
        bpy.ops.node.new_geometry_nodes_modifier()
        nodes = scene.objects["Cube"].modifiers[0].node_group.nodes
        nodes.active = nodes.new("GeometryNodeMeshUVSphere")
        nodes.active.inputs["Radius"].default_value = 2.5
        editor = next(each for each in window.screen.areas if each.type == "PROPERTIES")
        editor.ui_type = "GeometryNodeTree"
    """)
    is_cube = window.viewport()[INSIDE][..., 0] > 80
    window.run("""
        with bpy.context.temp_override(area=editor, region=editor.regions[-1]):
            bpy.ops.node.link_viewer()
    """)
    theirs = window.viewport()[INSIDE]
    window.run(flat_sky)
    ours = window.viewport()[INSIDE]
    window.run("editor.ui_type = 'PROPERTIES'")
    is_ball = theirs[..., 0] > 80
    assert is_ball.sum() > 2 * is_cube.sum()
    assert np.percentile(abs(ours - theirs)[is_ball], 98) <= 2


def test_one_tick_gives_a_sky_and_unticking_leaves_no_trace(window):
    before = window.viewport()
    window.run("settings.enabled = True")
    assert abs(window.viewport() - before).mean() > 20
    window.run("settings.enabled = False")
    # Blender dithers, and smooths the cube's edges anew.
    assert np.percentile(abs(window.viewport() - before), 99.5) <= 1


def test_every_pixel_shows_its_own_colour_also_in_a_second_window(window, tmp_path):
    path = save_faces(tmp_path, direction_faces(64))[0]
    window.run(f"bpy.ops.cubemap_studio.open_sky(filepath={str(path)!r})")
    window.run(BARE + "bpy.ops.object.delete(); space.lens = 18")
    picture = window.viewport()[::-1]
    projection, view = window.value("space.region_3d.window_matrix, space.region_3d.view_matrix")
    x, y = (2 * (np.arange(side) + 0.5) / side - 1 for side in picture.shape[1::-1])
    rays = np.broadcast_arrays(x / projection[0][0], y[:, None] / projection[1][1], -1.0)
    expected = encoded(0.5 + 0.5 * unit(np.stack(rays, -1) @ np.array(view)[:3, :3]))
    assert worst(picture[INSIDE], expected[INSIDE]) <= 2

    window.run("bpy.ops.wm.window_new()")
    second = "bpy.context.window_manager.windows[1]"
    try:
        window.run(f"{second}.screen.areas[0].spaces[0].overlay.show_overlays = False")
        picture = window.viewport(f"{second}.screen.areas[0].regions[-1]", second)
        view = window.value(f"{second}.screen.areas[0].spaces[0].region_3d.view_matrix")
        middle = np.array(picture.shape[:2]) // 2
        assert worst(picture[tuple(middle)], encoded(0.5 - 0.5 * np.array(view)[2, :3])) <= 6
    finally:
        window.run(f"with bpy.context.temp_override(window={second}): bpy.ops.wm.window_close()")


@pytest.mark.parametrize("engine", ["EEVEE", "CYCLES"])
def test_rendered_mode_keeps_the_world_unless_asked(window, flat_sky, engine):
    window.run(f"""
        scene.view_settings.view_transform, scene.eevee.taa_samples = "Standard", 1
        scene.cycles.preview_samples = 1
        if "{engine}" == "CYCLES":
            scene.render.engine = "CYCLES"
        space.shading.type, space.overlay.show_floor = "RENDERED", False
    """)
    window.run(flat_sky)
    window.wait_for_pixel((100, 20), lambda pixel: worst(pixel, 64) <= 2)
    before = window.viewport()
    window.run("settings.replace_world = True")
    window.wait_for_pixel((100, 20), lambda pixel: worst(pixel, COLOUR) <= 2)
    after, (row, column) = window.viewport(), np.array(before.shape[:2]) // 2
    assert worst(after[row + 30, column + 30], before[row + 30, column + 30]) <= 2


def test_a_missing_sky_is_a_line_in_the_panel(window):
    window.run("settings.sky_path, settings.enabled = '/none/px.png', True")
    window.run("space.show_region_ui = True")
    window.screen()
    sidebar = "[region for region in area.regions if region.type == 'UI'][0]"
    window.run(f"{sidebar}.active_panel_category = 'Cubemap'; area.tag_redraw()")
    red, green, _ = np.moveaxis(window.viewport(sidebar), -1, 0)
    window.run("space.show_region_ui = False")
    window.wait_until(f"{sidebar}.width <= 1")
    assert (red > green + 40).sum() > 100


def test_a_missing_sky_leaves_blenders_background_and_all_else_on(window):
    window.run("space.overlay.show_overlays = False")
    without = window.viewport()
    window.run("""
        settings.sky_path, settings.outline_color = '/none/px.png', (1, 0, 0)
        settings.enabled = settings.outline_selection = True
    """)
    picture = window.viewport()
    assert (picture == (255, 0, 0)).all(axis=2).sum() > 200
    assert worst(picture[20:60, 20:60], without[20:60, 20:60]) <= 1
