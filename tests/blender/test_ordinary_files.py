"""Files whose headers or side files say how their pixels are meant."""

import json
import struct

import bpy
import numpy as np
import pytest
from PIL import Image, ImageOps

import handmade
import scenes
from cubemap_studio.cli import main
from cubemap_studio.cubemap import CubemapError
from cubemap_studio.files.importing.options import ImportOptions
from cubemap_studio.files.importing.reader import open_sky, read_sky
from support import direction_panorama, encoded, landscape, worst

PANORAMA = 0.1 + 0.8 * direction_panorama(32)
BYTES = np.rint(encoded(PANORAMA)).astype(np.uint8)


def picture_in(path):
    return read_sky(path).picture


@pytest.mark.parametrize("orientation", range(1, 9))
@pytest.mark.parametrize("suffix", ["jpg", "png", "webp", "tif"])
def test_every_exif_orientation_opens_as_pillow_shows_it(tmp_path, suffix, orientation):
    tags, path = Image.Exif(), tmp_path / f"sky.{suffix}"
    tags[0x112] = orientation
    turn = {2: 0, 3: 3, 4: 1, 5: 5, 6: 2, 7: 6, 8: 4}.get(orientation)
    stored = Image.fromarray(BYTES) if turn is None else Image.fromarray(BYTES).transpose(turn)
    stored.save(path, exif=tags, **({} if suffix == "tif" else {"quality": 98, "lossless": True}))
    assert abs(np.asarray(ImageOps.exif_transpose(Image.open(path)), int) - BYTES).mean() < 1.5
    assert abs(encoded(picture_in(path)) - BYTES).mean() < 1.5
    assert read_sky(path).is_plain_panorama == (orientation == 1)


def radiance(
    stored, resolution="-Y 32 +X 64", lines=("FORMAT=32-bit_rle_rgbe",), magic="#?RADIANCE"
):
    largest = stored.max(axis=2, keepdims=True)
    exponent = np.frexp(largest)[1]
    texels = np.dstack([np.ldexp(stored, 8 - exponent), exponent + 128]).astype(np.uint8)
    return "\n".join([magic, *lines, "", resolution, ""]).encode() + texels.tobytes()


@pytest.mark.parametrize("by_columns", [False, True])
@pytest.mark.parametrize("y", "-+")
@pytest.mark.parametrize("x", "+-")
def test_every_radiance_scan_order(tmp_path, x, y, by_columns):
    stored = PANORAMA[:: 1 if y == "-" else -1, :: 1 if x == "+" else -1]
    axes = [f"{y}Y 32", f"{x}X 64"][:: -1 if by_columns else 1]
    content = radiance(stored.swapaxes(0, 1) if by_columns else stored, " ".join(axes))
    (tmp_path / "sky.hdr").write_bytes(content)
    assert worst(picture_in(tmp_path / "sky.hdr"), PANORAMA) < 0.005


TO_XYZ = np.array([(0.4124, 0.3576, 0.1805), (0.2126, 0.7152, 0.0722), (0.0193, 0.1192, 0.9505)])
RGBE = "FORMAT=32-bit_rle_rgbe"
HEADERS = {
    "exposures": (8 * PANORAMA, [RGBE, "EXPOSURE=4", "EXPOSURE= 2.0e0"]),
    "colour correction": (PANORAMA * (2, 1, 4), [RGBE, "COLORCORR=2 1 4"]),
    "zeros for unset": (PANORAMA, ["GAMMA=1", "PRIMARIES=0 0 0 0 0 0 0 0", "EXPOSURE=0", RGBE]),
    "xyze": (PANORAMA @ TO_XYZ.T, ["FORMAT=32-bit_rle_xyze"]),
    "a long comment": (PANORAMA, ["# " + 700 * "x", RGBE]),
    "no format": (PANORAMA, []),
}


@pytest.mark.parametrize("magic", ["#?RADIANCE", "#?RGBE"])
@pytest.mark.parametrize("name", HEADERS)
def test_a_radiance_header_is_followed(tmp_path, name, magic):
    stored, lines = HEADERS[name]
    (tmp_path / "sky.hdr").write_bytes(radiance(stored, lines=lines, magic=magic))
    assert worst(picture_in(tmp_path / "sky.hdr"), PANORAMA) < 0.016


