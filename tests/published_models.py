"""Published models beside Cycles. Run it with a folder of them for the figures and a picture."""

import sys
import tempfile
from pathlib import Path

import bpy
import numpy as np
from mathutils import Vector

import cubemap_studio
import scenes
from cubemap_studio.drawing.offscreen.render import hidden_from_renders
from support import save_8bit

SIZE, BLOCK, CLIP = 160, 4, 4


def opened(path):
    """Under forest.exr, seen from its own camera or else framed from the front."""
    if path.suffix == ".blend":
        bpy.ops.wm.open_mainfile(filepath=str(path), load_ui=False, use_scripts=False)
    else:
        bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
        bpy.ops.import_scene.gltf(filepath=str(path))
    scene = bpy.context.scene
    if not scene.camera:
        centre, radius = bounding_sphere()
        scenes.camera(centre + radius * Vector((0.5, -2.6, 0.6)), centre, clip_end=100 * radius)
    render = scene.render
    render.resolution_percentage, render.film_transparent, render.use_compositing = (
        100,
        False,
        False,
    )
    scene.cycles.film_exposure, scene.cycles.filter_width, scene.cycles.sample_clamp_direct = (
        1,
        1.5,
        0,
    )
    scene.cubemap_studio.lighting = "SCENE"
    scenes.panorama_world(scenes.bundled("forest"))
    bpy.context.preferences.system.anisotropic_filter = "FILTER_0"  # llvmpipe's is a wide blur.
    return scene


def bounding_sphere():
    shown = (
        each
        for each in bpy.context.evaluated_depsgraph_get().object_instances
        if each.object.type == "MESH"
    )
    points = np.array(
        [
            (each.matrix_world @ Vector(corner))[:]
            for each in shown
            for corner in each.object.bound_box
        ]
    )
    low, high = points.min(axis=0), points.max(axis=0)
    return Vector((low + high) / 2), float(np.linalg.norm(high - low)) / 2


def without_shadows_and_bounces(scene):
    """Every ray that leaves a surface sees the sky, but for those through glass."""
    settings = scene.cubemap_studio
    settings.show_shadows = settings.show_scene_reflections = False
    for obj in bpy.data.objects:
        if obj.type != "LIGHT":
            obj.visible_shadow = obj.visible_diffuse = obj.visible_glossy = False


def blocks(picture):
    return (
        picture.clip(0, CLIP)
        .reshape(SIZE // BLOCK, BLOCK, SIZE // BLOCK, BLOCK, -1)
        .mean(axis=(1, 3))
    )


def compare(folder, samples=16):
    """The error on the model, as the ratio of the means; our problems; and both pictures."""
    problems, hidden = {}, hidden_from_renders(bpy.context.scene)
    ours = scenes.preview(SIZE, samples, problems=problems, hidden=hidden)
    inside = blocks(scenes.preview(SIZE, transparent=True, hidden=hidden)[..., 3:])[..., 0] > 0.99
    theirs = scenes.cycles(folder, SIZE, 64)
    actual, expected = blocks(ours)[inside], blocks(theirs)[inside]
    return abs(actual - expected).mean() / expected.mean(), problems, ours, theirs


def models_in(folder):
    return sorted(
        path for path in Path(folder).rglob("*") if path.suffix in (".blend", ".glb", ".gltf")
    )


if __name__ == "__main__":
    cubemap_studio.register()
    pairs = []
    with tempfile.TemporaryDirectory() as scratch:
        for model in models_in(sys.argv[1]):
            without_shadows_and_bounces(opened(model))
            error, problems, *pictures = compare(Path(scratch))
            print(f"{model.name}: {error:.1%}", problems)
            pairs.append(np.vstack(pictures))
    sheet = np.hstack(pairs).clip(0)
    save_8bit(sys.argv[2], 1.4 * sheet / (1 + sheet))
