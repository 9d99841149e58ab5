"""Baking a level with its scene, and reading what it ships."""

import json

import bpy

import scenes


def ship(folder, target="THREEJS", **choices):
    """Returns the JSON of the .glb file."""
    bake = bpy.context.scene.cubemap_studio.bake
    bpy.context.scene.cycles.use_denoising = False
    usual = {"name": "a", "with_scene": True, "lightmap": False, "size": 16, "samples": 4}
    for name, value in (usual | {"folder": str(folder), "target": target} | choices).items():
        setattr(bake, name, value)
    bpy.ops.cubemap_studio.bake()
    glb = (folder / "a_level.glb").read_bytes()
    return json.loads(glb[20 : 20 + int.from_bytes(glb[12:16], "little")])


def named(entries):
    return {entry["name"]: entry for entry in entries}


def read_back(folder):
    """Puts what Blender's importer makes of the file in the place of all but the camera."""
    camera = bpy.context.scene.camera
    bpy.data.batch_remove([obj for obj in bpy.data.objects if obj != camera])
    path = str(folder / "a_level.glb")
    bpy.ops.import_scene.gltf(filepath=path, export_import_convert_lighting_mode="COMPAT")
    bpy.context.scene.camera = camera


def distance_when_read_back(folder, size=48):
    """Returns the mean difference between Cycles' pictures of the scene and of its level."""
    ship(folder)
    before = scenes.cycles(folder, size, 16)
    read_back(folder)
    return abs(scenes.cycles(folder, size, 16) - before).clip(0, 1).mean()
