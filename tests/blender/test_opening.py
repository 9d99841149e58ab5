import os
import struct
import zlib

import bpy
import numpy as np
import pytest
from PIL import Image

import handmade
import scenes
from cubemap_studio.cubemap import CubemapError
from cubemap_studio.cubemap.color import as_linear
from cubemap_studio.cubemap.containers.picture_headers import stated_size
from cubemap_studio.cubemap.layouts.grids import GRIDS
from cubemap_studio.cubemap.orientation_sky import orientation_sky
from cubemap_studio.drawing.environment import skies
from cubemap_studio.files.codecs import openimageio
from cubemap_studio.files.codecs.pictures import read_by_blender, read_picture, write_picture
from cubemap_studio.files.importing.options import ImportOptions
from cubemap_studio.files.importing.reader import open_sky
from support import (
    FACES,
    direction_faces,
    direction_panorama,
    encoded,
    landscape,
    save_8bit,
    save_faces,
    threejs_directions,
    worst,
)

SKY = landscape(64)
QUAKE = ("ft", "bk", "up", "dn", "rt", "lf")


def as_bytes(colours):
    return np.rint(encoded(colours)).astype(np.uint8)


def is_same(sky, faces, steps=0.6):
    return worst(encoded(sky.cubemap.faces), encoded(faces)) <= steps


def test_quake_faces_look_along_quakes_axes_and_a_turned_top_is_mended(tmp_path):
    x, y, z = np.moveaxis(threejs_directions(64), -1, 0)
    faces = 0.5 + 0.5 * np.stack([-y, x, z], axis=-1)  # rt, in the place of +Z, looks along +X
    faces[2] = np.rot90(faces[2]).copy()
    sky = open_sky(save_faces(tmp_path / "ciel é 空", faces, QUAKE, "Peak{}.tga")[3])
    assert is_same(sky, direction_faces(64))
    assert sky.summary.startswith(
        "Quake names; top turned 90 degrees clockwise so that the edges join"
    )


@pytest.mark.parametrize("sides", [("left", "right"), ("right", "left")])
def test_edges_tell_unitys_left_from_everyone_elses(tmp_path, sides):
    save_faces(tmp_path, SKY, (*sides, "up", "down", "front", "back"))
    assert is_same(open_sky(tmp_path), SKY)


def test_faces_of_unequal_size_and_kind(tmp_path):
    paths = save_faces(tmp_path, SKY)
    save_8bit(paths[3], landscape(16)[3])
    Image.open(paths[0]).quantize(256).save(paths[0])
    Image.fromarray(handmade.with_alpha(as_bytes(SKY[1]), 0).astype(np.uint8)).save(
        tmp_path / "nx.tif"
    )
    paths[1].unlink()
    sky = open_sky(paths[2])
    assert abs(sky.cubemap.faces - SKY).mean(axis=(1, 2, 3)).max() < 0.01
    assert not sky.warnings


@pytest.mark.parametrize("dtype", [np.uint8, np.uint16])
def test_grey_files(tmp_path, dtype):
    for name, face in zip(FACES, SKY[..., 0], strict=True):
        levels = np.rint(encoded(face) / 255 * np.iinfo(dtype).max).astype(dtype)
        Image.fromarray(levels).save(tmp_path / f"{name}.png")
    assert is_same(open_sky(tmp_path), SKY[..., [0, 0, 0]])


def test_half_height_sides_and_a_missing_bottom(tmp_path):
    paths = save_faces(tmp_path, [*SKY[:2, :32], *SKY[2:4], *SKY[4:, :32]], QUAKE, "day{}.png")
    paths[3].unlink()
    sky = open_sky(paths[0])
    faces = sky.cubemap.in_frame(sky.frame)
    assert worst(encoded(faces[4, :32]), encoded(SKY[4, :32])) < 0.6
    assert np.array_equal(faces[4, 63], faces[4, 31])
    assert worst(faces[3, 0, 8:-8], faces[4, 63, 8:-8]) < 0.03
    assert sky.warnings == ("The bottom face is missing, and was filled in",)


def test_rgbm_by_choice(tmp_path):
    for name in FACES:
        Image.new("RGBA", (4, 4), (255, 51, 0, 102)).save(tmp_path / f"{name}.png")
    assert (
        worst(open_sky(tmp_path, ImportOptions(rgbm="threejs")).cubemap.faces, (6.4, 1.28, 0))
        < 1e-4
    )


@pytest.mark.parametrize("key", [key for key, grid in GRIDS.items() if not grid.frame])
def test_every_grid_is_told_from_its_like(tmp_path, key):
    sky = open_sky(save_8bit(tmp_path / "sky.png", GRIDS[key].pack(SKY)))
    assert is_same(sky, SKY)
    assert sky.layout == key


