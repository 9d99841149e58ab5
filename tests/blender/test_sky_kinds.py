"""The skies that people have: each kind is read rightly, or with a word about the doubt."""

import io
import struct
import zipfile

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import Image

import handmade
import scenes
from cubemap_studio.cli import main
from cubemap_studio.cubemap import Cubemap, CubemapError
from cubemap_studio.cubemap.layouts import equirect
from cubemap_studio.cubemap.layouts.projections import PROJECTIONS
from cubemap_studio.files.importing.options import ImportOptions
from cubemap_studio.files.importing.reader import open_sky
from support import (
    FACES,
    cube_vectors,
    direction_faces,
    encoded,
    export,
    landscape,
    output_of,
    save_faces,
    threejs_directions,
    unit,
    worst,
)

SKY = landscape(64)
PANORAMA = equirect.from_cubemap(Cubemap(SKY), 64)
ADOBE_RGB = handmade.icc_profile(
    [(0.60974, 0.31111, 0.01947), (0.20528, 0.62567, 0.06087), (0.14919, 0.06322, 0.74457)], 2.2
)


def as_bytes(colours):
    return np.rint(encoded(colours)).astype(np.uint8)


def file_of(pixels, kind="PNG", **options):
    Image.fromarray(pixels).save(file := io.BytesIO(), kind, **options)
    return file.getvalue()


def zipped(files):
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(zipfile.ZipInfo(name), content)
    return file.getvalue()


def error_of(sky, faces=SKY, where=...):
    """The mean, in 8-bit steps."""
    return abs(encoded(sky.cubemap.resized(faces.shape[1]).faces) - encoded(faces))[where].mean()


@pytest.fixture
def opened(tmp_path):
    def opened(name, content, **options):
        (tmp_path / name).write_bytes(
            content if isinstance(content, bytes) else file_of(as_bytes(content))
        )
        return open_sky(tmp_path / name, ImportOptions(**options))

    return opened


def test_faces_stored_bottom_row_first_come_out_upright(tmp_path):
    outdoors = SKY * (0.6 + 0.4 * threejs_directions(64)[..., 2:])
    sky = open_sky(save_faces(tmp_path, outdoors[:, ::-1])[0])
    assert error_of(sky, outdoors) < 0.5
    assert "bottom row first" in sky.summary


def test_krpanos_strip(opened):
    assert error_of(opened("pano.png", np.hstack(SKY[[1, 4, 0, 5, 2, 3]]))) < 0.5


def test_an_exr_cube_has_the_faces_that_its_attribute_defines(opened):
    """OpenEXR's own table of faces, with y up. Its panoramas have +z in the middle, as ours +X."""
    a, b = np.meshgrid(*2 * [(np.arange(64) + 0.5) / 32 - 1])
    one = np.ones_like(a)
    table = [(one, -b, a), (-one, -b, -a), (a, one, -b), (a, -one, b), (-a, -b, one), (a, -b, -one)]
    x, y, z = np.moveaxis(unit(np.moveaxis(np.array(table), 1, -1)), -1, 0)
    strip = np.vstack(0.5 + 0.5 * np.stack([z, x, y], axis=-1))
    assert (
        error_of(
            opened("cube.exr", handmade.exr(strip, envmap=("envmap", b"\1"))), direction_faces(64)
        )
        < 1
    )


@pytest.mark.parametrize(("folder", "is_sure"), [("pisaRGBM16", True), ("pisa", False)])
def test_rgbm_is_noticed(tmp_path, folder, is_sure):
    light = 12 * SKY**2
    multiplier = np.ceil(light.max(axis=-1, keepdims=True) / 16 * 255) / 255
    texels = np.rint(255 * np.concatenate([light / 16 / multiplier, multiplier], -1)).astype(
        np.uint8
    )
    (tmp_path / folder).mkdir()
    for name, face in zip(FACES, texels, strict=True):
        (tmp_path / folder / f"{name}.png").write_bytes(file_of(face))
    sky = open_sky(tmp_path / folder)
    assert worst(sky.cubemap.faces, light) < 0.05
    assert "RGBM" in sky.summary
    assert ("--rgbm" in " ".join(sky.warnings)) != is_sure


