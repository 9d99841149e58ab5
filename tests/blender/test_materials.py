import bpy
import numpy as np
import pytest

import scenes
from support import direction_faces, encoded, unit, worst


@pytest.mark.parametrize("kind", ["SUN", "POINT", "SPOT", "AREA"])
def test_lamps_are_as_bright_as_in_cycles(tmp_path, settings, kind):
    settings.lighting = "SCENE"
    scenes.sky(tmp_path, 0.05)
    scenes.flat_world(0.05)
    scenes.add("plane", scenes.material(Base_Color=(0.8, 0.4, 0.2), Roughness=0.4), size=20)
    bpy.ops.object.light_add(type=kind, location=(0, 1, 2), rotation=(-0.3, 0, 0))
    lamp = bpy.context.object.data
    lamp.energy, lamp.color = 2 if kind == "SUN" else 60, (1, 0.9, 0.5)
    if kind == "SPOT":
        lamp.spot_size, lamp.spot_blend = 1.2, 0.4
    if kind == "AREA":
        lamp.size = 0.1
    scenes.camera((0, -3, 5))
    theirs = scenes.cycles(tmp_path)
    assert abs(scenes.preview(samples=8) - theirs).mean() < 0.04 * theirs.mean()


@pytest.mark.parametrize(("metallic", "roughness"), [(0, 0.4), (0, 0.1), (1, 0.3)])
def test_plain_surfaces_are_as_solid_mode_has_them(tmp_path, scene, metallic, roughness):
    surface = scenes.material()
    surface.diffuse_color, surface.metallic, surface.roughness = (
        (0.8, 0.3, 0.1, 1),
        metallic,
        roughness,
    )
    scenes.add("uv_sphere", surface, smooth=True, radius=2)
    scenes.camera((2, -4, 1), lens=80)
    scene.render.engine, scene.display.render_aa = "BLENDER_WORKBENCH", "OFF"
    ours, theirs = encoded(scenes.preview())[2:-2, 2:-2], encoded(scenes.rendered(tmp_path, 64))
    # Blender 4.3 has its highlights half a degree from where later versions do: 1.3 pixels here.
    around = np.lib.stride_tricks.sliding_window_view(theirs, (5, 5), (0, 1))
    assert worst(ours, ours.clip(around.min(axis=(3, 4)), around.max(axis=(3, 4)))) < 3


def test_images_follow_uvs_and_mapping_and_are_mipmapped():
    surface = scenes.glowing((1, 1, 1))
    noise = np.random.default_rng(0).random((16, 16, 4))
    texture = scenes.plug(surface, "Emission Color", scenes.image(noise))
    scenes.pane(surface, size=4)
    scenes.front_camera()
    assert worst(scenes.preview(16 * 31)[15::31, 15::31], noise[..., :3]) < 0.01
    tree = surface.node_tree
    mapping = tree.nodes.new("ShaderNodeMapping")
    tree.links.new(mapping.outputs[0], texture.inputs[0])
    tree.links.new(tree.nodes.new("ShaderNodeTexCoord").outputs["UV"], mapping.inputs[0])
    mapping.inputs["Location"].default_value.x = 0.25
    assert (
        worst(scenes.preview(16 * 31)[15::31, 15::31], np.roll(noise, -4, axis=1)[..., :3]) < 0.01
    )
    assert scenes.preview(2).std() < 0.06  # 0.14 without mips
    assert bpy.context.preferences.system.anisotropic_filter == "FILTER_2"


def test_back_faces_are_culled_if_the_material_says_so(tmp_path):
    scenes.sky(tmp_path, 0)
    scenes.front_camera()
    surface = scenes.pane(scenes.glowing((1, 1, 1)), heading=np.pi).active_material
    assert scenes.preview()[32, 32, 0] == 1
    surface.use_backface_culling = True
    assert scenes.preview()[32, 32, 0] == 0


@pytest.fixture
def directions(tmp_path):
    """The direction that the picture's centre ends up looking in."""
    scenes.sky(tmp_path, direction_faces(64))
    scenes.front_camera()
    return lambda: 2 * scenes.preview(33)[16, 16] - 1


def test_a_normal_map_tilts_the_reflection(directions):
    mirror, tilt = (
        scenes.material(Base_Color=(1, 1, 1), Metallic=1, Roughness=0),
        unit((0.3, 0.2, 1)),
    )
    scenes.pane(mirror)
    tree = mirror.node_tree
    picture = scenes.image(np.broadcast_to((*0.5 + 0.5 * tilt, 1), (4, 4, 4)), is_data=True)
    texture, normal_map = (
        scenes.plug(mirror, "Normal", picture),
        tree.nodes.new("ShaderNodeNormalMap"),
    )
    tree.links.new(texture.outputs[0], normal_map.inputs["Color"])
    tree.links.new(normal_map.outputs[0], scenes.principled(mirror).inputs["Normal"])
    normal = np.array((tilt[0], -tilt[2], tilt[1]))
    assert worst(directions(), (0, 1, 0) - 2 * normal[1] * normal) < 0.01


def test_one_click_makes_a_tinted_masked_mirror(tmp_path, settings):
    scenes.sky(tmp_path, 1)
    scenes.front_camera()
    wall = scenes.pane(None, size=4)
    matte = scenes.preview()[32, 16]
    wall.select_set(True)
    bpy.ops.cubemap_studio.apply_surface(surface="REFLECT")
    own = wall.active_material.cubemap_studio
    own.tint = (1, 0.5, 0.25)
    own.reflection_mask = scenes.image(np.ones((8, 8, 4)) * (np.arange(8) > 3)[:, None])
    assert worst(scenes.preview()[32, 48], own.tint) < 0.003
    assert worst(scenes.preview()[32, 16], matte) < 0.03


