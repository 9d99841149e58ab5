"""No writer replaces what it reads, mixes two jobs, or keeps quiet about what it left."""

import json
import os

import bpy
import numpy as np
import pytest

import scenes
from cubemap_studio.bake import job as baking
from cubemap_studio.bake.from_settings import tasks_of_panel
from cubemap_studio.cli import main
from cubemap_studio.cubemap import Cubemap
from cubemap_studio.files.codecs.pictures import write_picture
from cubemap_studio.files.importing.reader import open_sky
from cubemap_studio.scene.fingerprints import Fingerprints
from support import direction_panorama, export, landscape, output_of, save_8bit, save_faces, worst


@pytest.fixture
def run(capfd, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(line, status=0):
        capfd.readouterr()
        assert main(line.split()) == status
        return "".join(capfd.readouterr())

    return run


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def textured_cube(path):
    surface = scenes.glowing((0, 0, 0))
    scenes.plug(surface, "Emission Color", bpy.data.images.load(str(path)))
    return scenes.add("cube", surface, location=(-3, 0, 0))


@pytest.fixture
def project(tmp_path, scene):
    save_faces(tmp_path, landscape(8), pattern="six_{}.png")
    save_faces(tmp_path / "later", landscape(8), pattern="sky_{}.png")
    save_8bit(tmp_path / "sky.png", direction_panorama(8))
    (tmp_path / "link").symlink_to(tmp_path, target_is_directory=True)
    textured_cube(save_8bit(tmp_path / "wall.png", np.ones((2, 2, 3))))
    scenes.panorama_world(save_8bit(tmp_path / "world.png", direction_panorama(4)))
    bpy.ops.export_scene.gltf(filepath=str(tmp_path / "model.gltf"), export_format="GLTF_SEPARATE")
    for name in ("level.farm", "level"):
        bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / f"{name}.blend"))


@pytest.mark.parametrize(
    "line",
    [
        "convert sky.png -o . --name sky --layout equirect",
        "convert link/sky.png -o . --name sky --layout equirect",
        "convert six_px.png -o . --name six",
        "convert later -o later --name sky",
        "convert sky.png later -o later",
        "preview level.blend -o wall.png",
        "preview level.blend -o six_nz.png --sky six_px.png",
        "preview model.gltf -o wall.png",
        "bake level.blend -o . --name world --layout equirect --engine cycles",
        "bake level.blend -o . --name six --sky six_px.png --engine preview",
        "farm level.farm.blend -o . --name level",
    ],
)
def test_no_command_replaces_a_file_that_it_reads(project, run, tmp_path, line):
    before = contents(tmp_path)
    assert "would replace an input" in run(f"{line} --overwrite", status=1)
    assert all(path.read_bytes() == content for path, content in before.items())


def test_no_operator_replaces_the_sky_that_it_shows(project, tmp_path):
    bpy.context.scene.cubemap_studio.sky_path = str(tmp_path / "sky.png")
    with pytest.raises(RuntimeError, match="would replace an input"):
        bpy.ops.cubemap_studio.convert(folder=str(tmp_path), file_layout="EQUIRECT", overwrite=True)


def test_a_bake_that_is_shown_as_the_sky_can_be_baked_again(settings, tmp_path):
    panel = settings.bake
    panel.folder, panel.engine, panel.size, panel.show_result = str(tmp_path), "PREVIEW", 4, True
    for _ in range(2):
        assert bpy.ops.cubemap_studio.bake(overwrite=True) == {"FINISHED"}