def test_an_ultrahdr_jpeg_gets_its_gain_map(opened):
    base = file_of(as_bytes(np.full((64, 128, 3), 0.25)), "JPEG")
    gain = np.repeat(np.uint8([255, 0]), 16)[:, None].repeat(64, 1)
    stops = 'hdrgm:GainMapMax="3" hdrgm:OffsetSDR="0" hdrgm:OffsetHDR="0"'
    faces = opened("sun.jpg", base + handmade.with_xmp(file_of(gain, "JPEG"), stops)).cubemap.faces
    assert worst(faces[2], 2) < 0.04
    assert worst(faces[3], 0.25) < 0.01


@pytest.mark.parametrize("flags", [64, 64 | 8])
@pytest.mark.parametrize("stops", [(3,), (3, 2, 1)])
def test_a_gain_map_of_iso_21496(opened, stops, flags):
    base = file_of(as_bytes(np.full((64, 128, 3), 0.25)), "JPEG")
    gain = file_of(np.full((16, 32, len(stops)), 255, np.uint8).squeeze(), "JPEG")
    sky = opened("sun.jpg", base + handmade.with_iso_gain_numbers(gain, stops, flags))
    assert worst(sky.cubemap.faces, 0.25 * np.exp2(stops)) < 0.04
    assert not sky.warnings


def test_a_gain_is_applied_in_the_pictures_own_colours(opened):
    base = file_of(np.full((16, 32, 3), 128, np.uint8), "JPEG", icc_profile=ADOBE_RGB)
    gain = file_of(np.full((16, 32, 3), 255, np.uint8), "JPEG")
    red, green, blue = (128 / 255) ** 2.2 * np.exp2((3, 2, 1))
    expected = 1.3984 * red - 0.3984 * green, green, 1.0429 * blue - 0.0429 * green
    sky = opened("sun.jpg", base + handmade.with_iso_gain_numbers(gain, (3, 2, 1), 64))
    assert worst(sky.cubemap.faces, expected) < 0.02


@pytest.mark.parametrize("corner", [(0, 0), (-8, -4), (0, 16)])
def test_an_exr_shows_its_display_window(opened, corner):
    left, top = corner
    stored = np.pad(PANORAMA, ((8, 8), (8, 8), (0, 0)))[8 + top : 104, 8 + left : 264 - left]
    window = "box2i", struct.pack("<4i", 0, 0, 255, 127)
    sky = opened("cropped.exr", handmade.exr(stored, corner, displayWindow=window))
    assert error_of(sky, where=abs(threejs_directions(64)[..., 2]) < 0.6) < 0.5
    assert not sky.cubemap.faces[3, 24:40, 24:40].any()


@pytest.mark.parametrize("name", ["dusk.rgbe.png", "dusk.png"])
def test_rgbe_in_a_png(opened, name):
    light = 12 * PANORAMA**2
    exponent = np.frexp(light.max(axis=-1, keepdims=True))[1]
    texels = np.dstack([light * 256 / 2.0**exponent, exponent + 128]).astype(np.uint8)
    sky = opened(name, file_of(texels))
    assert abs(sky.cubemap.faces / (12 * SKY**2) - 1).mean() < 0.02


def test_filaments_packed_floats(tmp_path):
    for name, face in zip(FACES, 5 * SKY, strict=True):
        texels = np.frombuffer(handmade.r11g11b10(face), np.uint8).reshape(64, 64, 4)
        (tmp_path / f"{name}.rgb32f").write_bytes(file_of(texels))
    assert worst(open_sky(tmp_path / "px.rgb32f").cubemap.faces / (5 * SKY), 1) < 0.04


def test_cesiums_names(tmp_path):
    paths = save_faces(tmp_path, SKY, ("px", "mx", "py", "my", "pz", "mz"), "stars_80_{}.png")
    assert error_of(open_sky(paths[0])) < 0.5


