import io
import json
import struct
from functools import partial

import bpy
import numpy as np
import pytest
from PIL import Image

import scenes
from cubemap_studio.cubemap import Cubemap, CubemapError, containers
from cubemap_studio.cubemap.filtering import ggx, roughness
from cubemap_studio.drawing.compression import FASTEST
from cubemap_studio.files.importing.reader import open_sky
from support import (
    cube_vectors,
    direction_faces,
    encoded,
    energy,
    export,
    ggx_by_brute_force,
    landscape,
    load_8bit,
    output_of,
    worst,
)

save = partial(export, workers=FASTEST)


def ktx2_levels(path, dtype="<f4"):
    data = path.read_bytes()
    size, count = struct.unpack_from("<I", data, 20)[0], struct.unpack_from("<I", data, 40)[0]
    for level in range(count):
        start, length = struct.unpack_from("<2Q", data, 80 + 24 * level)
        texels = np.frombuffer(data[start : start + length], dtype)
        yield texels.reshape(6, size >> level, size >> level, 4)[..., :3].astype(float)


@pytest.mark.parametrize("container", ["dds", "ktx2"])
@pytest.mark.parametrize(
    ("encoding", "share"), [("rgba16f", 1e-3), ("rgba32f", 0), ("rgb9e5", 2e-3)]
)
def test_float_encodings_keep_light_of_any_strength(tmp_path, container, encoding, share):
    faces = (landscape(16) * 10 ** np.linspace(-1, 4, 16)[:, None]).astype(np.float32)
    export(Cubemap(faces), output_of(tmp_path, format=container, encoding=encoding, zstandard=True))
    assert (
        abs(open_sky(tmp_path).cubemap.faces - faces) <= share * faces.max(-1, keepdims=True)
    ).all()


def test_pillow_reads_our_dds(tmp_path):
    export(Cubemap(landscape(16)), output_of(tmp_path, format="dds", encoding="srgb8"))
    data = (tmp_path / "cubemap.dds").read_bytes()
    assert len(data) == 128 + 6 * 4 * (256 + 64 + 16 + 4 + 1)
    assert worst(Image.open(io.BytesIO(data)).convert("RGB"), encoded(landscape(16)[0])) <= 0.51


def test_a_sun_is_clamped_with_a_word_and_the_mips_keep_its_energy(tmp_path):
    faces = landscape(64)
    faces[0, 3, 3] = 1e6
    warnings = save(
        Cubemap(faces), output_of(tmp_path, target="opengl", format="ktx2", prefilter=True)
    )
    assert warnings == ["Values up to 1e+06 were clamped to 65504; RGBA32F keeps them"]
    assert containers.read((tmp_path / "cubemap.ktx2").read_bytes()).encoding.name == "RGBA16F"
    for path in tmp_path.glob("*.ktx2"):
        assert all(np.isfinite(level).all() for level in ktx2_levels(path, "<f2"))
    fourth = list(ktx2_levels(tmp_path / "cubemap.ktx2", "<f2"))[3]
    assert energy(fourth) == pytest.approx(energy(faces), rel=0.01)


@pytest.mark.parametrize("write", [export, save], ids=["numpy", "gpu"])
@pytest.mark.slow
def test_a_constant_sky_stays_constant_in_every_map(tmp_path, write):
    sky = Cubemap(np.full((6, 24, 24, 3), 2, np.float32))
    write(sky, output_of(tmp_path, format="ktx2", encoding="rgba32f", prefilter=True))
    levels = [level for path in tmp_path.glob("*.ktx2") for level in ktx2_levels(path)]
    assert len(levels) == 5 + 2 + 1
    assert max(worst(level, 2) for level in levels) < 0.005 * 2


