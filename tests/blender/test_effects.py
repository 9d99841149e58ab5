import bpy
import numpy as np
import pytest
from mathutils import Matrix
from PIL import Image

import scenes
from cubemap_studio.drawing import device
from cubemap_studio.drawing.display import antialiasing
from support import encoded, worst

RED = (1, 0, 0)
MAGENTA = (1, 0, 1)


@pytest.fixture(autouse=True)
def backdrop(tmp_path):
    scenes.sky(tmp_path, 0)
    scenes.front_camera()


@pytest.fixture
def noise(tmp_path):
    scenes.sky(tmp_path, np.random.default_rng(0).random((6, 32, 32, 3)))
    scenes.camera((0, 0, 0), (0, -1, 0), lens=18)
    return scenes.preview(32)


def convolved(picture, kernel):
    reach = len(kernel) // 2
    padded = np.pad(picture, ((reach, reach), (reach, reach), (0, 0)), mode="edge")
    return np.einsum(
        "yxcij,ij->yxc",
        np.lib.stride_tricks.sliding_window_view(padded, kernel.shape, (0, 1)),
        kernel,
    )


OWN = np.array([[0.5, 0, 0], [0, 0.25, 0.125], [0, -0.25, 0]])
ON_SRGB = {
    "INVERT": lambda picture: 255 - picture,
    "SHARPEN": lambda picture: convolved(picture, np.array([[0, -1, 0], [-1, 5, -1], [0, -1, 0]])),
    "EDGES": lambda picture: convolved(picture, np.ones((3, 3))) - 9 * picture,
    "KERNEL": lambda picture: convolved(picture, OWN),
}


@pytest.mark.parametrize("strength", [1, 0.3])
@pytest.mark.parametrize("effect", ON_SRGB)
def test_kernels(settings, noise, effect, strength):
    settings.effect, settings.effect_strength, settings.effect_kernel = (
        effect,
        strength,
        OWN.ravel(),
    )
    expected = encoded(noise) + (ON_SRGB[effect](encoded(noise)) - encoded(noise)) * strength
    assert worst(encoded(scenes.preview(32)), expected.clip(0, 255)) < 0.5


@pytest.mark.parametrize(
    ("gray", "weights"), [("REC709", (0.2126, 0.7152, 0.0722)), ("AVERAGE", (1 / 3,) * 3)]
)
def test_grayscale(settings, noise, gray, weights):
    settings.effect, settings.effect_gray = "GRAYSCALE", gray
    assert worst(scenes.preview(32), (noise @ weights)[..., None]) < 0.002


def test_blur(settings, noise):
    settings.effect, settings.effect_radius = "BLUR", 4
    bell = np.exp(-0.5 * (np.arange(-6, 7) / 2) ** 2)
    assert (
        worst(scenes.preview(32), convolved(noise, np.outer(bell, bell) / bell.sum() ** 2)) < 0.002
    )


@pytest.mark.parametrize(
    ("effect", "expected"),
    [("DEPTH", (12 - 2) / (50 - 2)), ("DEPTH_BUFFER", (1 / 2 - 1 / 12) / (1 / 2 - 1 / 50))],
)
def test_depth(settings, effect, expected):
    settings.effect, settings.depth_near, settings.depth_far = effect, 2, 50
    scenes.pane(None, (0, 2, 0))
    assert worst(scenes.preview()[[32, 0], 32, 0], (expected, 1)) < 0.001


@pytest.mark.parametrize("bits", [16, 24, 32])
@pytest.mark.parametrize("share", [0.8, 1.3])
def test_z_fighting_is_where_the_gap_is_under_one_step(settings, bits, share):
    settings.effect, settings.depth_near, settings.depth_bits = "Z_FIGHTING", 0.001, str(bits)
    step = 10**2 * (1 / 0.001 - 1 / 100) / 2 ** min(bits, 24)
    scenes.pane(None)
    scenes.pane(None, (1, share * step, 0))
    fights = (scenes.preview() == MAGENTA).all(axis=2)
    assert fights.sum() == (32 * 16 if share < 1 and bits < 32 else 0)


@pytest.mark.parametrize(
    ("cull", "seen"), [("NONE", (2, 0)), ("BACK", (2, None)), ("FRONT", (0, 0))]
)
def test_facing_and_culling(settings, cull, seen):
    settings.effect, settings.cull = "FACING", cull
    scenes.add("cube", location=(-1, 0, 0), size=1).scale.x = -1
    scenes.pane(None, (1, 0, 0), size=1, heading=np.pi)
    assert tuple(p.argmax() if p.any() else None for p in scenes.preview()[32, [16, 48]]) == seen


def test_overdraw_counts_the_layers_before_the_wall(settings):
    settings.effect = "OVERDRAW"
    for layer in range(5):
        scenes.pane(scenes.glowing(RED, 0.1), (0, layer, 0))
    scenes.pane(None, (1.5, 2.5, 0), size=3)
    assert worst(scenes.preview()[32, [20, 44]], [(0, 1, 0), (0, 1, 1)]) < 0.001


