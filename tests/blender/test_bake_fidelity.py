"""A bake shows what the viewport shows, without seams or stray settings, or says why not."""

import json

import bpy
import numpy as np
import pytest

import scenes
from cubemap_studio.bake.from_settings import tasks_of_panel
from cubemap_studio.bake.job import Bake
from cubemap_studio.cli.progress import Progress
from cubemap_studio.cubemap import Cubemap
from cubemap_studio.cubemap.containers import exr
from cubemap_studio.cubemap.filtering import overlap
from cubemap_studio.cubemap.filtering.bloom import with_bloom
from cubemap_studio.files.exporting.workers import IN_NUMPY
from support import cube_vectors, direction_faces, energy, landscape, unit, worst


@pytest.fixture
def panel(scene, settings, tmp_path):
    panel = settings.bake
    panel.folder, panel.format, panel.overwrite = str(tmp_path), "EXR", True
    panel.engine, panel.size, panel.samples = "CYCLES", 16, 16
    scene.cycles.use_denoising = False
    return panel


@pytest.fixture
def baked(panel, tmp_path):
    def baked():
        bpy.ops.cubemap_studio.bake()
        return scenes.load_float_faces(tmp_path)

    return baked


def warnings(panel):
    return " ".join(Bake(tasks_of_panel(panel, bpy.context)).run().warnings)


def test_as_in_viewport_gives_cycles_the_sky_and_an_instanced_mirror(
    panel, baked, scene, settings, tmp_path
):
    scenes.flat_world(0.05)
    scenes.sky(tmp_path, direction_faces(32))
    settings.enabled, settings.sky_strength = True, 2
    material, collection = scenes.material(), bpy.data.collections.new("Instanced")
    material.cubemap_studio.surface, material.cubemap_studio.tint = "REFLECT", (1, 0.5, 1)
    pane = scenes.pane(material, (0, 2, 0))
    collection.objects.link(pane)
    scene.collection.objects.unlink(pane)
    bpy.ops.object.collection_instance_add(collection="Instanced")
    assert baked().max() < 0.06
    assert "lacks the viewport's sky and surfaces" in warnings(panel)
    panel.as_shown, before = True, bpy.data.user_map()
    faces = baked()
    assert worst(faces[:5], 2 * direction_faces(16)[:5]) < 0.03
    mirrored = 2 * direction_faces(16)[4, 7:9, 7:9].mean(axis=(0, 1)) * (1, 0.5, 1)
    assert worst(faces[5, 7:9, 7:9].mean(axis=(0, 1)), mirrored) < 0.02
    assert bpy.data.user_map() == before
    assert scenes.principled(material).inputs["Metallic"].default_value == 0


@pytest.mark.parametrize("engine", ["CYCLES", "PREVIEW"])
@pytest.mark.parametrize("has_sky", [False, True])
def test_a_bake_shown_as_the_sky_never_feeds_the_next(
    panel, baked, settings, tmp_path, engine, has_sky
):
    scenes.flat_world(0.25)
    if has_sky:
        scenes.sky(tmp_path, 0.25)
        settings.sky_strength = 2
    panel.engine, panel.as_shown, panel.show_result = engine, True, True
    cube = scenes.add("cube", scenes.glowing((5, 0, 0)), location=(3, 0, 0))
    assert baked().max() > 4
    bpy.data.objects.remove(cube)
    assert worst(baked(), 0.5 if has_sky else 0.25) < 0.003


SURFACES = {
    "mirror": {"surface": "REFLECT", "tint": (1, 0.6, 0.2)},
    "glaze": {"surface": "REFLECT", "reflectivity": 0.5},
    "glass": {"surface": "REFRACT", "ior": 1.3, "depth_color": (0.5, 0.8, 1)},
    "pane": {"surface": "TRANSPARENT", "opacity": 0.3},
    "additive": {"surface": "TRANSPARENT", "blend": "ADDITIVE"},
}