@pytest.mark.parametrize("name", ["forest", "sunrise"])
@pytest.mark.slow
def test_the_chain_of_a_real_sky_is_within_two_percent(tmp_path, name):
    sky = Cubemap(open_sky(scenes.bundled(name), size=128).cubemap.faces.clip(0))
    save(sky, output_of(tmp_path, format="ktx2", encoding="rgba32f", prefilter=True))
    _, *chain = ktx2_levels(tmp_path / "cubemap_specular.ktx2")
    (diffuse,) = ktx2_levels(tmp_path / "cubemap_diffuse.ktx2")
    for level, rough in zip(
        [*chain, diffuse], [*(1 - np.sqrt(1 - np.arange(1, 5) / 4)), 1], strict=True
    ):
        some = np.s_[:, :: max(len(level[0]) // 3, 1), :: max(len(level[0]) // 3, 1)]
        truth = ggx_by_brute_force(sky.faces, rough, cube_vectors(len(level[0]))[some])
        assert abs(level[some] / truth - 1).mean() < 0.02


@pytest.mark.parametrize(
    ("convention", "level_of"),
    [
        (roughness.linear, lambda r: 8 * r),
        (roughness.unity, lambda r: 6 * r * (1.7 - 0.7 * r)),
        (roughness.unreal, lambda r: 8 - 1 - (1 - 1.2 * np.log2(r))),
        (roughness.babylon, lambda r: 0.8 * np.log2(256 * r * r)),
    ],
)
def test_each_level_has_the_roughness_that_the_engine_looks_for_there(convention, level_of):
    chain = np.array(roughness.chain(convention, 256))
    assert level_of(chain[1:7]) == pytest.approx(np.arange(1, 7))
    assert (chain[0], chain[-1]) == pytest.approx((0, 1))


def test_harmonics_are_in_the_engines_axes_and_pictures_get_a_set_for_each_level(tmp_path):
    export(Cubemap(direction_faces(16)), output_of(tmp_path, prefilter=True))
    found = json.loads((tmp_path / "cubemap_sh.json").read_text())["coefficients"]
    expected, slope = np.zeros((9, 3)), 0.5 * np.sqrt(4 * np.pi / 3)
    # The basis goes y, z, x, and glTF's y is Blender's z, the blue.
    expected[:4] = (np.sqrt(np.pi),) * 3, (0, 0, slope), (0, -slope, 0), (slope, 0, 0)
    assert worst(found, expected) < 0.002
    assert len(list(tmp_path.glob("*.hdr"))) == 6 * (1 + 4 + 1)


def test_dither_keeps_the_mean_between_two_steps(tmp_path):
    level = ((100.3 / 255 + 0.055) / 1.055) ** 2.4
    export(Cubemap(np.full((6, 32, 32, 3), level, np.float32)), output_of(tmp_path, dither=True))
    picture = load_8bit(tmp_path / "cubemap_px.png")
    assert (picture.min(), picture.max(), round(picture.mean(), 1)) == (100, 101, 100.3)


def test_what_an_engine_cannot_load_is_said(tmp_path):
    sky = Cubemap(landscape(4))
    assert "no loader" in export(sky, output_of(tmp_path, target="quake", format="jpg"))[0]
    with pytest.raises(CubemapError, match="has no layout"):
        export(sky, output_of(tmp_path, format="dds", layout="hcross"))


def test_a_preset_brings_the_settings_back(settings, tmp_path, monkeypatch):
    monkeypatch.setenv("BLENDER_USER_SCRIPTS", str(tmp_path))
    bake = settings.bake
    bake.target, bake.format, bake.size, bake.prefilter = "BEVY", "KTX2", 64, True
    bpy.ops.cubemap_studio.add_preset(name="Mine")
    settings.property_unset("bake")
    (path,) = tmp_path.rglob("*.py")
    bpy.ops.script.execute_preset(filepath=str(path), menu_idname="CUBEMAP_STUDIO_PT_presets")
    bake = settings.bake
    assert (bake.target, bake.format, bake.size, bake.prefilter) == ("BEVY", "KTX2", 64, True)


def test_lighting_maps_of_faces_too_large_for_a_texture(tmp_path, monkeypatch):
    # Of even brightness: in so small a model, a sun's texel would be wider than the lobe.
    sky = Cubemap(direction_faces(64) / direction_faces(64).sum(axis=3, keepdims=True))
    output = output_of(tmp_path, format="ktx2", encoding="rgba32f", prefilter=True, overwrite=True)
    chains = []
    for largest in (64, 16):
        monkeypatch.setattr(ggx, "LARGEST_FACE", largest)
        save(sky, output)
        chains.append(list(ktx2_levels(tmp_path / "cubemap_specular.ktx2")))
    assert ggx.FilterSource.of(sky).pyramid[0].shape[1] == 16
    errors = [worst(whole, capped) for whole, capped in zip(*chains, strict=True)]
    assert max(errors) < 0.01, errors