def glass(obj, **own):
    obj.data.materials.append(scenes.material())
    for name, value in {"surface": "REFRACT", **own}.items():
        setattr(obj.active_material.cubemap_studio, name, value)
    return obj


def fresnel(cosine, ior):
    inside = np.sqrt(1 - (1 - cosine**2) / ior**2)
    s, p = (
        (cosine - ior * inside) / (cosine + ior * inside),
        (ior * cosine - inside) / (ior * cosine + inside),
    )
    return (s * s + p * p) / 2


@pytest.mark.parametrize(("preset", "ior"), [("ICE", 1.309), ("WATER", 1.33), ("DIAMOND", 2.42)])
def test_one_surface_bends_by_snell_and_reflects_by_fresnel(directions, preset, ior):
    slab = scenes.add("cube", rotation=(0, 0, 0.6))
    glass(slab, ior_preset=preset, refraction="SINGLE").scale.y = 0.1
    scenes.camera((0, -10, 0), lens=200)
    bent, mirrored = 0.6 - np.arcsin(np.sin(0.6) / ior), 2 * 0.6 + np.pi
    through, back = (np.array((-np.sin(angle), np.cos(angle), 0)) for angle in (bent, mirrored))
    assert worst(directions(), through + (back - through) * fresnel(np.cos(0.6), ior)) < 0.01


def test_a_prism_reflects_totally_and_disperses(directions):
    prism = glass(scenes.add("cylinder", vertices=3))
    for vertex in prism.data.vertices:
        corner = (-1, -1) if vertex.co.x < -0.1 else (1, -1) if vertex.co.x > 0.1 else (1, 1)
        vertex.co.xy = corner
    scenes.camera((0, -10, 0), lens=200)
    assert worst(directions(), (0.92, -0.08, 0)) < 0.02
    prism.rotation_euler.z, prism.active_material.cubemap_studio.ior = 0, 1.2
    plain = directions()
    prism.active_material.cubemap_studio.dispersion = 10
    assert directions()[0] < plain[0] - 0.02  # Red bends least.
    assert directions()[1] == pytest.approx(plain[1], abs=1e-3)


def test_thick_glass_is_darker(tmp_path):
    scenes.sky(tmp_path, 1)
    scenes.front_camera()
    glass(scenes.add("cube"), ior=1, depth_color=(1, 0.5, 0.1), depth_distance=1).scale.y = 1.5
    assert worst(scenes.preview()[32, 30], (1, 0.5**3, 0.1**3)) < 0.003


def test_objects_are_seen_through_glass_where_cycles_sees_them(tmp_path):
    scenes.sky(tmp_path, 0.1)
    scenes.flat_world(0.1)
    scenes.pane(scenes.glowing((1, 0, 0)), (1, 2.5, 0), size=2)
    scenes.pane(scenes.glowing((0, 1, 0)), (-1.5, 4, 1), size=2.5)
    clear = scenes.material(Base_Color=(1, 1, 1), Transmission_Weight=1, Roughness=0)
    scenes.add("cube", clear, rotation=(0.3, 0, 0.7)).scale = (1.5, 0.4, 1.2)
    scenes.camera((0, -7, 0))
    theirs = scenes.cycles(tmp_path)
    assert abs(scenes.preview(samples=8) - theirs).mean() < 0.06 * theirs.mean()


def test_a_gltf_model_needs_no_set_up(tmp_path):
    scenes.sky(tmp_path, direction_faces(16))
    scenes.front_camera()
    random, surface = np.random.default_rng(0), scenes.material()
    for socket in ("Base Color", "Metallic", "Roughness"):
        picture = bpy.data.images.new(socket, 4, 4, is_data=socket != "Base Color")
        pixels = random.uniform(0.2, 1, (16, 4 if socket == "Base Color" else 1)) * np.ones(4)
        picture.pixels = np.where([0, 0, 0, 1], 1, pixels).ravel()
        scenes.plug(surface, socket, picture)
    ball = scenes.add("uv_sphere", surface, smooth=True, radius=1.8)
    before = scenes.preview()
    bpy.ops.export_scene.gltf(filepath=str(tmp_path / "ball.glb"))
    bpy.data.objects.remove(ball)
    bpy.ops.import_scene.gltf(filepath=str(tmp_path / "ball.glb"))
    assert abs(scenes.preview() - before).mean() < 0.002
    assert before[16:48, 16:48].std() > 0.05


def test_a_gltf_models_vertex_colours_neither_darken_nor_fade_it(tmp_path):
    scenes.sky(tmp_path, 1)
    scenes.front_camera()
    surface, picture = scenes.material(), bpy.data.images.new("Leaf", 4, 4, alpha=True)
    picture.pixels = 16 * [0.2, 0.8, 0.4, 0.9]
    texture = scenes.plug(surface, "Base Color", picture)
    surface.node_tree.links.new(
        texture.outputs["Alpha"], scenes.principled(surface).inputs["Alpha"]
    )
    leaf = scenes.pane(surface)
    leaf.data.color_attributes.new("Wind", "FLOAT_COLOR", "POINT")
    leaf.data.color_attributes.active_color_index = (
        leaf.data.color_attributes.render_color_index
    ) = 0
    before = scenes.preview()
    bpy.ops.export_scene.gltf(filepath=str(tmp_path / "leaf.glb"), export_vertex_color="ACTIVE")
    bpy.data.objects.remove(leaf)
    bpy.ops.import_scene.gltf(filepath=str(tmp_path / "leaf.glb"))
    assert "VERTEX_COLOR" in {
        node.type for node in bpy.context.object.active_material.node_tree.nodes
    }
    assert worst(scenes.preview(), before) < 0.01
