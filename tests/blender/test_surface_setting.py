"""A Surface setting looks the same in the viewport and once it is written to the nodes."""

from itertools import product

import bpy
import numpy as np
import pytest

import scenes
from support import direction_faces, worst

SURFACES = "AUTO", "REFLECT", "REFRACT", "TRANSPARENT", "CUTOUT"
BLENDS = "ALPHA", "ADDITIVE", "PREMULTIPLIED"


def ramp(axis):
    values = np.broadcast_to(
        np.linspace(0.1, 0.9, 4).reshape((1, 4, 1) if axis else (4, 1, 1)), (4, 4, 4)
    )
    return scenes.image(values, is_data=True)


def with_alpha(kind):
    made = scenes.material(Base_Color=(0.8, 0.3, 0.1), Alpha=0.4 if kind == "even" else 1)
    if kind == "image":
        scenes.plug(made, "Alpha", ramp(0), "Alpha")
    elif kind == "noise":
        noise = made.node_tree.nodes.new("ShaderNodeTexNoise")
        made.node_tree.links.new(noise.outputs[0], scenes.principled(made).inputs["Alpha"])
    return made


@pytest.mark.parametrize("alpha", ["none", "even", "noise", "image"])
@pytest.mark.slow
def test_the_nodes_look_like_the_setting(tmp_path, settings, alpha):
    scenes.sky(tmp_path, direction_faces(8))
    settings.lighting, settings.show_shadows = "SCENE", False
    cases = [*product(SURFACES, (None, ramp(1)), BLENDS[:1])]
    cases += product(("AUTO", "TRANSPARENT"), [None], BLENDS[1:])
    materials = []
    for number, (surface, mask, blend) in enumerate(cases):
        materials.append(with_alpha(alpha))
        own = materials[-1].cubemap_studio
        own.surface, own.opacity_mask, own.blend = surface, mask, blend
        scenes.pane(materials[-1], (number - 6.5, 0, 0), size=1)
    for obj in bpy.context.scene.objects:
        obj.select_set(True)
    scenes.front_camera(14)
    by_setting = scenes.preview((14 * 8, 8))
    bpy.ops.cubemap_studio.surface_to_nodes()
    for each in materials:
        each.cubemap_studio.surface, each.cubemap_studio.opacity_mask = "AUTO", None
    by_nodes = scenes.preview((14 * 8, 8))
    pairs = zip(cases, np.split(by_setting, 14, 1), np.split(by_nodes, 14, 1), strict=True)
    assert [case for case, ours, theirs in pairs if worst(ours, theirs) > 0.02] == []


@pytest.mark.parametrize("shares_mesh", [False, True])
def test_mirror_changes_only_the_selection(shares_mesh):
    paint = scenes.material()
    chosen, also, other = (scenes.add("cube", paint) for _ in range(3))
    other.data = chosen.data if shares_mesh else other.data
    chosen.select_set(True)
    also.select_set(True)
    bpy.ops.cubemap_studio.apply_surface(surface="REFLECT")
    assert chosen.active_material == also.active_material
    assert chosen.active_material.cubemap_studio.surface == "REFLECT"
    assert (other.active_material, paint.cubemap_studio.surface) == (paint, "AUTO")


def test_the_outline_button_switches_the_selection_alone():
    chosen, other = scenes.add("cube"), scenes.add("cube")
    chosen.select_set(True)
    for expected in (True, False):
        bpy.ops.cubemap_studio.outline()
        assert (chosen.cubemap_studio.outline, other.cubemap_studio.outline) == (expected, False)