@pytest.mark.parametrize("name", SURFACES)
def test_written_nodes_make_cycles_show_what_the_viewport_did(settings, tmp_path, name):
    scenes.sky(tmp_path, landscape(32))
    bpy.ops.cubemap_studio.use_as_world()
    settings.lighting, material = "SCENE", scenes.material(Base_Color=(0.1, 0.6, 0.1))
    is_flat = SURFACES[name]["surface"] == "TRANSPARENT"
    shape = scenes.pane(material) if is_flat else scenes.add("uv_sphere", material, smooth=True)
    shape.select_set(True)
    scenes.camera((0, -4, 0))
    for key, value in SURFACES[name].items():
        setattr(material.cubemap_studio, key, value)
    shown = scenes.preview(32, 16)
    assert abs(scenes.cycles(tmp_path, 32, 64) - shown).mean() > 0.02
    bpy.ops.cubemap_studio.surface_to_nodes()
    assert abs(scenes.cycles(tmp_path, 32, 64) - shown).mean() < 0.008
    assert abs(scenes.preview(32, 16) - shown).mean() < 0.008


def test_a_buttons_material_has_nodes_that_follow_the_buttons():
    ball = scenes.add("uv_sphere")
    ball.select_set(True)
    for surface, expected in (("REFLECT", (1, 0)), ("REFRACT", (0, 1)), ("AUTO", (0, 0))):
        bpy.ops.cubemap_studio.apply_surface(surface=surface)
        inputs = scenes.principled(ball.active_material).inputs
        assert (
            inputs["Metallic"].default_value,
            inputs["Transmission Weight"].default_value,
        ) == expected


@pytest.mark.slow
def test_the_denoiser_leaves_no_seams(panel, baked, scene):
    if not pytest.importorskip("_cycles").with_openimagedenoise:
        pytest.skip("this build has no denoiser")
    scenes.add(
        "uv_sphere", scenes.material(Base_Color=(0.6, 0.5, 0.4)), smooth=True, radius=4
    ).data.flip_normals()
    bpy.ops.object.light_add(type="POINT", location=(1, 2, 1))
    bpy.context.object.data.energy = 60
    scene.cycles.use_denoising, panel.size, panel.samples, panel.overlap = True, 64, 1, 0
    without = overlap.edge_step(baked())
    panel.overlap = 0.1
    assert overlap.edge_step(baked()) <= min(1, without / 2)
    assert "seam" not in warnings(panel)


def test_a_contour_along_an_edge_is_no_seam_but_a_disagreement_is():
    a, b = np.meshgrid(*2 * [(np.arange(40) + 0.5 - 20) / 16])
    is_beyond = np.maximum(abs(a), abs(b))[..., None] > 1
    wide = np.full((6, 40, 40, 3), 0.2, np.float32)
    wide[2] = np.where(is_beyond, 0.2, 0.8)  # A bright ceiling that ends where its face does.
    wide[[0, 1, 4, 5], :4] = 0.8
    assert overlap.edge_step(overlap.blended(wide, 4)) > overlap.VISIBLE_STEP
    assert overlap.seam_step(wide, overlap.blended(wide, 4)) < overlap.VISIBLE_STEP
    wide[0] *= 2
    assert overlap.seam_step(wide, overlap.blended(wide, 4)) > overlap.VISIBLE_STEP


def test_a_disagreement_that_fades_smoothly_is_no_seam():
    wide = np.full((6, 40, 40, 3), 0.2, np.float32)
    wide[0] *= 2
    assert overlap.seam_step(wide, overlap.blended(wide, 4)) < overlap.VISIBLE_STEP
    assert overlap.seam_step(wide, wide) > overlap.VISIBLE_STEP


def test_motion_blur_is_left_out(baked, scene):
    cube = scenes.add("cube", scenes.glowing((1, 1, 1)), location=(3, 0, 0))
    for frame, y in ((0, -8), (2, 8)):
        cube.location.y = y
        cube.keyframe_insert("location", frame=frame)
    scene.frame_set(1)
    sharp, scene.render.use_motion_blur = baked(), True
    assert np.array_equal(baked(), sharp)