def test_a_stray_infinity_gives_no_light_and_one_in_a_sun_does(opened):
    panorama = PANORAMA.copy()
    panorama[40, 100] = np.inf
    assert error_of(opened("stray.exr", handmade.exr(panorama))) < 0.5
    panorama[40:42, 100:102] = np.inf
    assert opened("sun.exr", handmade.exr(panorama)).cubemap.peak > 10_000


@pytest.mark.parametrize("kind", ["PNG", "JPEG", "TIFF"])
def test_a_colour_profile_is_followed(opened, kind):
    stored = np.full((16, 32, 3), (150, 100, 60), np.uint8)
    content = file_of(stored, kind, icc_profile=ADOBE_RGB)
    red, green, blue = (np.asarray(Image.open(io.BytesIO(content)))[0, 0] / 255) ** 2.2
    expected = 1.3984 * red - 0.3984 * green, green, 1.0429 * blue - 0.0429 * green
    sky = opened(f"sky.{kind.lower()}", content)
    assert worst(sky.cubemap.faces, expected) < 0.006


def test_an_exrs_chromaticities_are_followed(opened):
    rec2020 = struct.pack("<8f", 0.708, 0.292, 0.17, 0.797, 0.131, 0.046, 0.3127, 0.329)
    red_of_rec709 = np.full((8, 16, 3), (0.6274, 0.0691, 0.0164))
    sky = opened(
        "wide.exr", handmade.exr(red_of_rec709, chromaticities=("chromaticities", rec2020))
    )
    assert worst(sky.cubemap.faces, (1, 0, 0)) < 0.002


def test_alpha_goes_through_convert(tmp_path):
    clouds = np.concatenate([as_bytes(SKY), as_bytes(landscape(64, 1))[..., :1]], axis=-1)
    clouds[3, ..., 3] = 0
    for name, face in zip(FACES, clouds, strict=True):
        (tmp_path / f"{name}.png").write_bytes(file_of(face))
    assert main(["convert", str(tmp_path), "-o", str(tmp_path / "out")]) == 0
    written = np.array(
        [np.asarray(Image.open(tmp_path / f"out/cubemap_{name}.png")) for name in FACES]
    )
    assert np.array_equal(written[..., 3], clouds[..., 3])
    assert worst(written[clouds[..., 3] > 0], clouds[clouds[..., 3] > 0]) <= 1


ARRANGED = {
    "generated": lambda: np.asarray(Image.fromarray(as_bytes(PANORAMA)).resize((348, 188))),
    "stereo pair": lambda: as_bytes(np.vstack([PANORAMA, np.roll(PANORAMA, 1, axis=1)])),
    "stereo side by side": lambda: as_bytes(np.hstack([PANORAMA, np.roll(PANORAMA, 1, axis=1)])),
    "stereo strip": lambda: as_bytes(np.hstack([*SKY, *(0.98 * SKY)])),
    "padded strip": lambda: as_bytes(np.hstack([*SKY, *(0 * SKY[:2])])),
}


@pytest.mark.parametrize("name", ARRANGED)
def test_pictures_of_other_shapes(opened, name):
    assert error_of(opened("sky.png", file_of(ARRANGED[name]()))) < 1


def test_parts_of_a_panorama_keep_their_place(opened):
    height = threejs_directions(64)[..., 2]
    assert error_of(opened("dome.png", PANORAMA[:64]), where=height > 0.05) < 1
    assert (
        error_of(opened("dome.png", PANORAMA[:64, ::2], layout="half-dome"), where=height > 0.05)
        < 2
    )
    fields = {
        "FullPanoWidth": 256,
        "FullPanoHeight": 128,
        "CroppedAreaLeft": 0,
        "CroppedAreaTop": 16,
    }
    fields |= {"CroppedAreaImageWidth": 256, "CroppedAreaImageHeight": 80}
    xmp = " ".join(f'GPano:{name}Pixels="{value}"' for name, value in fields.items())
    sky = opened(
        "phone.jpg", handmade.with_xmp(file_of(as_bytes(PANORAMA[16:96]), "JPEG", quality=98), xmp)
    )
    assert error_of(sky, where=abs(height) < 0.6) < 1.5
    assert "cropped" in sky.warnings[0]


