import re

import bpy
import numpy as np
import pytest

import scenes
from cubemap_studio import cli
from cubemap_studio.bake import job as baking
from cubemap_studio.bake.from_settings import tasks_of_panel
from cubemap_studio.cubemap import CubemapError


@pytest.fixture
def panel(scene, settings, tmp_path):
    scenes.flat_world(0)
    panel = settings.bake
    panel.folder, panel.format, panel.origin = str(tmp_path), "EXR", "PROBES"
    panel.engine, panel.size, panel.samples, scene.cycles.use_denoising = "CYCLES", 8, 1, False
    return panel


def probe(name, location=(0, 0, 0)):
    bpy.ops.cubemap_studio.add_probe()
    made = bpy.context.object
    made.name, made.location = name, location
    return made


def maps_in(folder):
    return sorted(path.name.removesuffix("_px.exr") for path in folder.glob("*_px.exr"))


def test_each_probe_has_its_own_size_exclusions_and_lock(panel, scene, tmp_path):
    small, blind, locked = probe("small"), probe("blind"), probe("locked")
    props = bpy.data.collections.new("Props")
    props.objects.link(scenes.add("cube", scenes.glowing((1, 1, 1)), location=(-2, 0, 0)))
    small.cubemap_studio.bake_size, blind.cubemap_studio.bake_exclude = 4, props
    locked.cubemap_studio.bake_lock = True
    bpy.ops.cubemap_studio.bake()
    assert maps_in(tmp_path) == ["cubemap_blind", "cubemap_small"]
    assert len(list(tmp_path.iterdir())) == 2 * (6 + 1)  # The faces, and each probe's state.
    seen, unseen = (scenes.load_float(tmp_path / f"cubemap_{n}_px.exr") for n in ("small", "blind"))
    assert (seen.shape, seen[2, 2, 0], unseen.shape, unseen.max()) == ((4, 4, 3), 1, (8, 8, 3), 0)
    assert small.cubemap_studio.baked_file.endswith("cubemap_small_px.exr")


def test_selected_probes_are_named_after_the_file(panel, tmp_path):
    probe("other"), probe("chosen")
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "cellar.blend"))
    panel.origin = "SELECTED"
    bpy.ops.cubemap_studio.bake()
    assert maps_in(tmp_path) == ["cellar_chosen"]


@pytest.mark.parametrize("names", [("Hall", "hall"), ("a/b", "a:b")])
def test_like_names_are_refused_even_when_overwriting(panel, tmp_path, names):
    probe(names[0]), probe(names[1])
    with pytest.raises(RuntimeError, match="Rename"):
        bpy.ops.cubemap_studio.bake(overwrite=True)
    assert not list(tmp_path.iterdir())


def test_a_moving_probe_is_followed(panel, scene, tmp_path):
    scenes.add("cube", scenes.glowing((1, 1, 1)))
    moving = probe("p")
    for frame, x in ((1, 3), (2, -3)):
        moving.location.x = x
        moving.keyframe_insert("location", frame=frame)
    panel.animation, scene.frame_end, scene.frame_current = True, 2, 7
    bpy.ops.cubemap_studio.bake()
    for frame in (0, 1):
        faces = scenes.load_float_faces(tmp_path, f"cubemap_p_000{frame + 1}_{{}}.exr")
        assert faces[:, 4, 4, 0].tolist() == np.eye(6)[frame].tolist()
    assert scene.frame_current == 7


@pytest.mark.parametrize("overwrite", [False, True])
def test_a_stopped_job_goes_on_where_it_was(panel, tmp_path, overwrite):
    panel.overwrite, progress = overwrite, []
    for name in "abc":
        probe(name)

    def stop_at_the_third(line):
        progress.append(line)
        if len(progress) == 3:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        baking.Bake(tasks_of_panel(panel, bpy.context)).run(stop_at_the_third)
    assert re.fullmatch(r"Baking map 3 of 3, 0:00:\d\d left", progress[-1])
    job = baking.Bake(tasks_of_panel(panel, bpy.context)).run()
    assert [each.output.name for each in job.saved] == ["cubemap_c"]
    assert len(list(tmp_path.iterdir())) == 3 * (6 + 1)
    panel.overwrite = True
    job = baking.Bake(tasks_of_panel(panel, bpy.context)).run()
    assert len(job.saved) == 3
    assert job.notes[0].startswith("Replaced 18 files")


@pytest.mark.parametrize("deleted", ["a", "b"])
def test_a_probe_that_is_deleted_during_the_bake(panel, tmp_path, deleted):
    """Once its own map is rendered it is not missed; before that, the bake stops at its turn."""
    probes = {name: probe(name) for name in "ab"}
    job = baking.Bake(tasks_of_panel(panel, bpy.context))
    job.render()
    bpy.data.objects.remove(probes[deleted])
    job.save()
    if deleted == "b":
        with pytest.raises(CubemapError, match=r"was deleted.*cubemap_b_px"):
            job.render()
    else:
        job.render()
        job.save()
    job.close()
    assert maps_in(tmp_path) == ["cubemap_a", "cubemap_b"][: 1 if deleted == "b" else 2]
    assert (bpy.data.scenes.keys(), len(bpy.data.objects)) == (["Scene"], 1)


def test_a_probe_in_an_excluded_collection_is_baked_from_where_it_stands(panel, scene, tmp_path):
    scenes.add("cube", scenes.glowing((1, 1, 1)), location=(8, 0, 0))
    made, helpers = probe("hall", (10, 0, 0)), bpy.data.collections.new("Helpers")
    scene.collection.children.link(helpers)
    helpers.objects.link(made)
    scene.collection.objects.unlink(made)
    bpy.context.view_layer.layer_collection.children["Helpers"].exclude = True
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "level.blend"))
    arguments = (
        f"bake {tmp_path}/level.blend -o {tmp_path} --probe hall --engine cycles --samples 1"
    )
    assert cli.main([*arguments.split(), "--format", "exr"]) == 0
    assert scenes.load_float(tmp_path / "hall_px.exr")[4, 4, 0] == 1


def test_probes_that_were_finished_before_a_failure_know_their_bakes(panel, tmp_path):
    first, second = probe("a"), probe("b")

    def block_the_second(*_):
        (tmp_path / "cubemap_b_px.exr").mkdir(exist_ok=True)

    bpy.app.handlers.render_post.append(block_the_second)
    try:
        with pytest.raises(RuntimeError, match="cubemap_b_px"):
            bpy.ops.cubemap_studio.bake()
    finally:
        bpy.app.handlers.render_post.remove(block_the_second)
    assert first.cubemap_studio.baked_file.endswith("cubemap_a_px.exr")
    assert not second.cubemap_studio.baked_file
