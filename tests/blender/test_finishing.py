"""Tint, Saturation, Level, Fill Below and Blur: by arithmetic, and alike wherever a sky shows."""

from math import radians

import bpy
import numpy as np
import pytest

import scenes
from cubemap_studio.cli import main
from cubemap_studio.cubemap import Cubemap
from cubemap_studio.cubemap.finishing import filled_below
from cubemap_studio.drawing.environment import skies
from cubemap_studio.drawing.offscreen.render import Offscreen, load
from cubemap_studio.drawing.scene.visible_set import Visibility
from cubemap_studio.drawing.state.view import View
from support import direction_faces, threejs_directions, worst

SIZE = 32
FINISHES = {
    "tint": {"sky_tint": (1.5, 0.5, 0.2)},
    "saturation": {"sky_saturation": 1.4},
    "level": {"sky_tilt": (0.3, -0.2), "sky_rotation": 1},
    "fill below": {"sky_fill_below": radians(30), "sky_tilt": (0.4, 0)},
    "blur": {"sky_blur": 0.45},
}


def holed(degrees):
    faces = direction_faces(SIZE)
    return faces * (threejs_directions(SIZE)[..., 2:] > -np.cos(radians(degrees)))


def converted(tmp_path, settings, *flags):
    arguments = ["convert", settings.sky_path, "-o", tmp_path / "out", "--format", "exr", *flags]
    assert main([*map(str, arguments)]) == 0
    return scenes.load_float_faces(tmp_path / "out")


def in_viewport():
    load(scene := bpy.context.scene)
    views = [View.of_face(face, (0, 0, 0), SIZE, (0.1, 9)) for face in range(6)]
    depsgraph = bpy.context.evaluated_depsgraph_get()
    return Offscreen().faces(depsgraph, skies.shown(scene), views, Visibility(), 1)


def test_tint_multiplies_and_no_saturation_is_rec709_grey(tmp_path, settings):
    scenes.sky(tmp_path, faces := direction_faces(SIZE))
    grey = (faces @ (0.2126, 0.7152, 0.0722))[..., None]
    finished = converted(tmp_path, settings, "--saturation", 0, "--tint", 2, 1, 0.5)
    assert worst(finished, grey * (2, 1, 0.5)) < 0.003


@pytest.mark.parametrize(
    ("tilt", "stored_axes"), [((90, 0), ("+z", "+y", "-x")), ((0, 90), ("+x", "-z", "+y"))]
)
def test_level_raises_the_sky_ahead_and_turns_it_anticlockwise(
    tmp_path, settings, tilt, stored_axes
):
    """Looking along +X, +Y is on the left, so an anticlockwise turn brings the zenith there."""
    scenes.sky(tmp_path, direction_faces(SIZE))
    now_along = [np.eye(3)["xyz".index(axis)] * int(f"{sign}1") for sign, axis in stored_axes]
    expected = 0.5 + 0.5 * threejs_directions(SIZE) @ np.transpose(now_along)
    assert worst(converted(tmp_path, settings, "--tilt", *tilt), expected) < 0.003


@pytest.mark.parametrize("degrees", [15, 55])
def test_a_hole_is_filled_without_a_seam_and_the_rest_stays(degrees):
    whole, heights = direction_faces(SIZE), threejs_directions(SIZE)[..., 2]
    filled = filled_below(Cubemap(holed(degrees).astype(np.float32)), radians(degrees)).faces
    is_kept = heights > -np.cos(radians(degrees + 4))
    assert worst(filled[is_kept], whole[is_kept]) < 1e-6
    assert worst(filled[..., :2], whole[..., :2]) < 0.02 + degrees / 800
    assert abs(np.diff(filled, axis=1)).max() < 2.5 * abs(np.diff(whole, axis=1)).max()


@pytest.mark.parametrize("finish", FINISHES)
def test_the_viewport_and_the_files_agree(tmp_path, settings, finish):
    scenes.sky(tmp_path, holed(25) if finish == "fill below" else direction_faces(SIZE) ** 2)
    plain = in_viewport()
    for name, value in FINISHES[finish].items():
        setattr(settings, name, value)
    bpy.ops.cubemap_studio.export_sky(folder=str(tmp_path / "out"), format="EXR", stem="cubemap")
    shown, written = in_viewport(), scenes.load_float_faces(tmp_path / "out")
    assert abs(shown - written).mean() < 0.01 * written.mean() < abs(shown - plain).mean() / 2


@pytest.mark.parametrize("engine", ["CYCLES", "PREVIEW"])
def test_a_bake_has_the_finished_sky(tmp_path, settings, engine):
    scenes.sky(tmp_path, holed(25))
    settings.sky_tint, settings.sky_tilt, settings.sky_fill_below = (1, 0.5, 2), (0.3, 0.2), 0.5
    bake = settings.bake
    bake.engine, bake.as_shown, bake.size, bake.samples = engine, True, SIZE, 4
    bake.folder, bake.format = str(tmp_path / "out"), "EXR"
    bpy.ops.cubemap_studio.bake()
    baked = scenes.load_float_faces(tmp_path / "out")
    assert abs(baked - in_viewport()).mean() < 0.01 * baked.mean()


def test_a_finished_sky_lights_the_scene(tmp_path, settings):
    scenes.sky(tmp_path, (threejs_directions(SIZE)[..., 2:] > 0) * np.ones(3))
    settings.lighting, settings.sky_tint, settings.sky_tilt = "SCENE", (1, 0.5, 0), (0, radians(60))
    scenes.add("plane", scenes.material(Base_Color=(1, 1, 1), Specular_IOR_Level=0), size=9)
    scenes.camera((0, 0, 5), type="ORTHO", ortho_scale=1).rotation_euler = 0, 0, 0
    assert scenes.preview(8, 4).mean(axis=(0, 1)) == pytest.approx((0.75, 0.375, 0), abs=0.02)


def test_a_blurred_kit_lights_with_the_sharp_sky(tmp_path, settings):
    scenes.sky(tmp_path, faces := direction_faces(SIZE) ** 6)
    flags = ["-o", str(tmp_path / "kit"), "--kit", "--blur", "0.5"]
    assert main(["convert", settings.sky_path, *flags]) == 0
    shown, light = (
        scenes.load_float_faces(tmp_path / "kit", f"cubemap{part}_{{}}.hdr")
        for part in ("", "_light")
    )
    assert worst(light, faces) < 0.01 < worst(shown, faces) / 10


def test_the_first_lighting_map_of_a_blurred_sky_is_sharp(tmp_path, settings):
    scenes.sky(tmp_path, faces := direction_faces(SIZE) ** 6)
    flags = ["-o", str(tmp_path / "maps"), "--prefilter", "--format", "hdr", "--blur", "0.5"]
    assert main(["convert", settings.sky_path, *flags]) == 0
    sharp = scenes.load_float_faces(tmp_path / "maps", "cubemap_specular0_{}.hdr")
    assert worst(sharp, faces) < 0.01
