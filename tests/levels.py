"""Small levels, built in code, and how far our pictures of them are from Cycles'."""

import bpy
import numpy as np
from mathutils import Matrix

import scenes

ROOM_COLORS = (0.8, 0.15, 0.1), (0.15, 0.6, 0.2), (0.1, 0.25, 0.8)


def matte(color):
    return scenes.material(Base_Color=np.broadcast_to(color, 3), Roughness=0.8)


def chrome(roughness=0):
    return scenes.material(Base_Color=(1, 1, 1), Metallic=1, Roughness=roughness)


def block(low, high, surface):
    made = scenes.add("cube", surface, size=1, location=np.add(low, high) / 2)
    made.data.transform(Matrix.Diagonal((*np.subtract(high, low), 1)))
    return made


def lamp(kind, location=(0, 0, 3), rotation=(0, 0, 0), **values):
    bpy.ops.object.light_add(type=kind, location=location, rotation=rotation)
    made = bpy.context.object
    made.select_set(False)
    for name, value in values.items():
        setattr(made.data, name, value)
    return made


def house(turn=0.0):
    """One room of 5 by 5 by 3 with a wide door towards -Y, in a yard."""
    plaster = matte((0.75, 0.72, 0.65))
    parts = [
        block((-2.7, 2.5, 0), (2.7, 2.7, 3), plaster),
        block((-2.7, -2.5, 0), (-2.5, 2.5, 3), matte((0.7, 0.25, 0.2))),
        block((2.5, -2.5, 0), (2.7, 2.5, 3), plaster),
        block((-2.7, -2.7, 0), (-1.2, -2.5, 3), plaster),
        block((1.2, -2.7, 0), (2.7, -2.5, 3), plaster),
        block((-1.2, -2.7, 2.4), (1.2, -2.5, 3), plaster),
        block((-3, -3, 3), (3, 3, 3.2), matte(0.4)),
        block((0.6, 0.8, 0), (2, 1.8, 0.8), matte((0.4, 0.25, 0.1))),
        scenes.add("uv_sphere", matte((0.2, 0.3, 0.7)), True, location=(-1, 1, 0.5), radius=0.5),
        block((3.5, -4.5, 0), (4.5, -3.5, 1), matte(0.6)),
    ]
    pivot = scenes.add("plane", matte((0.45, 0.45, 0.4)), size=30)
    pivot.rotation_euler.z = turn
    for each in parts:
        each.parent = pivot
    bpy.context.scene.cubemap_studio.lighting = "SCENE"
    return pivot


def yard():
    house()
    scenes.camera((8, -11, 6), (0, 0, 1), lens=35)


def room(turn=0.0):
    pivot = house(turn)
    scenes.camera((1.8, -2.1, 1.6), (-0.8, 2, 1), lens=18).parent = pivot


def three_rooms():
    """In a row along X over one glossy floor, each with a window, a lamp and a chrome ball."""
    block((-6.1, -2.1, -0.2), (6.1, 2.1, 0), scenes.material(Base_Color=3 * [0.25], Roughness=0.1))
    white = matte(0.78)
    block((-6.2, -2.2, 2.8), (6.2, 2.2, 3), white)
    for x, color in zip((-4, 0, 4), ROOM_COLORS, strict=True):
        paint = matte(color)
        block((x - 2, 2, 0), (x + 2, 2.2, 2.8), paint)
        for left, bottom, right, top in (
            (-2, 0, -0.6, 2.8),
            (0.6, 0, 2, 2.8),
            (-0.6, 0, 0.6, 1),
            (-0.6, 2.2, 0.6, 2.8),
        ):
            block((x + left, -2.2, bottom), (x + right, -2, top), paint)
        block((x + 0.2, 0.7, 0), (x + 1.2, 1.5, 0.7), matte((0.35, 0.2, 0.08)))
        scenes.add("uv_sphere", chrome(0.05), True, location=(x + 0.7, 1.1, 1.05), radius=0.35)
        lamp("POINT", (x, 0, 2.3), energy=60, shadow_soft_size=0.1)
    for x in (-6.1, 6.1):
        block((x - 0.1, -2, 0), (x + 0.1, 2, 2.8), white)
    for x in (-2, 2):
        for near, bottom, far in ((-2, 0, -0.6), (0.6, 0, 2), (-0.6, 2.1, 0.6)):
            block((x - 0.08, near, bottom), (x + 0.08, far, 2.8), white)
    scenes.camera((-5.7, -0.9, 1.6), (0, 0.6, 1), lens=20)
    bpy.context.scene.cubemap_studio.lighting = "SCENE"


def box_probe(location, half_sides, size="32"):
    bpy.ops.object.lightprobe_add(type="SPHERE", location=location)
    probe = bpy.context.object
    probe.select_set(False)
    probe.scale, probe.cubemap_studio.probe_size = half_sides, size
    probe.data.influence_type, probe.data.influence_distance, probe.data.falloff = "BOX", 1, 0
    probe.data.clip_start, probe.data.clip_end = 0.05, 100
    return probe


def distance(ours, theirs):
    """The mean difference over the mean, in blocks of 4 by 4 pixels that are clipped at 4."""
    ours, theirs = (
        each.clip(0, 4).reshape(len(each) // 4, 4, -1, 4, 3).mean(axis=(1, 3))
        for each in (ours, theirs)
    )
    return abs(ours - theirs).mean() / theirs.mean()


def in_cycles(folder, size, samples=128):
    """Under the forest, which is also our default sky, and with all of its bounces."""
    scenes.panorama_world(scenes.bundled("forest"))
    bpy.context.scene.cycles.diffuse_bounces = 12
    return scenes.cycles(folder, size, samples)
