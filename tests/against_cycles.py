"""Scenes under forest.exr beside Cycles: against_cycles.py PICTURE [--eevee] [CASE …]"""

import sys
import tempfile
import time
from functools import partial
from itertools import product
from pathlib import Path

import bpy
import numpy as np

import cubemap_studio
import scenes
from support import save_8bit

SIZE, BLOCK, CLIP = 160, 4, 4
SAMPLES, CYCLES_SAMPLES = 64, 256
SURFACES = {
    "mirror": {"Metallic": 1, "Roughness": 0},
    "rough": {"Metallic": 1, "Roughness": 0.4},
    "glass": {"Transmission_Weight": 1, "Roughness": 0, "IOR": 1.52},
    "diamond": {"Transmission_Weight": 1, "Roughness": 0, "IOR": 2.42},
}
SHAPES = {
    "ball": ("uv_sphere", True, {"segments": 96, "ring_count": 48}),
    "monkey": ("monkey", True, {"size": 1.7, "rotation": (0, 0, 0.4)}),
    "cube": ("cube", False, {"size": 1.3, "rotation": (0.5, 0, 0.6)}),
}


def shape(name):
    if name == "diamond":
        return brilliant()
    kind, smooth, options = SHAPES[name]
    obj = scenes.add(kind, None, smooth, **options)
    if name == "monkey":
        obj.modifiers.new("Smooth", "SUBSURF").levels = 2
    return obj


def brilliant():
    """The hull of a table, a ring of stars, a girdle, a ring below it, and the culet."""
    rings = (
        (0.56, 0.3, 0),
        (0.74, 0.2, 0.5),
        (1, 0, 0),
        (1, 0, 0.5),
        (0.22, -0.69, 0.5),
        (0, -0.86, 0),
    )
    import bmesh  # The wheel has it only after bpy.

    built = bmesh.new()
    for (radius, height, phase), step in product(rings, range(8)):
        angle = (step + phase) * np.pi / 4
        built.verts.new((radius * np.cos(angle), radius * np.sin(angle), height + 0.2))
    bmesh.ops.remove_doubles(built, verts=built.verts, dist=1e-5)
    bmesh.ops.convex_hull(built, input=built.verts)
    obj = scenes.add("plane", rotation=(0.8, 0, 0.2))
    built.to_mesh(obj.data)
    return obj


def lone(name, surface):
    obj = shape(name)
    obj.data.materials.append(scenes.glowing((1, 1, 1)))
    scenes.camera((0, -3.8, 0.6))
    inside = coverage()
    obj.data.materials[0] = scenes.material(Base_Color=(1, 1, 1), **SURFACES[surface])
    return inside


def mirror_floor():
    """Judged where the floor shows the box. Cycles gets nodes that are like the Mirror button."""
    box = scenes.add(
        "cube", scenes.material(Base_Color=(0.8, 0.05, 0.05)), size=1, location=(0, 0, -0.5)
    )
    scenes.camera((2, -3.5, 1.4))
    mirrored = coverage()
    box.location.z = 0.5
    inside = mirrored & ~coverage(0.001)
    floor = scenes.add(
        "plane", scenes.material(Base_Color=(1, 1, 1), **SURFACES["mirror"]), size=12
    )
    floor.select_set(True)
    bpy.ops.cubemap_studio.apply_surface(surface="REFLECT")
    bpy.context.scene.cubemap_studio.lighting = "SCENE"
    return inside


def shadow():
    """Judged on the floor, where the monkey takes a quarter of the light or more."""
    monkey = shape("monkey")
    monkey.location.z = 0.8
    monkey.data.materials.append(scenes.material(Roughness=1))
    scenes.camera((1.5, -4.5, 2.5), (0, 0, 0.4))
    beside = ~coverage(0.001)
    scenes.add("plane", scenes.material(Roughness=1), size=20)
    bpy.context.scene.cubemap_studio.lighting = "SCENE"
    bpy.context.scene.cubemap_studio.show_shadows = False
    unshadowed = blocks(scenes.preview(SIZE)).mean(axis=2)
    bpy.context.scene.cubemap_studio.show_shadows = True
    return lambda theirs: beside & (theirs.mean(axis=2) < 0.75 * unshadowed)


