"""Toon shading beside EEVEE; anisotropy and fine bumps beside Cycles."""

import bpy
import levels
import pytest

import scenes
from cubemap_studio.bake.renderers.setup import EEVEE
from node_graphs import Graph


def toon(g):
    """Blue in the shade, and yellow in the light."""
    ramp = g("ValToRGB", g("ShaderToRGB", g("BsdfDiffuse", (1, 1, 1))))
    colors = ramp.node.color_ramp
    colors.interpolation, colors.elements[1].position = "CONSTANT", 0.4
    colors.elements[0].color, colors.elements[1].color = (0, 0, 0.5, 1), (1, 1, 0, 1)
    return g.show(g("Emission", ramp))


@pytest.mark.slow
def test_a_toon_ramp_has_the_light_and_the_shadows_of_eevee(scene, settings, tmp_path):
    scenes.sky(tmp_path, 0.1)
    scenes.flat_world(0.1)
    look = toon(Graph())
    scenes.add("uv_sphere", look, True, location=(0, 0, 1.2))
    scenes.add("plane", look, size=8)
    levels.lamp("SUN", rotation=(0.3, 0.8, 0), energy=3, angle=0.01)
    scenes.camera((0, -6, 4), (0, 0, 0.8))
    settings.lighting, scene.render.engine, scene.eevee.taa_render_samples = "SCENE", EEVEE, 4
    theirs, problems = scenes.rendered(tmp_path, 64), {}
    assert 0.05 < (theirs[..., 2] > 0.4).mean() < 0.5
    for samples in (1, 8):
        assert abs(scenes.preview(64, samples, problems) - theirs).mean() < 0.02
    assert not problems


def error_on_ball(folder, surface, samples=32):
    scenes.add("uv_sphere", surface, True, segments=64, ring_count=32)
    scenes.camera((0, -3.2, 1.5), lens=60)
    settings = bpy.context.scene.cubemap_studio
    settings.lighting, settings.show_shadows = "SCENE", False
    theirs, problems = levels.in_cycles(folder, 64, 256), {}
    ours = scenes.preview(64, samples, problems)
    assert not problems
    error = levels.distance(ours[12:52, 12:52], theirs[12:52, 12:52])
    print(f"\n{error:.3f} from Cycles, and {ours.mean() / theirs.mean():.3f} times as bright")
    return error


@pytest.mark.parametrize("kind", ["principled", "turned", "glossy"])
def test_brushed_metal_is_as_in_cycles(kind, tmp_path):
    levels.lamp("POINT", (2, -3, 2), energy=200, shadow_soft_size=0.1)
    surface = scenes.material(
        Metallic=1, Roughness=0.35, Anisotropic=0.9, Anisotropic_Rotation=0.15 * (kind == "turned")
    )
    if kind == "glossy":
        g = Graph()
        surface = g.show(g("BsdfAnisotropic", Roughness=0.35, Anisotropy=0.6))
    assert error_on_ball(tmp_path, surface) < 0.06


@pytest.mark.parametrize(("scale", "distance"), [(150, 0.004), (400, 0.01)])
@pytest.mark.slow
def test_a_bump_that_is_finer_than_a_pixel(scale, distance, tmp_path):
    g = Graph()
    normal = g("Bump", Height=g("TexNoise", Scale=scale), Distance=distance)
    surface = g.show(g("BsdfPrincipled", Metallic=1, Roughness=0.4, Normal=normal))
    assert error_on_ball(tmp_path, surface, 64) < 0.08


@pytest.mark.parametrize("scale", [60, 500])
@pytest.mark.slow
def test_a_finely_bumped_metal_under_a_rough_patina(scale, tmp_path):
    g = Graph()
    normal = g("Bump", Height=g("TexNoise", Scale=scale, Detail=8), Distance=0.1, Strength=0.4)
    metal = g("BsdfPrincipled", (0.9, 0.5, 0.3, 1), Metallic=1, Roughness=0.15, Normal=normal)
    patina = g("BsdfPrincipled", (0.1, 0.4, 0.3, 1), Roughness=0.9, Normal=normal)
    surface = g.show(g("MixShader", g("TexNoise", Scale=4), metal, patina))
    assert error_on_ball(tmp_path, surface, 64) < 0.08


@pytest.mark.parametrize(("kind", "strength"), [("plane", 100), ("uv_sphere", 60), ("cube", 40)])
def test_a_small_glowing_mesh_lights_a_floor_evenly(kind, strength, settings, tmp_path):
    scenes.sky(tmp_path, 0.05)
    scenes.flat_world(0.05)
    scenes.add("plane", levels.matte(0.6), size=4)
    bulb = scenes.add(kind, scenes.glowing((strength, strength / 2, 10)), location=(1.2, 0, 0.6))
    bulb.scale, bulb.visible_camera, settings.lighting = 3 * [0.07], False, "SCENE"
    scenes.camera((0, 0, 5), type="ORTHO", ortho_scale=3)
    theirs = scenes.cycles(tmp_path, 32, 128)
    for samples in (1, 4):
        assert levels.distance(scenes.preview(32, samples, is_for_render=True), theirs) < 0.08