@pytest.mark.parametrize(
    "names",
    [("sky.webp", "sky-gainmap.webp", "sky.json"), ("sdr.png", "gainmap.png", "metadata.json")],
)
def test_a_gain_map_in_three_files(tmp_path, names):
    base, gain, numbers = (tmp_path / name for name in names)
    Image.fromarray(BYTES).save(base, lossless=True)
    Image.fromarray(np.full((16, 32, 3), (255, 64, 0), np.uint8)).save(gain, lossless=True)
    assert "JSON file of its gain map is missing" in read_sky(base).warnings[0]
    curve = {"gainMapMin": [0, 0, -1], "gainMapMax": 3 * [4], "gamma": 3 * [2]}
    numbers.write_text(
        json.dumps(curve | {"offsetSdr": 3 * [0], "offsetHdr": 3 * [0]}), "utf-8-sig"
    )
    for picked in (base, gain, numbers, tmp_path):
        assert worst(picture_in(picked) / (16, 4, 0.5), PANORAMA) < 0.01
    gain.unlink()
    assert "gain picture of its gain map is missing" in read_sky(base).warnings[0]


def test_blenders_own_multilayer_exr(scene, tmp_path):
    scenes.direction_world()
    scenes.camera((0, 0, 0), (1, 0, 0))
    scene.view_layers[0].use_pass_ambient_occlusion = scene.view_layers[0].use_pass_z = True
    plain = scenes.cycles(tmp_path, (32, 16), 1)
    settings = scene.render.image_settings
    if hasattr(settings, "media_type"):
        settings.media_type = "MULTI_LAYER_IMAGE"
    settings.file_format = "OPEN_EXR_MULTILAYER"
    bpy.ops.render.render(write_still=True)
    assert worst(picture_in(tmp_path / "render.exr"), plain) < 1e-3
    assert (bpy.data.scenes.keys(), read_sky(tmp_path / "render.exr").is_plain_panorama) == (
        ["Scene"],
        False,
    )


PPMS = {
    "bytes": b"P6\n# made by hand\n64 32\n255\n" + BYTES.tobytes(),
    "16 bits": b"P6 64 32 65535\n" + (257 * BYTES.astype(int)).astype(">u2").tobytes(),
    "text": b"P3\n64 32\n255\n" + " ".join(map(str, BYTES.ravel())).encode(),
}


@pytest.mark.parametrize("name", PPMS)
def test_ppm(tmp_path, name):
    (tmp_path / "sky.ppm").write_bytes(PPMS[name])
    assert worst(encoded(picture_in(tmp_path)), BYTES) < 0.01
    (tmp_path / "sky.ppm").write_bytes(PPMS[name][:-99])
    with pytest.raises(CubemapError, match=r"(?i)truncated.*sky\.ppm"):
        picture_in(tmp_path)


def test_avif_opens_or_is_named(tmp_path):
    Image.fromarray(BYTES).save(tmp_path / "sky.avif", quality=95, subsampling="4:4:4")
    if bpy.data.images.load(str(tmp_path / "sky.avif")).size[0]:
        assert abs(encoded(picture_in(tmp_path / "sky.avif")) - BYTES).mean() < 1.5
    else:
        with pytest.raises(CubemapError, match=r"An AVIF picture.*sky\.avif"):
            picture_in(tmp_path / "sky.avif")


@pytest.mark.parametrize(
    ("name", "start", "kind"),
    [
        ("sky.vtex_c", struct.pack("<I2H2I4s", 900, 12, 1, 8, 2, b"RED2"), "Source 2"),
        ("sky.jxl", b"\xff\x0a", "JPEG XL"),
        ("sky.png", b"\0\0\0\x0cJXL \r\n\x87\n", "JPEG XL"),
        ("sky.uasset", b"\xc1\x83\x2a\x9e", "Unreal"),
        ("sky.dds", b"version https://git-lfs.github.com/spec/v1", "Git LFS"),
    ],
)
def test_a_sound_file_that_cannot_be_read_is_named(tmp_path, name, start, kind):
    (tmp_path / name).write_bytes(start + bytes(900))
    with pytest.raises(CubemapError, match=kind) as refusal:
        open_sky(tmp_path / name)
    assert "amaged" not in str(refusal.value)


def test_a_blend_file_that_opens_with_an_error_is_used(tmp_path, capfd):
    """Blender reports a shape key whose mesh it cannot find, drops it and goes on."""
    cube = scenes.add("cube", scenes.glowing((1, 1, 1)))
    cube.shape_key_add()
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "level.blend"), compress=False)
    content = bytearray((tmp_path / "level.blend").read_bytes())
    handmade.orphan_shape_keys(content, b"KE" + cube.data.shape_keys.name.encode())
    (tmp_path / "level.blend").write_bytes(content)
    with pytest.raises(RuntimeError):
        bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "level.blend"))
    flags = ["-o", str(tmp_path / "look.exr"), "--size", "8", "8", "--samples", "1"]
    assert main(["preview", str(tmp_path / "level.blend"), *flags]) == 0
    assert "opened the file with an error" in capfd.readouterr().out
    assert worst(scenes.load_float(tmp_path / "look.exr")[4, 4], 1) < 0.01