def test_blenders_old_grid_has_its_own_heading(tmp_path):
    looks = [(-1, 0, 0), (0, -1, 0), (1, 0, 0), (0, 0, -1), (0, 0, 1), (0, 1, 0)]
    ups = [(0, 0, 1), (0, 0, 1), (0, 0, 1), (0, 1, 0), (0, -1, 0), (0, 0, 1)]
    across = (np.arange(64)[:, None] + 0.5) / 32 - 1
    cells = [
        f + across * np.cross(f, u) - across[:, None] * u for f, u in zip(looks, ups, strict=True)
    ]
    cells = [0.5 + 0.5 * cell / np.linalg.norm(cell, axis=2, keepdims=True) for cell in cells]
    picture = np.vstack([np.hstack(cells[:3]), np.hstack(cells[3:])])
    assert is_same(open_sky(save_8bit(tmp_path / "old.png", picture)), direction_faces(64))


def test_an_upright_t(tmp_path):
    blank = np.ones_like(SKY[0])
    column = ([blank, face, blank] for face in (SKY[3], SKY[5, ::-1, ::-1], SKY[2]))
    picture = np.vstack([np.hstack(row) for row in (SKY[[1, 4, 0]], *column)])
    assert is_same(open_sky(save_8bit(tmp_path / "tee.png", picture)), SKY)


@pytest.mark.parametrize("key", ["hcross", "vcross", "htee", "hstrip", "3x2", "2x3"])
def test_labelled_faces_that_do_not_join_stay_as_they_are(tmp_path, key):
    faces = orientation_sky(32).faces
    sky = open_sky(save_8bit(tmp_path / "sky.png", GRIDS[key].pack(faces)))
    assert is_same(sky, faces)
    assert "do not join" in sky.warnings[0]


def test_a_cross_that_is_no_whole_number_of_cells(tmp_path):
    cross = Image.fromarray(as_bytes(GRIDS["hcross"].pack(direction_faces(400))))
    cross.resize((403, 301), Image.Resampling.BOX).save(tmp_path / "cross.png")
    sky = open_sky(tmp_path / "cross.png", size=50)
    assert worst(sky.cubemap.faces, direction_faces(50)) < 0.02


def test_numbered_panoramas_are_not_faces(tmp_path):
    for number in range(6):
        save_8bit(tmp_path / f"sky{number}.png", direction_panorama(32))
    assert worst(open_sky(tmp_path / "sky2.png").cubemap.faces, direction_faces(16)) < 0.01


def channels(order):
    return (
        lambda colours: handmade.with_alpha(as_bytes(colours), 9)[..., order].astype("u1").tobytes()
    )


HALVES, FLOATS, RGBA = handmade.floats("<f2"), handmade.floats("<f4"), channels([0, 1, 2, 3])
ODD, BLOCKY = landscape(33), landscape(16).repeat(4, axis=1).repeat(4, axis=2)
CONTAINERS = {
    "bgra.dds": (SKY, handmade.dds, channels([2, 1, 0, 3]), (32, 0xFF0000, 0xFF00, 0xFF, 0), 7),
    "bgr.dds": (ODD, handmade.dds, channels([2, 1, 0]), (24, 0xFF0000, 0xFF00, 0xFF, 0)),
    "half.dds": (SKY, handmade.dds, HALVES, b"q\0\0\0", 3),
    "uncounted levels.dds": (SKY, handmade.dds, HALVES, 10, 7, 0),
    "array of six.dds": (SKY, handmade.dds, FLOATS, 2, 1, 1, 6),
    "shared exponent.dds": (SKY, handmade.dds, handmade.rgb9e5, 67),
    "bc1.dds": (BLOCKY, handmade.dds, lambda c: handmade.bc1(as_bytes(c)), b"DXT1", 2),
    "bc3.dds": (BLOCKY, handmade.dds, lambda c: handmade.bc1(as_bytes(c), bytes(8)), 78),
    "bc6h.dds": (BLOCKY, handmade.dds, handmade.bc6h, 95),
    "padded.ktx": (ODD, handmade.ktx1, channels([0, 1, 2]), 0x1401, 0x1907, 0x8051),
    "big-endian.ktx": (SKY, handmade.ktx1, handmade.floats(">f2"), 0x140B, 0x1908, 0x881A, 2, ">"),
    "packed.ktx": (SKY, handmade.ktx1, handmade.r11g11b10, 0x8C3A, 0x8C3A, 0x8C3A),
    "plain.ktx2": (SKY, handmade.ktx2, RGBA, 43),
    "zstandard.ktx2": (SKY, handmade.ktx2, FLOATS, 109, 2),
    "zlib bc7.ktx2": (BLOCKY, handmade.ktx2, lambda c: handmade.bc7(as_bytes(c)), 146, 3),
}


