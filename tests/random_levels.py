"""Small scenes of the kinds that glTF does not hold as they are."""

import bpy
import levels
import numpy as np
from mathutils import Matrix

import scenes
from node_graphs import Graph


def _picture(g, vector=None, **options):
    image = bpy.data.images.new("Picture", 64, 64)
    angles = np.indices((64, 64)).T @ [(1, 0, 2), (2, 1, -1)] * np.pi / 32
    image.pixels = np.insert(0.5 + 0.45 * np.sin(angles), 3, 1, axis=2).ravel()
    image.pack()
    return g("TexImage", vector, image=image, **options)


def _colored(color_of):
    return lambda g: g("BsdfPrincipled", color_of(g))


def _uv(g, **mapping):
    return g("Mapping", g("TexCoord", out="UV"), **mapping)


SHADERS = {
    "noise": _colored(lambda g: g("TexNoise", Scale=2, out="Color")),
    "world place": _colored(lambda g: g.wave(1)),
    "image": _colored(_picture),
    "turned image": _colored(lambda g: _picture(g, _uv(g, Rotation=(0, 0, 1), Scale=(2, 3, 1)))),
    "recoloured image": _colored(lambda g: g("HueSaturation", Hue=0.1, Color=_picture(g))),
    "box projection": _colored(
        lambda g: _picture(g, g("TexCoord", out="Object"), projection="BOX")
    ),
    "paint": _colored(lambda g: g("VertexColor")),
    "paint in a mix": _colored(lambda g: g("MixRGB", 0.5, g("VertexColor"), (0, 0, 1))),
    "random": _colored(lambda g: g("ValToRGB", g("ObjectInfo", out="Random"))),
    "random image": _colored(
        lambda g: g("MixRGB", 1, _picture(g), g("ObjectInfo", out="Random"), blend_type="MULTIPLY")
    ),
    "blackbody": lambda g: g("Emission", g("Blackbody", 2000), 1.5),
    "glowing pattern": lambda g: g("Emission", g("TexChecker", Scale=2), 3),
    "half clear": lambda g: g("MixShader", 0.4, g("BsdfTransparent"), g("BsdfDiffuse", (1, 0, 0))),
    "holes": lambda g: g(
        "MixShader", g("TexChecker", Scale=2, out=1), g("BsdfTransparent"), g("BsdfDiffuse")
    ),
    "adding": lambda g: g("AddShader", g("BsdfTransparent"), g("Emission", (0, 0.3, 0))),
    "bump": lambda g: g(
        "BsdfDiffuse", Normal=g("Bump", Distance=0.5, Height=g("TexNoise", Scale=2, Detail=0))
    ),
    "rough metal": lambda g: g("BsdfPrincipled", Metallic=1, Roughness=_picture(g)),
}


def stage():
    scenes.flat_world(0.3)
    levels.lamp("SUN", rotation=(0.9, 0.4, 0), energy=2)
    scenes.camera((0, -6, 2), lens=40)


def painted(kind, shader, **place):
    g = Graph()
    obj = scenes.add(kind, g.show(SHADERS[shader](g)), kind == "uv_sphere", **place)
    colors = obj.data.color_attributes.new("Paint", "FLOAT_COLOR", "POINT")
    places = np.array([(*vertex.co, 1) for vertex in obj.data.vertices])
    colors.data.foreach_set("color", (0.5 + 0.4 * places).ravel())
    return obj


def random_level(seed):
    random, made = np.random.default_rng(seed), []
    stage()
    for x in (-2, 0, 2):
        kind, shader = random.choice(["cube", "uv_sphere", "cone"]), random.choice(list(SHADERS))
        made.append(obj := painted(kind, shader, location=(x, 0, 0), rotation=random.random(3)))
        obj.scale = random.uniform(0.5, 0.9, 3) * random.choice([1, -1], 3)
    twin = made[0].copy()
    bpy.context.scene.collection.objects.link(twin)
    twin.parent, twin.location = made[1], (0, 0, 2)
    twin.matrix_parent_inverse = Matrix.Rotation(random.random(), 4, "Y")
    modifier = made[2].modifiers.new("Smooth", "SUBSURF")
    modifier.levels, modifier.render_levels = 0, 2


def rigged():
    """Returns a bone that moves a cube with a shape key, and has an action that nothing uses."""
    bpy.ops.object.armature_add()
    rig, arm = bpy.context.object, scenes.add("cube", levels.matte((0.8, 0.1, 0.1)), size=1)
    arm.name, arm.parent = "Arm", rig
    arm.vertex_groups.new(name="Bone").add(range(8), 1, "REPLACE")
    arm.shape_key_add(name="Basis")
    wide = arm.shape_key_add(name="Wide")
    wide.data.foreach_set("co", np.ravel([point.co * 2 for point in wide.data]))
    wide.value = 0.5
    arm.modifiers.new("Smooth", "SUBSURF")
    arm.modifiers.new("Rig", "ARMATURE").object = rig
    bone = rig.pose.bones[0]
    for frame in (1, 5):
        bone.location.x = (frame - 1) / 2
        bone.keyframe_insert("location", frame=frame)
    rig.animation_data.action.name = "Slide"
    rig.animation_data.action.copy().use_fake_user = True
    bpy.context.scene.frame_set(3)
    return bone