def test_playcanvas_lighting_atlas(tmp_path):
    light = 30 * PANORAMA**4
    scale = np.ceil(np.sqrt(light).max(axis=2, keepdims=True).clip(1))
    sky = np.dstack([np.sqrt(light) / scale, (8 - scale) / 7])
    atlas = np.vstack([sky, np.tile(sky[::2, ::2], (1, 2, 1)), np.zeros((16, 64, 4))])
    Image.fromarray(np.rint(255 * atlas).astype(np.uint8)).save(tmp_path / "sky.png")
    read = read_sky(tmp_path / "sky.png")
    assert (read.layout, read.warnings, read.alpha) == ("playcanvas-atlas", (), None)
    assert abs(read.picture - light).mean() < 0.01 * light.mean()


def test_an_rgbm_panorama_is_taken_for_playcanvas(tmp_path):
    root = np.sqrt(3 * PANORAMA) / 8
    alpha = np.ceil(255 * root.max(axis=2, keepdims=True)) / 255
    texels = np.rint(255 * np.dstack([root / alpha, alpha])).astype(np.uint8)
    Image.fromarray(texels).save(tmp_path / "sky.png")
    read = read_sky(tmp_path / "sky.png")
    assert worst(read.picture, 3 * PANORAMA) < 0.02
    assert "--rgbm" in read.warnings[0]


SOURCE_FACES = ("ft", "bk", "up", "dn", "rt", "lf")
MATERIALS = {
    "fallback blocks": 'sky { $basetexture "skybox/NAME"\n"Sky_DX80" { $basetexture skybox/old }\n'
    '"<dx90" { $basetexture old } Proxies { A { $basetexture old } } }',
    "a block first": 'sky {\nSky_DX60\n{\n$basetexture old\n}\n"$BaseTexture" "skybox\\NAME.vtf" }',
    "a value on the next line": '"sky"\r\n{\r\n"$basetexture" // the face\r\n"skybox/NAME"\r\n}',
    "conditions": "sky { $basetexture NAME [!$X360]\n$basetexture old [$X360] }",
    "a patch": 'patch { include "materials/base.vmt" insert { $basetexture NAME } }',
}


def source_sky(folder, text, stored=lambda face: face, encoding="utf-8"):
    def rgb8(colours):
        return np.rint(encoded(colours)).astype(np.uint8).tobytes()

    for word, face in zip(SOURCE_FACES, landscape(32), strict=True):
        (folder / f"sky{word}.vmt").write_text(text.replace("NAME", f"sky{word}"), encoding)
        (folder / f"sky{word}.vtf").write_bytes(handmade.vtf([stored(face)], rgb8, 2))


def assert_is_the_landscape(path):
    sky = open_sky(path, ImportOptions("threejs", mends=False))
    assert worst(sky.cubemap.faces, landscape(32)) < 0.01


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig"])
@pytest.mark.parametrize("name", MATERIALS)
def test_source_materials_as_people_edit_them(tmp_path, name, encoding):
    source_sky(tmp_path, MATERIALS[name], encoding=encoding)
    assert_is_the_landscape(tmp_path / "skyup.vmt")


@pytest.mark.parametrize("encoding", ["utf-16", "utf-16-be"])
def test_a_side_file_that_is_not_utf_8_is_named(tmp_path, encoding):
    source_sky(tmp_path, next(iter(MATERIALS.values())), encoding=encoding)
    with pytest.raises(CubemapError, match=r"save it as UTF-8.*skyup\.vmt"):
        open_sky(tmp_path / "skyup.vmt")


@pytest.mark.parametrize(
    ("transform", "stored"),
    [
        ("center .5 .5 scale -1 1 rotate 0 translate 0 0", np.fliplr),
        ("center 0 0 scale 1 -1 rotate 0 translate 0 0", np.flipud),
        # The texture's u then falls with the face's v, and its v rises with the face's u.
        ("center .5 .5 scale 1 1 rotate 90 translate 0 0", lambda face: np.rot90(face, -1)),
    ],
)
@pytest.mark.parametrize("picked", ["skyup.vmt", "skyft.vtf", ""])
def test_a_materials_texture_transform(tmp_path, picked, transform, stored):
    source_sky(tmp_path, f'sky {{ $basetexture NAME $basetexturetransform "{transform}" }}', stored)
    assert_is_the_landscape(tmp_path / picked)


def test_a_material_of_endless_blocks_is_refused(tmp_path):
    source_sky(tmp_path, 5000 * "a {")
    with pytest.raises(CubemapError, match=r"nested more than 16 deep.*skyup\.vmt"):
        open_sky(tmp_path / "skyup.vmt")