class Stopped:
    """A Preview bake of four frames that was stopped after two."""

    def __init__(self, folder):
        self.folder, self.out = folder, folder / "out"
        self.texture = save_8bit(folder / "wall.png", np.ones((2, 2, 3)))
        self.cube = textured_cube(self.texture)
        self.library = folder / "library.blend"
        self.write_library(1)
        with bpy.data.libraries.load(str(self.library), link=True) as (_, linked):
            linked.materials = ["Linked"]
        scenes.add("cube", linked.materials[0], location=(3, 0, 0))
        self.faces = save_faces(folder / "sky", landscape(4))
        scene = bpy.context.scene
        scene.cubemap_studio.sky_path, scene.frame_end = str(self.faces[0]), 4
        panel = self.panel = scene.cubemap_studio.bake
        panel.folder, panel.engine, panel.size, panel.animation = str(self.out), "PREVIEW", 4, True
        bpy.ops.wm.save_as_mainfile(filepath=str(folder / "level.blend"))
        self.stop_after(2)

    def write_library(self, value):
        material = scenes.glowing((value, 0, 0))
        material.name = "Linked"
        bpy.data.libraries.write(str(self.folder / "part.blend"), {material})
        bpy.data.materials.remove(material)
        (self.folder / "part.blend").replace(self.library)

    def stop_after(self, count):
        job = baking.Bake(tasks_of_panel(self.panel, bpy.context))
        for _ in range(count):
            job.render()
            job.save()
        job.close()

    def go_on(self):
        job = baking.Bake(tasks_of_panel(self.panel, bpy.context)).run()
        assert len(list(self.out.iterdir())) == 24
        return len(job.saved), " ".join(job.notes)


CHANGES = {
    "another sky": lambda job: scenes.sky(job.folder, 0.5),
    "one face of the sky": lambda job: save_8bit(job.faces[4], np.zeros((4, 4, 3))),
    "a texture": lambda job: save_8bit(job.texture, np.zeros((2, 2, 3))),
    "a library": lambda job: job.write_library(2),
    "an unsaved move": lambda job: job.cube.location.__iadd__(job.cube.scale),
    "an unsaved vertex": lambda job: setattr(job.cube.data.vertices[3].co, "z", 7),
    "an unsaved node": lambda job: setattr(
        scenes.principled(job.cube.active_material).inputs["Alpha"], "default_value", 0.5
    ),
    "unsaved paint": lambda job: bpy.data.images["wall.png"].pixels.foreach_set(16 * [0.5]),
}


@pytest.mark.parametrize("change", CHANGES)
def test_a_stopped_bake_starts_afresh_if_anything_that_it_reads_has_changed(tmp_path, change):
    job = Stopped(tmp_path)
    CHANGES[change](job)
    baked, notes = job.go_on()
    assert baked == 4
    assert "Started afresh" in notes


def test_the_properties_of_an_add_on_that_comes_and_goes_count_while_it_is_there(scene):
    without = Fingerprints().of_block(scene)
    bpy.types.Scene.haze = bpy.props.FloatProperty()
    try:
        clear = Fingerprints().of_block(scene)
        scene.haze = 1
        assert Fingerprints().of_block(scene) != clear
        scene.property_unset("haze")
    finally:
        del bpy.types.Scene.haze
    assert Fingerprints().of_block(scene) == without


def test_a_stopped_bake_goes_on_after_looking_round_and_reopening(tmp_path):
    job = Stopped(tmp_path)
    bpy.ops.wm.revert_mainfile()
    bpy.context.scene.objects[0].select_set(True)
    job.panel = bpy.context.scene.cubemap_studio.bake
    assert job.go_on() == (2, "Resumed: 2 of 4 maps were finished")


def test_a_second_stop_does_not_make_the_old_maps_current(tmp_path):
    job = Stopped(tmp_path)
    CHANGES["a texture"](job)
    job.stop_after(1)
    assert job.go_on()[0] == 3


def test_a_map_that_was_written_since_the_stop_is_not_the_jobs_to_replace(tmp_path):
    job = Stopped(tmp_path)
    mine = job.out / "cubemap_0001_px.png"
    os.utime(mine, (mine.stat().st_mtime + 60,) * 2)
    with pytest.raises(RuntimeError, match=r"exists.*cubemap_0001"):
        bpy.ops.cubemap_studio.bake()


def test_a_journal_of_format_1_starts_its_job_afresh_and_says_so(tmp_path):
    job = Stopped(tmp_path)
    next(job.out.glob(".cubemap-unfinished-*")).unlink()
    finished = {"format": 1, "finished": ["cubemap_0001_px.png", "cubemap_0002_px.png"]}
    (job.out / ".cubemap-unfinished-a1fa763c99ed.json").write_text(json.dumps(finished))
    baked, notes = job.go_on()
    assert baked == 4
    assert "Started afresh" in notes


