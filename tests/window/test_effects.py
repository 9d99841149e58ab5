import numpy as np
import pytest

from support import load_8bit, worst
from window.test_surfaces import FRONT, centre


def test_an_effect_takes_in_blenders_objects_and_leaves_the_overlays(window):
    window.run("settings.enabled = True")
    before = window.viewport()[12:-12, 12:-12]
    window.run("settings.effect = 'INVERT'")
    after = window.viewport()[12:-12, 12:-12]
    is_outline = abs(before - (255, 160, 40)).max(axis=2) < 12
    assert is_outline.sum() > 100
    # Its smooth edge takes in some of the sky.
    assert abs(after[is_outline] - (255, 160, 40)).mean() < 20
    assert np.percentile(abs(after + before - 255), 70) <= 2
    assert worst(centre(after[30:, 60:]), 255 - centre(before[30:, 60:])) <= 2


def test_an_inspection_view_takes_the_whole_viewport(window):
    window.run(FRONT + "settings.effect = 'FACING'")
    picture = window.viewport()
    assert (centre(picture).argmax(), picture[40, 40].max() <= 1) == (2, True)


def test_a_single_sample_has_edges_as_clean_as_blenders(window):
    """Which is what a view gets while it moves."""

    def raggedness():
        picture = window.viewport()[..., 1]
        rows, columns = (side // 2 for side in picture.shape)
        edge = (picture[: rows + 40, columns - 40 : columns + 40][-80:] / 255) ** 2.2
        heights = ((edge - edge[0]) / (edge[-1] - edge[0])).sum(axis=0)
        return (heights - np.polyval(np.polyfit(range(80), heights, 1), range(80))).std()

    window.run(
        FRONT + "cube.hide_set(True); card = pane(1, (1, 1, 1), size=4, location=(0, 0, -2))"
    )
    window.run("card.rotation_euler.y, card.active_material.diffuse_color = 0.13, (1, 1, 1, 1)")
    window.run("space.shading.light, bpy.context.preferences.system.viewport_aa = 'FLAT', 'FXAA'")
    ours = raggedness()
    window.run("settings.enabled = False")
    blenders = raggedness()
    window.run("bpy.context.preferences.system.viewport_aa = '5'")
    print(f"Off a straight line by {ours:.3f} px, and Blender's by {blenders:.3f} px")
    assert ours <= blenders


def test_wind_leaves_no_still_mesh_behind(window):
    window.run(FRONT + "cube.hide_set(True); leaf = pane(1, (0, 1, 0), size=0.5)")
    window.run("""
        leaf.data.color_attributes.new("Wind", "BYTE_COLOR", "CORNER")
        leaf.active_material.cubemap_studio.surface = "CUTOUT"
    """)
    still = window.viewport()
    window.run("settings.show_wind, settings.wind_strength = True, 3")
    swayed = window.viewport()
    assert worst(centre(swayed), still[40, 40]) <= 2
    area, moved_area = ((each[..., 1] > 200).sum() for each in (still, swayed))
    assert abs(moved_area / area - 1) < 0.1


def test_the_saved_picture_is_the_viewports(window, tmp_path):
    window.run("""
        settings.enabled, settings.sky_blur = True, 0.3
        space.overlay.show_overlays = space.show_gizmo = False
        scene.objects["Cube"].active_material.cubemap_studio.surface = "REFRACT"
    """)
    shown, path = window.viewport(), tmp_path / "view.png"
    window.run(
        f"bpy.ops.cubemap_studio.save_preview(filepath={str(path)!r}, source='VIEW', samples=3)"
    )
    assert np.percentile(abs(load_8bit(path) - shown)[12:-12, 12:-12], 99.9) <= 2


def test_the_saved_view_keeps_a_lamp_that_shines_into_local_view(window, tmp_path):
    window.run("""
        settings.enabled, settings.lighting, settings.sky_strength = True, "SCENE", 0
        space.overlay.show_overlays = space.show_gizmo = False
        bpy.ops.view3d.localview(frame_selected=False)
    """)
    shown, path = window.viewport(), tmp_path / "view.png"
    window.run(f"""
        bpy.ops.cubemap_studio.save_preview(filepath={str(path)!r}, source='VIEW', samples=5)
        bpy.ops.view3d.localview(frame_selected=False)
    """)
    assert load_8bit(path)[..., :3].mean() == pytest.approx(shown.mean(), rel=0.1)
    assert shown.max() > 100


def test_the_saved_view_shows_what_local_view_shows(window, tmp_path):
    window.run("""
        settings.enabled, settings.sky_blur = True, 0.3
        space.overlay.show_overlays = space.show_gizmo = False
        scene.objects["Cube"].active_material.cubemap_studio.surface = "REFLECT"
        bpy.ops.mesh.primitive_monkey_add(location=(0, 0, 2))
        bpy.ops.object.select_all(action="INVERT")
        bpy.ops.view3d.localview(frame_selected=False)
    """)
    shown, path = window.viewport(), tmp_path / "view.png"
    window.run(f"""
        bpy.ops.cubemap_studio.save_preview(filepath={str(path)!r}, source='VIEW', samples=5)
        bpy.ops.view3d.localview(frame_selected=False)
    """)
    assert np.percentile(abs(load_8bit(path) - shown)[12:-12, 12:-12], 99.5) <= 2