CASES = {
    **{
        f"{name} {surface}": partial(lone, name, surface)
        for name in SHAPES
        for surface in ("mirror", "rough", "glass")
    },
    "diamond": partial(lone, "diamond", "diamond"),
    "mirror floor": mirror_floor,
    "shadow": shadow,
}


def coverage(least=0.999):
    return blocks(scenes.preview(SIZE, transparent=True))[..., 3] > least


def blocks(picture):
    return (
        picture.clip(0, CLIP)
        .reshape(SIZE // BLOCK, BLOCK, SIZE // BLOCK, BLOCK, -1)
        .mean(axis=(1, 3))
    )


def error_of(picture, theirs, inside):
    """The stricter of the two ways to read "mean relative error"."""
    actual, expected = blocks(picture)[inside], blocks(theirs)[inside]
    return max(abs(actual - expected).mean() / expected.mean(), abs(actual / expected - 1).mean())


def eevee(folder, with_probes=False):
    """Renders as its users would: with ray tracing, refracting glass, and perhaps probes."""
    scene = bpy.context.scene
    scene.render.engine = "BLENDER_EEVEE" if bpy.app.version >= (5, 0) else "BLENDER_EEVEE_NEXT"
    scene.eevee.use_raytracing, scene.eevee.taa_render_samples = True, SAMPLES
    for material in bpy.data.materials:
        bsdf = material.node_tree and material.node_tree.nodes.get("Principled BSDF")
        if bsdf and bsdf.inputs["Transmission Weight"].default_value:
            material.use_raytrace_refraction = True
    for obj in mirrors() if with_probes else ():
        add_eevee_probe(obj)
    return scenes.rendered(folder, SIZE)


def mirrors():
    return [obj for obj in bpy.context.scene.objects if obj.type == "MESH" and is_mirror(obj)]


def is_mirror(obj):
    nodes = getattr(obj.active_material, "node_tree", None)
    bsdf = nodes and nodes.nodes.get("Principled BSDF")
    return bool(bsdf and bsdf.inputs["Metallic"].default_value)


def add_eevee_probe(mirror):
    """A plane probe just above a floor, and a sphere probe in any other mirror."""
    is_floor = mirror.dimensions.z == 0
    bpy.ops.object.lightprobe_add(type="PLANE" if is_floor else "SPHERE", location=mirror.location)
    probe = bpy.context.object
    if is_floor:
        probe.location.z += 0.002
        probe.scale = (*mirror.dimensions.xy / 2, 1)
    else:
        probe.data.influence_distance = max(mirror.dimensions)
        mirror.hide_probe_sphere = True


def timed(draw, *arguments):
    start = time.perf_counter()
    return draw(*arguments), time.perf_counter() - start


def compare(case, folder, with_eevee=False):
    """Our error and seconds, perhaps EEVEE's too, and the pictures with Cycles' last."""
    bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
    inside = CASES[case]()
    scenes.panorama_world(scenes.bundled("forest"))
    theirs = scenes.cycles(folder, SIZE, CYCLES_SAMPLES)
    inside = inside(blocks(theirs)) if callable(inside) else inside
    runs = [timed(scenes.preview, SIZE, SAMPLES)]
    if with_eevee:  # Probes help some of its mirrors and blur others, so the better picture counts.
        tries = [timed(eevee, folder, each) for each in sorted({False, bool(mirrors())})]
        runs.append(min(tries, key=lambda run: error_of(run[0], theirs, inside)))
    results = [(error_of(picture, theirs, inside), seconds) for picture, seconds in runs]
    return results, [*(picture for picture, _ in runs), theirs]


def save_sheet(path, columns):
    sheet = np.hstack([np.vstack(pictures) for pictures in columns]).clip(0)
    save_8bit(path, 1.4 * sheet / (1 + sheet))


def describe(results):
    return "  ".join(f"{error:.1%} in {seconds:.1f} s" for error, seconds in results)


if __name__ == "__main__":
    cubemap_studio.register()
    columns = []
    with tempfile.TemporaryDirectory() as scratch:
        for case in [each for each in sys.argv[2:] if each in CASES] or CASES:
            results, pictures = compare(case, Path(scratch), "--eevee" in sys.argv)
            print(f"{case}: {describe(results)}", flush=True)
            columns.append(pictures)
    save_sheet(sys.argv[1], columns)
