"""Shiny things under forest.exr, ours beside Cycles'. Run it for the figures and the picture."""

import sys
import tempfile
from pathlib import Path

import bpy
import numpy as np

import cubemap_studio
import scenes
from support import save_8bit

SIZE, BLOCK, CLIP = 160, 4, 4
SURFACES = {
    "mirror": {"Metallic": 1, "Roughness": 0},
    "rough": {"Metallic": 1, "Roughness": 0.4},
    "glass": {"Transmission_Weight": 1, "Roughness": 0, "IOR": 1.52},
}
SHAPES = {
    "ball": ("uv_sphere", True, {"segments": 96, "ring_count": 48}),
    "monkey": ("monkey", True, {"size": 1.7, "rotation": (0, 0, 0.4)}),
    "cube": ("cube", False, {"size": 1.3, "rotation": (0.5, 0, 0.6)}),
}


def compare(shape, surface, folder, samples=256):
    """The mean relative error inside the object, and both pictures."""
    bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
    kind, smooth, options = SHAPES[shape]
    obj = scenes.add(kind, scenes.glowing((1, 1, 1)), smooth, **options)
    if shape == "monkey":
        obj.modifiers.new("Smooth", "SUBSURF").levels = 2
    scenes.camera((0, -3.8, 0.6))
    settings = bpy.context.scene.cubemap_studio
    settings.sky_bundled, settings.sky_strength = "FOREST", 0
    inside = blocks(scenes.preview(SIZE, samples=4)).min(axis=2) > 0.999
    settings.sky_strength = 1
    obj.data.materials[0] = scenes.material(Base_Color=(1, 1, 1), **SURFACES[surface])
    scenes.panorama_world(scenes.bundled("forest"))
    ours, theirs = scenes.preview(SIZE, samples=16), scenes.cycles(folder, SIZE, samples)
    actual, expected = (blocks(picture.clip(0, CLIP))[inside] for picture in (ours, theirs))
    # The stricter of the two ways to read "mean relative error".
    error = max(
        abs(actual - expected).mean() / expected.mean(), (abs(actual / expected - 1)).mean()
    )
    return error, ours, theirs


def blocks(picture):
    return picture.reshape(SIZE // BLOCK, BLOCK, SIZE // BLOCK, BLOCK, 3).mean(axis=(1, 3))


if __name__ == "__main__":
    cubemap_studio.register()
    rows = []
    with tempfile.TemporaryDirectory() as scratch:
        for shape in SHAPES:
            results = [compare(shape, surface, Path(scratch)) for surface in SURFACES]
            print(shape, *(f"{s} {r[0]:.1%}" for s, r in zip(SURFACES, results, strict=True)))
            rows.append(np.hstack([picture for _, *pair in results for picture in pair]))
    sheet = np.vstack(rows).clip(0)
    save_8bit(sys.argv[1], 1.4 * sheet / (1 + sheet))