def test_a_bake_keeps_all_its_maps_from_other_writers_until_it_ends(settings, run, tmp_path):
    panel = settings.bake
    panel.folder, panel.engine, panel.size, panel.animation = str(tmp_path), "PREVIEW", 4, True
    save_8bit(tmp_path / "sky.png", direction_panorama(8))
    job = baking.Bake(tasks_of_panel(panel, bpy.context))
    line = "convert sky.png -o . --overwrite --name cubemap_0100"
    assert "Another bake or conversion" in run(line, status=1)
    run("convert sky.png -o . --name other")
    job.close()
    run(line)


def test_what_a_rewrite_leaves_behind_is_named_and_not_removed(tmp_path):
    def old_files(size, **options):
        output = output_of(tmp_path, overwrite=True, **options)
        warnings = export(Cubemap(landscape(size) * size / 16), output)
        return "".join(each for each in warnings if "Older files" in each)

    (tmp_path / "cubemap_specular_notes.png").touch()
    assert not old_files(16, prefilter=True, layout="equirect")
    assert not old_files(16, prefilter=True, layout="equirect")
    said = old_files(4, prefilter=True, layout="equirect")
    assert said.endswith(": cubemap_specular3.hdr, cubemap_specular4.hdr")
    assert (tmp_path / "cubemap_specular4.hdr").exists()
    assert "cubemap_sh.json" in old_files(4, layout="equirect", format="hdr")

    assert not old_files(16, name="sky", target="source", format="vtf")
    assert "sky_hdrft.vtf" in old_files(
        8, name="sky", target="source", format="vtf", encoding="srgb8"
    )
    assert worst(open_sky(tmp_path).cubemap.faces, landscape(8) / 2) < 0.01


@pytest.mark.parametrize(
    ("flags", "idle"),
    [
        ("--format dds --zstandard", "--zstandard"),
        ("--format ktx2 --zstandard --encoding rgb9e5", None),
        ("--format exr --dither", "--dither"),
        ("--format dds --encoding bc7 --dither", "--dither"),
        ("--format vtf --dither --encoding srgb8", None),
        ("--format vtf --encoding rgba32f", "--encoding"),
        ("--format png --encoding rgba16f", "--encoding"),
        ("--format env --encoding bc6h", "--encoding"),
        ("--format env --encoding bc6h --prefilter", None),
        ("--kit --prefilter", "--prefilter"),
        ("--rgbm unity", "--rgbm"),
        ("--alpha keep", "--alpha"),
    ],
)
def test_a_flag_of_convert_that_does_nothing_is_named(run, tmp_path, flags, idle):
    write_picture(tmp_path / "sky.hdr", direction_panorama(8), "hdr")
    said = run(f"convert sky.hdr -o out {flags}")
    assert said.count("has no effect") == bool(idle)
    assert idle is None or f"({idle}) has no effect" in said


@pytest.mark.parametrize(
    ("flags", "idle"),
    [
        ("--engine cycles --lighting solid", "--lighting"),
        ("--engine cycles --overlap 0.2", "--overlap"),
        ("--engine preview --color srgb --format exr", "--color"),
        ("--engine preview --color srgb --lighting solid", None),
    ],
)
def test_a_flag_of_bake_that_does_nothing_is_named(run, scene, tmp_path, flags, idle):
    scene.cycles.use_denoising = False
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "level.blend"))
    said = run(f"bake level.blend -o out --size 4 --samples 1 {flags}")
    assert said.count("has no effect") == bool(idle)
    assert idle is None or f"({idle}) has no effect" in said


def test_a_setting_that_does_nothing_stays_in_sight_and_is_named(settings, tmp_path):
    panel = settings.bake
    panel.folder, panel.engine, panel.size = str(tmp_path), "PREVIEW", 4
    assert "zstandard" not in panel.file_choices()
    panel.zstandard = True
    assert panel.file_choices()["zstandard"] is False
    panel.kit, panel.format = True, "DDS"
    said = " ".join(baking.Bake(tasks_of_panel(panel, bpy.context)).run().warnings)
    assert "(--zstandard) has no effect" in said
    assert "(--format) has no effect" in said
