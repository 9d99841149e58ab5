import numpy as np
import pytest

from support import worst

FRONT = """
bpy.ops.view3d.view_axis(type="FRONT")
space.overlay.show_overlays = space.show_gizmo = False
settings.enabled, settings.show_sky = True, False
cube = scene.objects["Cube"]

def pane(alpha, colour, **place):
    bpy.ops.mesh.primitive_plane_add(rotation=(1.5708, 0, 0), **place)
    material = bpy.data.materials.new("Pane")
    material.use_nodes = True
    inputs = material.node_tree.nodes["Principled BSDF"].inputs
    inputs["Base Color"].default_value, inputs["Specular IOR Level"].default_value = (0, 0, 0, 1), 0
    inputs["Emission Color"].default_value = (*colour, 1)
    inputs["Emission Strength"].default_value, inputs["Alpha"].default_value = 1, alpha
    bpy.context.view_layer.objects.active.data.materials.append(material)
    return bpy.context.view_layer.objects.active
"""


def centre(picture):
    return picture[len(picture) // 2, picture.shape[1] // 2]


@pytest.mark.parametrize(
    "change",
    [
        "pass",
        "space.region_3d.view_perspective = 'PERSP'; space.clip_start, space.clip_end = 1e-3, 1e6",
        "space.shading.color_type, space.shading.studio_light = 'OBJECT', 'rim.sl'",
        "space.shading.use_world_space_lighting, space.shading.studiolight_rotate_z = True, 1",
    ],
)
def test_an_object_goes_on_across_the_edge_of_a_clear_pane(window, change):
    window.run(FRONT + change)
    window.run(
        "cube.modifiers.new('', 'SUBSURF').levels = 4; cube.data.shade_smooth(); cube.scale *= 2"
    )
    bare = window.viewport()
    window.run("pane(0.0, (0, 0, 0), location=(1, -3, 0))")
    difference = abs(window.viewport() - bare).max(axis=2)
    assert np.percentile(difference, 99.5) <= 3  # The rest is anti-aliasing on the silhouette.


def test_a_mirror_over_an_image_has_no_dark_edge(window):
    """Only a window filters images anisotropically."""
    window.run(FRONT + "cube.hide_set(True)")
    window.run("""
        wall = pane(1, (1, 1, 1), size=99, location=(0, 3, 0)).active_material.node_tree
        texture = wall.nodes.new("ShaderNodeTexImage")
        texture.image = bpy.data.images.new("White", 256, 256)
        texture.image.generated_color = 1, 1, 1, 1
        wall.links.new(texture.outputs[0], wall.nodes["Principled BSDF"].inputs["Emission Color"])
        bpy.ops.mesh.primitive_uv_sphere_add(radius=2)
        bpy.ops.object.shade_smooth()
        bpy.ops.cubemap_studio.apply_surface(surface="REFLECT")
        settings.sky_bundled, settings.sky_strength = "CITY", 100
        settings.lighting, settings.show_shadows = "SCENE", False
    """)
    assert window.viewport()[50:-50, 50:-50].max(axis=2).min() > 180


def test_a_pane_blends_and_stays_selectable_and_editable(window):
    window.run(FRONT + "cube.hide_set(True)")
    behind = (centre(window.viewport()) / 255) ** 2.2
    window.run("ours = pane(0.5, (1, 0, 0)); ours.select_set(False)")
    assert worst(centre(window.viewport()), 255 * (0.5 * behind + (0.5, 0, 0)) ** (1 / 2.2)) <= 4
    window.run("bpy.ops.view3d.select(location=(region.width // 2 + 9, region.height // 2 + 9))")
    assert window.value("ours.select_get()")
    window.run("space.overlay.show_overlays = True; bpy.ops.object.mode_set(mode='EDIT')")
    red, green, blue = np.moveaxis(window.viewport(), -1, 0)
    assert ((red > 220) & (green > 120) & (blue < 60)).sum() > 100  # The selected edges.
    window.run("bpy.ops.transform.translate(value=(3, 0, 0)); space.overlay.show_overlays = False")
    assert worst((centre(window.viewport()) / 255) ** 2.2, behind) < 0.003


def test_local_view_undo_and_playback_are_followed(window):
    window.run(FRONT + "ours = pane(0.5, (1, 0, 0), location=(0, -2, 0)); bpy.ops.ed.undo_push()")
    both = centre(window.viewport())
    window.run("bpy.ops.view3d.localview(frame_selected=False)")
    assert centre(window.viewport())[1] < both[1] - 20
    window.run("bpy.ops.view3d.localview(frame_selected=False)")
    assert worst(centre(window.viewport()), both) <= 1
    window.run("ours.location.x = 5; bpy.ops.ed.undo_push()")
    assert np.ptp(centre(window.viewport())) < 8
    window.run("bpy.ops.ed.undo()")
    assert worst(centre(window.viewport()), both) <= 1
    window.run("scene.objects['Plane'].driver_add('location', 0).driver.expression = 'frame - 1'")
    window.run("scene.frame_current = 6")
    assert np.ptp(centre(window.viewport())) < 8


def test_hair_curves_are_filtered_by_their_type(window):
    window.run(FRONT + "cube.hide_set(True); settings.lighting = 'SCENE'")
    empty = window.viewport()
    window.run("""
        (strands := bpy.data.hair_curves.new("Hair")).add_curves([2])
        strands.position_data.foreach_set("vector", [0, 0, -1, 0, 0, 1])
        strands.attributes.new("radius", "FLOAT", "POINT").data.foreach_set("value", [0.5, 0.5])
        scene.collection.objects.link(bpy.data.objects.new("Hair", strands))
    """)
    assert worst(centre(window.viewport()), centre(empty)) > 8
    window.run("space.show_object_viewport_curves = False")
    assert worst(centre(window.viewport()), centre(empty)) <= 1


def test_an_instance_is_filtered_by_its_own_type(window):
    window.run(FRONT + "ours = pane(0.5, (1, 0, 0), location=(0, -2, 0)); cube.hide_set(True)")
    blended = centre(window.viewport())
    window.run("""
        ours.users_collection[0].objects.unlink(ours)
        bpy.data.collections.new("Group").objects.link(ours)
        bpy.ops.object.collection_instance_add(collection="Group")
        space.show_object_viewport_empty = False
    """)
    assert worst(centre(window.viewport()), blended) <= 1
    window.run("space.show_object_viewport_empty, space.show_object_viewport_mesh = True, False")
    assert np.ptp(centre(window.viewport())) < 8


@pytest.mark.parametrize(("shading", "scale"), [("SOLID", 1), ("WIREFRAME", 1), ("SOLID", 1.5)])
def test_an_outline_of_six_measures_six(window, shading, scale):
    window.run(FRONT + f"space.shading.type = '{shading}'")
    window.run(f"bpy.context.preferences.view.ui_scale = {scale}")
    window.run("settings.outline_selection, settings.outline_width = True, 6")
    window.run("settings.outline_color = (0, 1, 0)")
    picture = window.viewport()
    window.run("bpy.context.preferences.view.ui_scale = 1")
    for line in (picture[len(picture) // 2], picture[:, picture.shape[1] // 2]):
        assert (line[:, 1] - line[:, 0] > 100).sum() / 2 == pytest.approx(6 * scale, abs=1)


def test_a_live_mirror_follows_the_scene_and_then_rests(window):
    window.run(FRONT + "wall = pane(1, (0, 1, 0), location=(0, -30, 0), size=60)")
    window.run("""
        space.region_3d.view_perspective = "PERSP"
        cube.active_material.cubemap_studio.surface = "REFLECT"
        cube.cubemap_studio.environment, cube.cubemap_studio.probe_size = "SCENE", "32"
        redraws = []
        counter = type(space).draw_handler_add(redraws.append, (1,), "WINDOW", "POST_VIEW")
    """)
    red, green, _ = centre(window.viewport())
    assert (red < 20) and (green > 200)
    window.run("wall.location.x = 200")
    red, green, _ = centre(window.viewport())
    assert abs(red - green) < 50
    count = window.value("len(redraws)")
    window.screen()
    assert window.value("len(redraws)") == count
    window.run("bpy.types.SpaceView3D.draw_handler_remove(counter, 'WINDOW')")


@pytest.mark.parametrize("view", ["ORTHO", "PERSP"])
def test_hair_stays_in_front_of_a_pane(window, view):
    window.run(FRONT + f"space.region_3d.view_perspective = '{view}'")
    window.run("""
        cube.scale, cube.active_material.diffuse_color = (0.2, 0.2, 0.2), (0, 1, 0, 1)
        hair = cube.modifiers.new("", "PARTICLE_SYSTEM").particle_system.settings
        hair.type, hair.count, hair.hair_length = "HAIR", 300, 2
        scene.render.hair_type, hair.radius_scale, hair.tip_radius = "STRIP", 0.2, 1
    """)
    bare = window.viewport()
    window.run("pane(0.5, (1, 0, 0), location=(0, 4, 0), size=40).rotation_euler.z = 0.3")
    picture = window.viewport()
    is_hair = bare[..., 1] - bare[..., 0] > 40
    assert is_hair.sum() > 3000
    assert (picture[is_hair, 1] - picture[is_hair, 0] > 40).mean() > 0.9
    blended = 255 * (0.5 * (bare[20:60, 20:-20] / 255) ** 2.2 + (0.5, 0, 0)) ** (1 / 2.2)
    assert worst(picture[20:60, 20:-20], blended) <= 4