@pytest.mark.parametrize("name", CONTAINERS)
def test_containers(tmp_path, name):
    faces, write, *arguments = CONTAINERS[name]
    (tmp_path / name).write_bytes(write(faces, *arguments))
    assert is_same(open_sky(tmp_path / name), faces, 8 if "bc1" in name or "bc3" in name else 3)


@pytest.mark.parametrize("suffix", ["png", "jpg", "tga", "hdr", "exr", "bmp", "tif", "webp"])
@pytest.mark.parametrize("share", [0, 0.002, 0.6])
def test_a_truncated_picture_is_refused(tmp_path, suffix, share):
    path, picture = tmp_path / f"sky.{suffix}", np.hstack(landscape(128)[:2])
    write_picture(path, picture, suffix) if suffix in ("hdr", "exr") else save_8bit(path, picture)
    path.write_bytes(path.read_bytes()[: int(share * path.stat().st_size)])
    with pytest.raises(CubemapError, match=rf"(empty|truncated|Damaged|size).*sky\.{suffix}$"):
        open_sky(path)


def test_a_giant_is_refused_by_its_header(tmp_path):
    data = bytearray(save_8bit(tmp_path / "sky.png", SKY[0]).read_bytes())
    data[16:24] = struct.pack(">2I", 80000, 40000)
    data[29:33] = struct.pack(">I", zlib.crc32(data[12:29]))
    (tmp_path / "sky.png").write_bytes(data)
    with pytest.raises(CubemapError, match=r"Over the limit.*80000 x 40000.*sky\.png"):
        open_sky(tmp_path / "sky.png")


@pytest.mark.parametrize("shape", [(96, 128), (128, 96), (84, 126), (72, 128), (128, 128)])
def test_an_ordinary_picture_is_no_sky(tmp_path, shape):
    with pytest.raises(CubemapError, match=r"(Not a sky|One face).*photo\.png"):
        open_sky(save_8bit(tmp_path / "photo.png", landscape(128)[0, : shape[0], : shape[1]]))


def test_a_failure_keeps_the_previous_sky(tmp_path, scene, settings):
    good, bad = save_faces(tmp_path / "good", SKY), save_faces(tmp_path / "bad", SKY)
    bad[4].unlink()
    bpy.ops.cubemap_studio.open_sky(filepath=str(good[1]))
    with pytest.raises(RuntimeError, match=r'"pz" is missing.*px\.png'):
        bpy.ops.cubemap_studio.open_sky(filepath=str(bad[0]))
    assert settings.sky_path == str(good[1])
    settings.sky_path = str(bad[0])
    skies.load(scene)
    assert is_same(skies.shown(scene).sky, SKY)
    assert "missing" in skies.problem(skies.SkySource.of(scene))


def test_overrides_and_reload(tmp_path, scene, settings):
    paths = save_faces(tmp_path, SKY)
    bpy.ops.cubemap_studio.open_sky(filepath=str(paths[0]))
    reading = settings.sky_reading
    reading.py.turn, reading.nx.flip = "90", True
    reading.pz.path = str(save_8bit(tmp_path / "other.png", SKY[0]))
    expected = np.array([SKY[0], SKY[1, :, ::-1], np.rot90(SKY[2]), SKY[3], SKY[0], SKY[5]])
    assert is_same(skies.require(scene).sky, expected)
    bpy.ops.cubemap_studio.open_sky(filepath=str(paths[0]))
    assert is_same(skies.require(scene).sky, SKY)
    save_faces(tmp_path, landscape(64, seed=1))
    bpy.ops.cubemap_studio.reload_sky()
    assert is_same(skies.require(scene).sky, landscape(64, seed=1))


@pytest.mark.parametrize("source", ["faces", "panorama"])
def test_use_as_world_keeps_the_heading(tmp_path, settings, source):
    paths = save_faces(tmp_path, direction_faces(32))
    panorama = save_8bit(tmp_path / "whole.png", direction_panorama(64))
    settings.sky_path = str(paths[0] if source == "faces" else panorama)
    settings.sky_rotation, settings.sky_strength = 1.0, 2.0
    scenes.camera((0, 0, 0), (1, 2, 0.5), lens=15)
    bpy.ops.cubemap_studio.use_as_world()
    assert worst(scenes.preview(32), scenes.cycles(tmp_path, 32)) < 0.025


@pytest.mark.parametrize("source", ["file", "nodes"])
@pytest.mark.slow
def test_sky_from_world(tmp_path, scene, settings, source):
    settings.bake.folder = str(tmp_path)
    if source == "nodes":
        scenes.direction_world()
    else:
        settings.sky_path = str(save_8bit(tmp_path / "whole.png", direction_panorama(64)))
        settings.sky_rotation = 0.7
        bpy.ops.cubemap_studio.use_as_world()
        scene.world.node_tree.nodes["Mapping"].vector_type = "POINT"
    scenes.camera((0, 0, 0), (1, 2, 0.5), lens=15)
    bpy.ops.cubemap_studio.sky_from_world()
    assert worst(scenes.preview(32), scenes.cycles(tmp_path, 32)) < 0.015
    assert ("whole" in settings.sky_path) == (source == "file")


