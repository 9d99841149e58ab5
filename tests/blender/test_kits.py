"""The files for engines, judged by other people's readers. tests/engines runs the engines."""

import io
import json
import re

import bpy
import numpy as np
import pytest
from PIL import Image

import scenes
from cubemap_studio.cli import main
from cubemap_studio.cubemap import Cubemap
from cubemap_studio.cubemap.targets import TARGETS
from cubemap_studio.drawing.compression import FASTEST
from cubemap_studio.files.codecs.pictures import write_picture
from cubemap_studio.files.exporting.options import ProbePlacement
from cubemap_studio.files.exporting.workers import IN_NUMPY
from cubemap_studio.files.importing.options import ImportOptions
from cubemap_studio.files.importing.reader import open_sky
from support import direction_panorama, encoded, export, landscape, output_of, worst

SKY = landscape(32)


def two_coloured_blocks(strength):
    """Two gradients in each block, which one line through colour space cannot hold."""
    is_second = (np.arange(32) % 4 >= 2)[:, None]
    return strength * np.where(is_second, landscape(32, 1), SKY)


@pytest.mark.parametrize("workers", [IN_NUMPY, FASTEST], ids=["numpy", "gpu"])
def test_pillow_decodes_bc7(tmp_path, workers):
    faces = two_coloured_blocks(1)
    export(Cubemap(faces), output_of(tmp_path, format="dds", encoding="bc7"), workers)
    first = np.asarray(Image.open(tmp_path / "cubemap.dds"))
    assert abs(first[..., :3] - encoded(faces[0])).mean() < 1.5
    assert first[..., 3].min() == 255


@pytest.mark.parametrize("workers", [IN_NUMPY, FASTEST], ids=["numpy", "gpu"])
@pytest.mark.parametrize(("container", "strength"), [("dds", 0.01), ("ktx2", 5000)])
def test_blender_decodes_bc6h(tmp_path, workers, container, strength):
    faces, output = (
        two_coloured_blocks(strength),
        output_of(tmp_path, format=container, encoding="bc6h"),
    )
    export(Cubemap(faces), output, workers)
    decoded = open_sky(output.paths[0], ImportOptions("threejs", mends=False)).cubemap.faces
    assert abs(decoded / faces - 1).mean() < 0.025


def test_srctools_reads_the_sky_for_source(tmp_path):
    vtf, vmt = (pytest.importorskip(f"srctools.{name}") for name in ("vtf", "vmt"))
    export(Cubemap(SKY), output_of(tmp_path, name="dusk", target="source", kit=True))
    export(Cubemap(SKY), output_of(tmp_path, name="dusk", target="source", format="tga"))
    material = vmt.Material.parse((tmp_path / "duskft.vmt").read_text())
    assert (material.shader, material["$hdrbasetexture"]) == ("sky", "skybox/dusk_hdrft")
    plain, floats = (
        vtf.VTF.read(io.BytesIO((tmp_path / f"{n}ft.vtf").read_bytes()))
        for n in ("dusk", "dusk_hdr")
    )
    assert floats.format == vtf.ImageFormats.RGBA16161616F
    assert np.array_equal(
        plain.get().to_PIL().convert("RGB"), Image.open(tmp_path / "duskft.tga").convert("RGB")
    )


@pytest.mark.parametrize("target", TARGETS)
def test_a_kit_is_what_its_engine_loads_and_names_stay_text(tmp_path, target):
    output = output_of(
        tmp_path / "kit", name='../a"); alert(`${1}`) \\ #\n', target=target, kit=True
    )
    assert not export(Cubemap(0.5 * SKY), output)
    written = [path for path in tmp_path.rglob("*") if path.is_file()]
    assert sorted(written) == sorted(output.all_paths(32))
    assert {path.parent for path in written} == {tmp_path / "kit"}
    assert not [text for text in output.side_files(16).values() if '"); alert' in text]


