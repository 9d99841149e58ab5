import numpy as np
import pytest

import scenes
from cubemap_studio.cubemap import Cubemap
from cubemap_studio.cubemap.filtering import ggx
from cubemap_studio.drawing.device import commands
from cubemap_studio.drawing.device import context as gpu_context
from cubemap_studio.drawing.environment import skies, sky_texture
from cubemap_studio.drawing.environment.prefilter import GpuFilter
from cubemap_studio.files.importing.reader import open_sky
from support import (
    cube_vectors,
    direction_faces,
    encoded,
    ggx_by_brute_force,
    save_faces,
    unit,
    worst,
)


def rays(camera, size):
    """Of a square picture, top row first."""
    across = ((np.arange(size) + 0.5) / size - 0.5) * 36 / camera.data.lens
    local = np.stack(np.broadcast_arrays(across, -across[:, None], -1.0), axis=-1)
    return unit(local @ np.array(camera.matrix_world.to_3x3()).T)


@pytest.mark.parametrize("look_at", [(1, 1, 1), (-1, -1, -1), (0.1, -1, 0), (0, 0.1, 1)])
def test_every_pixel_shows_its_direction_from_anywhere(tmp_path, look_at):
    scenes.sky(tmp_path, direction_faces(32))
    camera = scenes.camera((500, -300, 40), np.add(look_at, (500, -300, 40)), lens=12)
    picture = scenes.preview()
    assert worst(picture, 0.5 + 0.5 * rays(camera, 64)) < 0.005


def test_rotation_and_strength(tmp_path, settings):
    scenes.sky(tmp_path, direction_faces(32))
    settings.sky_rotation, settings.sky_strength = np.pi / 2, 3
    scenes.camera((0, 0, 0), (0, 1, 0))
    assert worst(scenes.preview(33)[16, 16], (3, 1.5, 1.5)) < 0.01


def test_faces_are_shown_as_they_are(tmp_path, settings):
    noise = np.random.default_rng(0).random((6, 32, 32, 3))
    settings.sky_path = str(save_faces(tmp_path, noise)[0])
    scenes.camera((0, 0, 0), (0, -1, 0), lens=18)
    assert worst(encoded(scenes.preview(32, tone_mapped=True)), encoded(noise[4])) < 1


def test_a_bright_sky_is_tone_mapped_not_clipped(tmp_path):
    scenes.sky(tmp_path, np.repeat(2 ** (12 * direction_faces(64)[..., :1] - 7), 3, axis=-1))
    scenes.camera((0, 0, 0), (0, 1, 0), lens=10)
    row = scenes.preview(tone_mapped=True)[32, :, 0]
    assert (np.diff(row) > 0).all()
    assert row.max() <= 1


def test_a_panorama_lines_up_with_the_world(tmp_path, settings):
    settings.sky_bundled = "COURTYARD"
    scenes.panorama_world(scenes.bundled("courtyard"))
    scenes.camera((0, 0, 0), (1, -2, 0.3), lens=25)
    ours, theirs = scenes.preview(96, 16).clip(0, 2), scenes.cycles(tmp_path, 96).clip(0, 2)
    errors = [abs(np.roll(ours, shift, axis=1) - theirs).mean() for shift in (0, -1, 1)]
    assert errors[0] < min(0.05 * theirs.mean(), 0.5 * min(errors[1:]))


def test_full_blur_is_the_irradiance(tmp_path, settings):
    scenes.sky(tmp_path, direction_faces(32))
    settings.sky_blur = 1
    camera = scenes.camera((0, 0, 0), (1, 1, 1), lens=12)
    picture = scenes.preview()
    assert worst(picture, 0.5 + rays(camera, 64) / 3) < 0.01


@pytest.mark.parametrize("name", ["forest", "sunrise"])
@pytest.mark.parametrize("roughness", [0.25, 0.5, 1])
@pytest.mark.slow
def test_the_gpus_filter_is_numpys_and_both_are_near_the_truth(name, roughness):
    gpu_context.start()
    faces = open_sky(scenes.bundled(name), size=64).cubemap.faces.clip(0)
    source = ggx.FilterSource.of(Cubemap(faces))
    on_gpu = GpuFilter.of(source).filtered(roughness, 8).faces
    assert on_gpu == pytest.approx(ggx.filtered(source, roughness, 8).faces, rel=0.005)
    assert abs(on_gpu / ggx_by_brute_force(faces, roughness, cube_vectors(8)) - 1).mean() < 0.02


@pytest.mark.parametrize("scale", [None, 1e-3, 3000], ids=["8-bit", "night", "sun"])
def test_a_large_sky_is_packed_into_bytes_and_looks_the_same(scene, tmp_path, monkeypatch, scale):
    faces = direction_faces(32)
    if scale:
        scenes.sky(tmp_path, faces * scale)
    else:
        scene.cubemap_studio.sky_path = str(save_faces(tmp_path, faces)[0])
    scenes.camera((0, 0, 0), (1, 1, 1), lens=12)
    unpacked = scenes.preview()
    monkeypatch.setattr(sky_texture, "LARGEST_UNPACKED", 16)
    skies.shown(scene).free_textures()
    assert worst(scenes.preview(), unpacked) < 0.01 * (scale or 1)
    assert skies.shown(scene).texture.format == "RGBA8"


def test_a_costly_pass_is_drawn_in_strips_that_join(scene, monkeypatch):
    scenes.camera((0, -4, 0))
    scenes.add("monkey", scenes.material(Transmission_Weight=1, Alpha=0.9))
    whole = scenes.preview()
    monkeypatch.setattr(commands, "MOST_FETCHES", 1 << 18)
    counts, strips = [], commands._strips
    monkeypatch.setattr(commands, "_strips", lambda rect, n: counts.append(n) or strips(rect, n))
    assert np.array_equal(scenes.preview(), whole)
    assert max(counts) > 16


def test_a_sky_beyond_half_floats_stays_finite(settings, tmp_path):
    scenes.sky(tmp_path, 60000)
    settings.sky_strength = 100
    scenes.pane(scenes.glowing((1, 1, 1), 0.5))
    scenes.front_camera()
    assert np.isfinite(scenes.preview(8, 2)).all()
