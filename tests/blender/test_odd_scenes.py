import errno
from pathlib import Path

import bpy
import numpy as np
import pytest

import scenes
from cubemap_studio.cubemap import Cubemap, CubemapError
from support import export, landscape, output_of, worst

RED = (1, 0, 0)


@pytest.fixture(autouse=True)
def backdrop(tmp_path):
    scenes.sky(tmp_path, 0.5)
    scenes.front_camera()


@pytest.mark.parametrize("order", ["OBJECT", "TRIANGLE", "EXACT"])
@pytest.mark.parametrize("surface", ["REFLECT", "REFRACT", "TRANSPARENT"])
@pytest.mark.slow
def test_broken_geometry_spoils_nothing_else(settings, order, surface):
    settings.transparency, material = order, scenes.material()
    material.cubemap_studio.surface = surface
    scenes.add("cube", material).scale = (0, 0, 0)
    scenes.add("cube", material, location=(1, 0, 1), size=1).scale.y = 0
    scenes.add("cube", material, location=(-1, 0, 1), size=1).data.vertices[0].co.x = np.nan
    scenes.add("cube", material).data.clear_geometry()
    for obj in bpy.context.scene.objects:
        obj.cubemap_studio.outline, obj.cubemap_studio.environment = True, "SCENE"
        obj.cubemap_studio.probe_size = "32"
    picture = scenes.preview()
    assert np.isfinite(picture).all()
    assert worst(picture[50:], 0.5) < 0.001


def test_nan_in_a_sky_stays_in_its_texel(tmp_path, settings):
    faces = np.full((6, 16, 16, 3), 0.5)
    faces[5, 8, 8], faces[4, 8, 8] = np.nan, -np.inf
    scenes.sky(tmp_path, faces)
    settings.sky_blur = 1
    assert worst(scenes.preview(), 0.5) < 0.01


def test_a_missing_image_is_magenta_as_in_cycles_and_is_named():
    surface, picture = scenes.glowing(RED), bpy.data.images.new("Lost", 1, 1)
    picture.source, picture.filepath = "FILE", "/none/lost.png"
    scenes.plug(surface, "Emission Color", picture)
    scenes.pane(surface)
    problems = {}
    assert worst(scenes.preview(problems=problems)[32, 32], (1, 0, 1)) < 0.001
    assert "Lost" in str(problems)


def test_linked_and_overridden_objects(tmp_path, settings):
    pane = scenes.pane(scenes.glowing(RED, 0.5))
    bpy.data.libraries.write(str(tmp_path / "library.blend"), {pane})
    bpy.data.objects.remove(pane)
    with bpy.data.libraries.load(str(tmp_path / "library.blend"), link=True) as (there, here):
        here.objects = there.objects
    (linked,) = here.objects
    override = linked.override_create()
    for obj in (linked, override):
        bpy.context.collection.objects.link(obj)
    override.cubemap_studio.outline, override.cubemap_studio.outline_color = True, (1, 0.5, 0.05)
    picture = scenes.preview()
    assert worst(picture[32, [32, 49]], [(0.875, 0.125, 0.125), (1, 0.5, 0.05)]) < 0.002
    bpy.context.view_layer.objects.active = linked
    bake = settings.bake
    bake.origin, bake.engine, bake.size, bake.folder = "OBJECT", "PREVIEW", 4, str(tmp_path)
    assert bpy.ops.cubemap_studio.bake() == {"FINISHED"}


def test_a_full_disk_leaves_the_old_files(tmp_path, monkeypatch):
    output = output_of(tmp_path / "out", format="ktx2", prefilter=True, overwrite=True)
    export(Cubemap(landscape(4)), output)
    before = {path: path.read_bytes() for path in output.folder.iterdir()}

    def no_room(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(Path, "write_text", no_room)  # The last file of the set.
    with pytest.raises(CubemapError, match=r"No space left.*cubemap\.ktx2"):
        export(Cubemap(landscape(4, seed=1)), output)
    assert {path: path.read_bytes() for path in output.folder.iterdir()} == before
