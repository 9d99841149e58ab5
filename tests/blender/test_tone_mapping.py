"""Light is averaged first, and then tone-mapped once."""

import bpy
import levels
import numpy as np
import pytest

import scenes
from support import load_8bit, worst


@pytest.mark.parametrize("count", [1, 12])
def test_an_open_floor_keeps_the_light_of_many_lamps(tmp_path, settings, count):
    faces = np.zeros((6, 4, 4, 3))
    faces[3, 1, 1] = 100  # Below the floor, so that it only sets the curve.
    scenes.sky(tmp_path, faces)
    settings.lighting = "SCENE"
    scenes.add("plane", scenes.material(Base_Color=(1, 1, 1), Specular_IOR_Level=0), size=9)
    for _ in range(count):
        levels.lamp("SUN", energy=0.5 * np.pi / count)
    scenes.camera((0, 0, 1), type="ORTHO", ortho_scale=4).rotation_euler = 0, 0, 0
    assert worst(scenes.preview(8, 8, tone_mapped=True), 0.5) < 0.01


def test_the_soft_curve_leaves_an_unlit_material_as_it_is(settings):
    settings.lighting, settings.show_shadows = "SCENE", False
    scenes.pane(scenes.glowing((0.9, 0.8, 0.1)), size=9)
    scenes.front_camera()
    assert worst(scenes.preview(8, 4, tone_mapped=True), (0.9, 0.8, 0.1)) < 0.002


@pytest.mark.parametrize(
    ("transform", "look", "exposure", "has_curve"),
    [
        ("AgX", "None", 0, False),
        ("Standard", "None", -0.7, False),
        ("Filmic", "High Contrast", 1.3, False),
        ("Standard", "None", -1, True),
    ],
)
def test_a_saved_picture_has_the_scenes_view_transform(
    tmp_path, scene, settings, transform, look, exposure, has_curve
):
    scenes.sky(tmp_path, 0)
    scenes.flat_world(0)
    settings.lighting, settings.show_shadows, settings.tone_mapping = "SCENE", False, "SCENE"
    view = scene.view_settings
    view.view_transform, view.look, view.exposure = transform, look, exposure
    view.use_curve_mapping = has_curve
    if has_curve:
        view.curve_mapping.curves[3].points.new(0.4, 0.55)
        view.curve_mapping.update()
    rng = np.random.default_rng(2)
    for x in range(16):
        color = rng.uniform(0.05, 1, 3) * 2.0 ** (x / 1.5 - 10)
        matte = scenes.material(Base_Color=color.clip(0, 1), Specular_IOR_Level=0)
        scenes.pane(matte if x % 2 else scenes.glowing(12 * color), (x - 7.5, 0, 0), size=1)
    for material in bpy.data.materials:  # So that Cycles samples the sun alone, without noise.
        material.cycles.emission_sampling = "NONE"
    levels.lamp("SUN", rotation=(np.pi / 2, 0, 0), energy=12 * np.pi)
    scenes.front_camera(16)
    scenes.cycles(tmp_path, (128, 8), 4)
    scene.render.image_settings.file_format, scene.render.dither_intensity = "PNG", 0
    bpy.data.images["Render Result"].save_render(str(tmp_path / "theirs.png"))
    bpy.ops.cubemap_studio.save_preview(filepath=str(tmp_path / "ours.png"), samples=1)
    ours, theirs = (load_8bit(tmp_path / f"{name}.png")[4, 4::8] for name in ("ours", "theirs"))
    assert worst(ours, theirs) <= 2