@pytest.mark.parametrize(("texels", "colour"), [(32, (0, 0, 1)), (512, (0, 1, 0))])
def test_the_mip_level(settings, texels, colour):
    settings.effect, surface = "MIP_LEVEL", scenes.material()
    scenes.plug(surface, "Base Color", scenes.image(np.ones((texels, texels, 4))))
    scenes.pane(surface, size=4)
    assert worst(scenes.preview()[32, 32], colour) < 0.001


def test_an_edge_has_its_true_coverage():
    scenes.pane(scenes.glowing((1, 1, 1)), (0.02, 0, 0))
    assert worst(scenes.preview(samples=64)[32, 47:50, 0], (1, 0.32, 0)) < 0.03


@pytest.mark.parametrize("degrees", [3, 10, 25, 70, 115, 170])
def test_one_sample_is_smoothed_towards_the_true_coverage(settings, degrees):
    settings.enabled, angle = True, np.radians(degrees)
    pane = scenes.pane(scenes.glowing((1, 1, 1)), size=20)
    pane.data.transform(Matrix.Rotation(angle, 4, "Z") @ Matrix.Translation((0, 10.01, 0)))
    frame = scenes.viewport_frame()
    jagged, smoothed = scenes.picture_of(frame)[..., 0], frame.targets.take("RGBA16F")
    antialiasing.draw(frame.targets.radiance, smoothed, device.FULL_SCREEN)
    x = (np.arange(64 * 16) + 0.5) / 256 - 2
    is_inside = -x[:, None] * np.cos(angle) - x * np.sin(angle) > 0.01
    true = is_inside.reshape(64, 16, 64, 16).mean(axis=(1, 3))
    before, after = (
        np.linalg.norm((picture - true)[12:-12, 12:-12])
        for picture in (jagged, device.read_texture(smoothed)[::-1, :, 0])
    )
    assert after < 0.4 * before


def blade():
    surface = scenes.glowing((1, 1, 1))
    surface.cubemap_studio.surface = "CUTOUT"
    made = scenes.pane(surface, size=1)
    colours = made.data.color_attributes.new("Wind", "FLOAT_COLOR", "POINT")
    colours.data.foreach_set("color", np.tile((1, 1 / 3, 0, 1), 4))
    return made


@pytest.mark.parametrize(("channel", "weight"), [("AUTO", 1), ("GREEN", 1 / 3), ("OFF", 0)])
@pytest.mark.parametrize(("frame", "x"), [(1, 0), (17, 0), (17, 0.5)])
def test_wind_sways_by_time_place_and_weight(scene, settings, channel, weight, frame, x):
    settings.show_wind, settings.wind_strength, settings.wind_direction = True, 1, np.pi
    made = blade()
    made.location.x, made.active_material.cubemap_studio.wind = x, channel
    scene.frame_set(frame)
    row = scenes.preview(256)[128, :, 0]
    phase = frame / 24 * np.pi + 1.7 * x
    expected = x - weight * (0.5 + 0.35 * np.sin(phase) + 0.15 * np.sin(3 * phase + 1))
    assert row @ ((np.arange(256) + 0.5) / 64 - 2) / row.sum() == pytest.approx(expected, abs=0.01)


def test_a_meadow_is_one_draw_call(settings):
    settings.enabled = settings.show_wind = True
    scenes.scatter(blade(), 100)
    meadow = scenes.viewport_frame().opaque.draw_list
    (call,) = meadow.calls
    assert (call.instances, meadow.material_of(call).traits.sways) == (10001, True)


def test_a_transparent_picture_and_an_animation(scene, tmp_path):
    scenes.sky(tmp_path, 0.5)
    pane = scenes.pane(scenes.glowing((0.25, 0, 0), 0.6))
    pane.driver_add("location", 0).driver.expression = "3 * (frame - 1)"
    scene.frame_end = 2
    options = {"size": (16, 12), "transparent": True, "animation": True}
    bpy.ops.cubemap_studio.save_preview(filepath=str(tmp_path / "look.png"), **options)
    first, second = (np.array(Image.open(tmp_path / f"look_000{n}.png")) for n in (1, 2))
    assert first.shape == (12, 16, 4)
    assert worst(first[6, 8], (encoded(0.25), 0, 0, 0.6 * 255)) <= 2
    assert (first[0, 0, 3], second[6, 8, 3], scene.frame_current) == (0, 0, 1)
    with pytest.raises(RuntimeError, match=r"exists.*look_0001"):
        bpy.ops.cubemap_studio.save_preview(filepath=str(tmp_path / "look.png"), **options)


@pytest.mark.parametrize(("typed", "written"), [("shot", "shot.png"), ("", "preview.png")])
def test_a_picture_without_an_extension_is_a_png(tmp_path, typed, written):
    scenes.camera((0, -5, 0))
    bpy.ops.cubemap_studio.save_preview(filepath=f"{tmp_path}/{typed}", size=(4, 4), samples=1)
    assert (tmp_path / written).read_bytes().startswith(b"\x89PNG")
