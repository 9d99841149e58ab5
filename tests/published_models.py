"""Models beside Cycles: published_models.py PICTURE bare|floor|whole [--eevee] FILE_OR_FOLDER …"""

import sys
import tempfile
from pathlib import Path

import bpy
import numpy as np
from mathutils import Vector

import cubemap_studio
import scenes
from against_cycles import SAMPLES, SIZE, blocks, describe, eevee, save_sheet, timed
from cubemap_studio.scene.rendered import disabled_in_renders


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
    return scene


def corners():
    shown = (
        each
        for each in bpy.context.evaluated_depsgraph_get().object_instances
        if each.object.type == "MESH"
    )
    return np.array(
        [
            (each.matrix_world @ Vector(corner))[:]
            for each in shown
            for corner in each.object.bound_box
        ]
    )


def bounding_sphere():
    low, high = corners().min(axis=0), corners().max(axis=0)
    return Vector((low + high) / 2), float(np.linalg.norm(high - low)) / 2


def without_shadows_and_bounces(scene):
    """Every ray that leaves a surface sees the sky, but for those through glass."""
    settings = scene.cubemap_studio
    settings.show_shadows = settings.show_scene_reflections = False
    for obj in bpy.data.objects:
        if obj.type != "LIGHT":
            obj.visible_shadow = obj.visible_diffuse = obj.visible_glossy = False


def on_a_grey_floor(scene):
    centre, radius = bounding_sphere()
    height = corners()[:, 2].min()
    grey = scenes.material(Base_Color=(0.5, 0.5, 0.5), Roughness=1)
    scenes.add("plane", grey, size=12 * radius, location=(*centre.xy, height))


def compare(path, set_up, folder, with_eevee):
    """The errors on the model, as ratios of the means, with the seconds; and the pictures."""
    scene = opened(path)
    hidden, problems = disabled_in_renders(scene), {}
    inside = blocks(scenes.preview(SIZE, transparent=True, hidden=hidden))[..., 3] > 0.99
    set_up(scene)
    theirs = scenes.cycles(folder, SIZE, 128)
    samples = SAMPLES if scene.cubemap_studio.show_shadows else 16
    runs = [timed(lambda: scenes.preview(SIZE, samples, problems=problems, hidden=hidden))]
    runs += [timed(eevee, folder)] if with_eevee else []
    expected = blocks(theirs)[inside]
    results = [
        (abs(blocks(each)[inside] - expected).mean() / expected.mean(), took) for each, took in runs
    ]
    print(f"{path.name}: {describe(results)}", problems or "", flush=True)
    return [*(picture for picture, _ in runs), theirs]


def models_in(place):
    paths = sorted(Path(place).rglob("*")) or [Path(place)]
    return [path for path in paths if path.suffix in (".blend", ".glb", ".gltf")]


SET_UPS = {
    "bare": without_shadows_and_bounces,
    "floor": on_a_grey_floor,
    "whole": lambda scene: None,
}

if __name__ == "__main__":
    cubemap_studio.register()
    picture, set_up, *places = (each for each in sys.argv[1:] if each != "--eevee")
    models = [model for place in places for model in models_in(place)]
    with tempfile.TemporaryDirectory() as scratch:
        options = SET_UPS[set_up], Path(scratch), "--eevee" in sys.argv
        save_sheet(picture, [compare(model, *options) for model in models])