def test_unitys_guid_is_kept_on_a_rebake(tmp_path):
    output = output_of(tmp_path, target="unity", kit=True, overwrite=True)
    (tmp_path / "cubemap.exr.meta").write_text(f"fileFormatVersion: 2\nguid: {'ab' * 16}\n")
    export(Cubemap(SKY), output)
    assert f"guid: {'ab' * 16}\nTextureImporter" in (tmp_path / "cubemap.exr.meta").read_text()


@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
def test_a_rebake_keeps_what_the_user_has_set_in_unity(tmp_path, line_end):
    output, meta = (
        output_of(tmp_path, target="unity", kit=True, overwrite=True),
        tmp_path / "cubemap.exr.meta",
    )
    export(Cubemap(SKY), output)
    assert "cubemapConvolution: 0" in meta.read_text()
    edited = meta.read_text().replace("filterMode: 2", "filterMode: 1") + "  assetBundleName: été\n"
    meta.write_bytes(
        edited.replace("textureShape: 2", "textureShape: 1").replace("\n", line_end).encode()
    )
    export(Cubemap(SKY), output)
    assert meta.read_bytes() == edited.replace("\n", line_end).encode()


def test_a_rebake_keeps_what_the_user_has_set_in_godot_and_moves_the_probe(tmp_path):
    probe = ProbePlacement("Hall", (0, 0, 0), np.eye(3), (2, 2, 2), True, 0, None)
    export(Cubemap(SKY), output_of(tmp_path, target="godot", kit=True, probe=probe))
    texts = [path for path in tmp_path.iterdir() if path.suffix != ".exr"]
    for path in texts:
        path.write_text(path.read_text() + "mine = 1\n")
    grown = probe._replace(size=(5, 5, 5))
    export(Cubemap(SKY), output_of(tmp_path, target="godot", kit=True, probe=grown, overwrite=True))
    assert [path.read_text().count("mine = 1") for path in texts] == [1, 1, 1]
    assert re.findall("size = .*", (tmp_path / "cubemap_probe.tscn").read_text()) == [
        "size = Vector3(5.1, 5.1, 5.1)"
    ]


def test_an_8bit_sky_for_source_also_shows_with_hdr_on(tmp_path):
    export(
        Cubemap(SKY), output_of(tmp_path, name="dusk", target="source", kit=True, encoding="srgb8")
    )
    assert '"$hdrbasetexture" "skybox/duskft"' in (tmp_path / "duskft.vmt").read_text()


@pytest.fixture
def convert(tmp_path):
    """Converts a dark float panorama whose natural face size is 24."""
    write_picture(tmp_path / "night.exr", 0.01 * direction_panorama(48), "exr")

    def convert(flags):
        assert (
            main(["convert", str(tmp_path / "night.exr"), "-o", str(tmp_path), *flags.split()]) == 0
        )

    return convert


def test_a_dark_float_sky_stays_float_and_babylon_gets_a_power_of_two(convert, tmp_path):
    convert("--target babylon --format dds")
    sky = open_sky(tmp_path / "cubemap.dds")
    assert "RGBA16F" in sky.summary
    assert sky.cubemap.size == 32


@pytest.mark.parametrize("target", ["babylon", "quake", "source", "minecraft"])
def test_prefiltering_leaves_a_sky_that_the_engine_loads(tmp_path, target):
    plain, filtered = (output_of(tmp_path, target=target, prefilter=each) for each in (False, True))
    export(Cubemap(landscape(4)), filtered)
    assert all(path.exists() for path in plain.paths)


def test_an_8bit_bake_has_the_lighting_of_the_light_itself(scene, settings, tmp_path):
    scenes.flat_world(0.5)
    panel, scene.view_settings.exposure = settings.bake, -2
    panel.folder, panel.format, panel.prefilter = str(tmp_path), "PNG", True
    panel.engine, panel.size, panel.samples, scene.cycles.use_denoising = "CYCLES", 8, 1, False
    bpy.ops.cubemap_studio.bake()
    even = json.loads((tmp_path / "cubemap_sh.json").read_text())["coefficients"][0]
    assert worst(even, 0.5 * np.sqrt(4 * np.pi)) < 0.01