def test_the_convert_operator(tmp_path, settings):
    settings.sky_path = str(save_faces(tmp_path, SKY)[0])
    bpy.ops.cubemap_studio.convert(folder=str(tmp_path / "out"), file_layout="VSTRIP", format="EXR")
    assert (
        worst(encoded(scenes.load_float(tmp_path / "out/sky.exr")), encoded(np.vstack(SKY))) < 0.6
    )


PUBLISHED = {
    "learnopengl-lake": "right left top bottom front back",
    "ogldev-sp3": "right left top bot front back",
    "humus-bridge2": "posx negx posy negy posz negz",
    "quake-peak-tga": "ft bk up dn rt lf",
    "unity-sunny1": "left right up down front back",
    **dict.fromkeys(["hcross-ogldev", "vcross-stpeters", "vstrip-bevy", "equirect-venice"], ""),
    **dict.fromkeys(["dds-wgpu", "dds-bc6h-ultra", "ktx1-filament", "ktx2-bevy"], ""),
}


@pytest.mark.parametrize("folder", PUBLISHED)
@pytest.mark.slow
def test_published_skies_open_as_they_are(real_skies, folder):
    sky = open_sky(real_skies / folder, size=32)
    assert all(
        word in name for word, name in zip(PUBLISHED[folder].split(), sky.origins, strict=False)
    )
    assert not any(word in sky.summary for word in ("turned", "swapped", "flipped", "used"))
    assert not sky.warnings


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("dds-wgpu/bc1.dds", "dds-wgpu/bgra.dds"),
        ("ktx2-bevy/Ryfjallet_cubemap_bc7.ktx2", "vstrip-bevy"),
    ],
)
@pytest.mark.slow
def test_published_twins_agree(real_skies, first, second):
    one, other = (encoded(open_sky(real_skies / n, size=16).cubemap.faces) for n in (first, second))
    assert abs(one - other).mean() < 2


@pytest.mark.parametrize("copy", [False, True])
def test_a_relative_sky_survives_saving_elsewhere(tmp_path, settings, copy):
    paths = save_faces(tmp_path / "sky", SKY)
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "here.blend"))
    bpy.ops.cubemap_studio.open_sky(filepath=str(paths[0]))
    settings.sky_reading.mend = False
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "sky/there.blend"), copy=copy)
    assert settings.sky_path == (f"//sky{os.sep}px.png" if copy else "//px.png")
    bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "sky/there.blend"))
    settings = bpy.context.scene.cubemap_studio
    assert (settings.sky_path, settings.sky_reading.mend) == ("//px.png", False)


@pytest.mark.parametrize("kind", ["exr", "hdr"])
def test_a_giant_reads_as_blender_would_read_it(tmp_path, monkeypatch, kind):
    path = tmp_path / f"sky.{kind}"
    write_picture(path, np.random.default_rng(0).random((16, 32, 3), np.float32) * 9, kind)
    colours = openimageio.read_floats(path)
    pytest.importorskip("OpenImageIO")
    assert np.array_equal(colours, read_picture(path))
    monkeypatch.setattr(openimageio, "GIANT_PIXELS", 0)
    path.write_bytes(path.read_bytes()[:-300])
    with pytest.raises(CubemapError, match=rf"(?i)damaged.*sky\.{kind}"):
        read_picture(path)


@pytest.mark.parametrize("options", [{}, {"lossless": True}, {"exif": b"Exif\0\0II*\0"}])
def test_a_webp_states_its_size(tmp_path, options):
    Image.new("RGB", (300, 17)).save(tmp_path / "sky.webp", **options)
    assert stated_size((tmp_path / "sky.webp").read_bytes(), ".webp") == (300, 17)


@pytest.mark.parametrize("kind", ["RGB.jpg", "L.jpg", "CMYK.jpg", "RGBA.png", "LA.png", "P.png"])
def test_bytes_read_directly_are_those_that_blender_reads(tmp_path, kind):
    noise = np.random.default_rng(0).integers(0, 256, (9, 7, 4), np.uint8)
    upside_down = Image.Exif()
    upside_down[0x0112] = 3
    Image.fromarray(noise).convert(kind[:-4]).save(path := tmp_path / kind, exif=upside_down)
    assert np.array_equal(read_picture(path), as_linear(read_by_blender(path)[0]))
    if kind.startswith("RGB") and openimageio.read_bytes(path) is None:
        pytest.importorskip("OpenImageIO")
        pytest.fail("it was left to Blender")