def test_a_mirror_ball_reads_as_blenders_world_shows_it(opened, settings, tmp_path):
    x, y = np.meshgrid(*2 * [(np.arange(192) + 0.5) / 96 - 1])
    inside = np.hypot(x, y)[..., None] < 1
    sky = opened("chrome_ball.png", inside * (0.5 + 0.4 * np.dstack([x, y, x * y])))
    scenes.panorama_world(tmp_path / "chrome_ball.png")
    next(
        n for n in settings.id_data.world.node_tree.nodes if n.type == "TEX_ENVIRONMENT"
    ).projection = "MIRROR_BALL"
    scenes.camera((0, 0, 0), (1, 0, 0), lens=18)
    assert abs(scenes.cycles(tmp_path, 32, 4) - sky.cubemap.resized(32).faces[1]).mean() < 0.004


def test_an_angular_probe_is_told_by_its_name_and_else_offered_among_others(opened):
    x, y = np.meshgrid(*2 * [(np.arange(192) + 0.5) / 96 - 1])
    radius = np.hypot(x, y)
    sine = np.sin(np.pi * radius) / radius
    probe = (radius < 1)[..., None] * (
        0.5 + 0.5 * np.dstack([np.cos(np.pi * radius), -x * sine, -y * sine])
    )
    assert error_of(opened("hall_probe.pfm", handmade.pfm(probe)), direction_faces(64)) < 1.5
    unnamed = opened("hall.pfm", handmade.pfm(probe))
    assert {each.layout for each in unnamed.choices} == {"angular", "mirror-ball", "fisheye"}
    assert "--from-layout" in unnamed.warnings[0]


def packed(dtype, bits):
    def encode(colours):
        values = np.rint(encoded(colours[..., ::-1]) / 255 * (2.0 ** np.array(bits) - 1)).astype(
            int
        )
        return (values << np.cumsum([0, *bits[:2]])).sum(axis=-1).astype(dtype).tobytes()

    return encode


def rgb8(colours):
    return as_bytes(colours).tobytes()


def faces_as(kind, suffix, folder=""):
    return {
        f"{folder}{name}.{suffix}": file_of(as_bytes(face), kind)
        for name, face in zip(FACES, SKY, strict=True)
    }


# The first file is the one to open.
FILES = {
    "zip": {"sky.zip": zipped(faces_as("PNG", "png", "sky/") | {"__MACOSX/sky/._px.png": b"x"})},
    "pcx": faces_as("PCX", "pcx"),
    "tex": faces_as("PNG", "tex"),
    "pfm": {"sky.pfm": handmade.pfm(PANORAMA, ">")},
    "pvr": {"sky.pvr": handmade.pvr(SKY, rgb8, b"rgb\0\x08\x08\x08\0")},
    "565": {"sky.dds": handmade.dds(SKY, packed("<u2", (5, 6, 5)), (16, 0xF800, 0x7E0, 0x1F, 0))},
    "profile": {"sky.jpg": file_of(as_bytes(PANORAMA), "JPEG", icc_profile=ADOBE_RGB)},
    "exr": {
        "sky.exr": handmade.exr(PANORAMA[::8, ::8], chromaticities=("chromaticities", bytes(32)))
    },
    "vtf": {"sky.vtf": handmade.vtf(SKY, rgb8, 2)},
}


@pytest.mark.parametrize("kind", ["zip", "pcx", "tex", "pfm", "pvr", "565"])
def test_other_kinds_of_file(tmp_path, kind):
    for name, content in FILES[kind].items():
        (tmp_path / name).write_bytes(content)
    assert error_of(open_sky(tmp_path / next(iter(FILES[kind])))) < (2 if kind == "565" else 0.6)