@pytest.mark.parametrize("engine", ["CYCLES", "PREVIEW"])
def test_a_probes_clip_start_holds(panel, baked, tmp_path, engine):
    scenes.sky(tmp_path, 0)
    scenes.add("cube", scenes.glowing((1, 1, 1)), size=1)
    bpy.ops.cubemap_studio.add_probe()
    panel.origin, panel.engine = "OBJECT", engine
    assert baked().min() > 0.9
    bpy.context.object.data.clip_start = 1
    assert baked().max() < 0.01


def test_an_exr_is_not_tagged_as_data(baked, tmp_path):
    baked()
    tag = exr.attributes((tmp_path / "cubemap_px.exr").read_bytes()).get(b"colorInteropID")
    assert tag == (b"lin_rec709_scene" if bpy.app.version >= (5, 0, 0) else None)


@pytest.mark.slow
def test_a_preview_bake_of_an_untouched_file_has_its_world(panel, baked):
    scenes.direction_world()
    panel.engine = "PREVIEW"
    assert worst(baked(), direction_faces(16)) < 0.01


def test_missing_images_and_an_origin_under_the_floor_are_named(panel, scene, tmp_path):
    def lost(name):
        image = bpy.data.images.new(name, 1, 1)
        image.source, image.filepath = "FILE", str(tmp_path / name)
        return image

    scenes.plug(scenes.material(), "Base Color", lost("unused.png"))
    floor = scenes.add("plane", scenes.material(), size=20, location=(0, 0, -1))
    assert "missing" not in warnings(panel)
    assert "floor" not in warnings(panel)
    scenes.plug(floor.active_material, "Base Color", lost("tiles.png"))
    floor.location.z = 0.5
    assert "tiles.png" in warnings(panel)
    assert 'floor "Plane"' in warnings(panel)
    scenes.world_nodes()[0].nodes.new("ShaderNodeTexEnvironment").image = lost("dusk.hdr")
    assert "and 1 more" in warnings(panel)


def test_bloom_keeps_the_energy_and_is_round_across_a_corner():
    faces, directions = np.zeros((6, 48, 48, 3), np.float32), cube_vectors(48)
    faces[0, 1, 2] = 1000
    glowing = with_bloom(Cubemap(faces), 0.2, IN_NUMPY.filter_of).faces
    assert np.allclose(energy(glowing), energy(faces), rtol=2e-3)
    angles = np.degrees(np.arccos((directions @ unit(directions[0, 1, 2])).clip(-1, 1)))
    ring = abs(angles - 12) < 0.2
    assert ring.any(axis=(1, 2)).sum() == 3
    assert 0 < glowing[ring].max() < 1.25 * glowing[ring].min()


def test_a_probes_kit_says_where_it_stands(panel, tmp_path):
    bpy.ops.cubemap_studio.add_probe()
    probe = bpy.context.object
    probe.name, probe.location, probe.scale = 'Hall "1"', (1, 2, 3), (1, 2, 4)
    probe.data.influence_distance, probe.data.falloff = 1, 0.5
    panel.origin, panel.kit = "OBJECT", True
    for panel.target in ("THREEJS", "GODOT"):
        bpy.ops.cubemap_studio.bake()
    placed = json.loads((tmp_path / "cubemap_probe.json").read_text())
    expected = {
        "name": probe.name,
        "position": [1, 3, -2],
        "size": [2, 8, 4],
        "blend_distance": 0.5,
    }
    assert {key: placed[key] for key in expected} == expected
    assert "size = Vector3(2.1, 8.1, 4.1)" in (tmp_path / "cubemap_probe.tscn").read_text()


@pytest.mark.parametrize("engine", ["CYCLES", "EEVEE"])
def test_progress_follows_the_faces_and_samples_of_a_real_render(panel, baked, engine):
    statuses, panel.engine = [], engine
    bpy.app.handlers.render_stats.append(listener := lambda status, *_: statuses.append(status))
    try:
        baked()
    finally:
        bpy.app.handlers.render_stats.remove(listener)
    progress = Progress(iter(range(0, 10**6, 60)).__next__)
    lines = [*filter(None, map(progress.line_for, statuses))]
    assert lines[0].startswith("Face 1 of 6, sample")
    assert lines[-1] == "Face 6 of 6, sample 16 of 16, 100%, 0:00:00 left"