def test_a_vtf_cube_is_in_sources_axes(opened):
    """Source has z up, and looks its cubes up by the direction in the world."""
    sky = opened("cube.vtf", handmade.vtf(0.5 + 0.5 * cube_vectors(64), rgb8, 2))
    assert error_of(sky, direction_faces(64)) < 0.5


@pytest.mark.parametrize(
    ("target", "form", "start"),
    [("source", "vtf", "cubemapup.vmt"), ("babylon", "env", "cubemap.env")],
)
def test_what_we_write_for_source_and_babylon_opens_again(tmp_path, target, form, start):
    export(Cubemap(3 * SKY), output_of(tmp_path, target=target, format=form))
    assert abs(open_sky(tmp_path / start).cubemap.faces - 3 * SKY).mean() < 0.01


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("model.glb", b"glTF" + bytes(60), "A 3D model"),
        ("many.zip", zipped({f"{n}.png": b"" for n in range(1001)}), "more than 1000 files"),
        ("notes.zip", zipped({"a.txt": b"a"}), "No |no "),
        ("square.png", file_of(as_bytes(SKY[0])), "--from-layout"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_refusal_says_what_the_file_is(opened, name, content, cause):
    with pytest.raises(CubemapError, match=cause) as refusal:
        opened(name, content)
    assert "Damaged" not in str(refusal.value)


@pytest.mark.slow
@pytest.mark.parametrize("kind", [*(each for each in FILES if each != "tex"), "env"])
def test_a_cut_or_altered_file_opens_or_gets_one_line(tmp_path, kind):
    if kind == "env":
        export(Cubemap(landscape(4)), output := output_of(tmp_path, target="babylon", format="env"))
    files = FILES.get(kind) or {"cubemap.env": output.paths[0].read_bytes()}
    for name, content in files.items():
        (tmp_path / name).write_bytes(content)
    name, content = next(iter(files.items()))
    # Headers lie at the start, and a zip's at the end.
    edits = st.lists(
        st.tuples(st.integers(-500, 500), st.sampled_from([0, 1, 7, 57, 127, 255])), max_size=4
    )

    @settings(max_examples=120)
    @given(edits, st.sampled_from([1, 1, 1, 0.9, 0.1, 0.001]))
    def check(changes, share):
        data = bytearray(content)
        for place, value in changes:
            data[place] = value
        (tmp_path / name).write_bytes(data[: int(share * len(data))])
        try:
            assert np.isfinite(open_sky(tmp_path / name, size=4).cubemap.faces).all()
        except CubemapError as refusal:
            assert "\n" not in str(refusal)
            assert str(tmp_path) in str(refusal)

    check()


def test_a_room_with_a_bright_floor_keeps_the_top_that_its_names_give(tmp_path):
    room = SKY * (0.6 - 0.25 * threejs_directions(64)[..., 2:])
    sky = open_sky(save_faces(tmp_path, room[:, ::-1])[0])
    assert error_of(sky, room) < 0.5
    assert "which way is up is a guess" in " ".join(sky.warnings)


def test_an_octahedral_map_with_fine_detail_is_known_by_its_borders(opened):
    faces = (SKY * np.random.default_rng(0).uniform(0.75, 1.25, (6, 64, 64, 1))).astype(np.float32)
    picture = PROJECTIONS["octahedral"].picture_of(Cubemap(faces), 0)
    assert opened("sky.png", picture).layout == "octahedral"


def test_six_numbered_mirror_balls_are_six_skies(tmp_path):
    ball = PROJECTIONS["mirror-ball"].picture_of(Cubemap(SKY), 0)
    paths = save_faces(tmp_path, 6 * [ball], "123456", "ball_000{}.png")
    assert error_of(open_sky(paths[2])) < 2
    faces = save_faces(tmp_path / "planet", [ball, *SKY[1:]], "123456")
    assert open_sky(faces[0]).layout == "faces"
