"""The kits for Unity, Unreal and Roblox. None of those engines runs here."""

import ast

import bpy
import levels
import numpy as np
import pytest
from mathutils import Quaternion, Vector
from unityparser import UnityDocument

import scenes
from cubemap_studio.cli import main
from support import direction_faces, load_8bit, worst

NAME = 'a "b": {c} $d'


def convert(source, folder, *flags):
    assert main(["convert", str(source), "-o", str(folder), *flags]) == 0


def with_sun(tmp_path, settings, target):
    """The sun stands 30 degrees high over +Y, and gives 6."""
    scenes.sky(tmp_path, 0.5)
    flags = "--kit", "--sun-at", "90", "30", "6", "--name", NAME, "--overwrite"
    convert(settings.sky_path, tmp_path / "kit", "--target", target, *flags)
    return tmp_path / "kit"


def entries(path):
    found = UnityDocument.load_yaml(str(path)).entries
    return {int(entry.anchor): entry for entry in found}


def of_class(path, name):
    return [entry for entry in entries(path).values() if type(entry).__name__ == name]


def guid_of(asset):
    return asset.with_name(f"{asset.name}.meta").read_text().splitlines()[1].split()[1]


def numbers(mapping):
    return [float(value) for value in mapping.values()]


def transform_of(path, component):
    parts = entries(path)
    owner = parts[int(component.m_GameObject["fileID"])]
    return parts[int(owner.m_Component[0]["component"]["fileID"])]


def test_unity_gets_a_skybox_and_a_sun_whose_guids_stay(tmp_path, settings):
    folder = with_sun(tmp_path, settings, "unity")
    (material,), (prefab,) = folder.glob("*.mat"), folder.glob("*.prefab")
    (skybox,), (light,) = of_class(material, "Material"), of_class(prefab, "Light")
    texture = skybox.m_SavedProperties["m_TexEnvs"][0]["_Tex"]["m_Texture"]
    assert texture["guid"] == guid_of(material.with_suffix(".exr"))
    assert float(light.m_Intensity) == pytest.approx(6 / np.pi, abs=1e-4)
    x, y, z, w = numbers(transform_of(prefab, light).m_LocalRotation)
    # Blender's +Y is Unity's -Z, and a light shines along its own +Z.
    assert (Quaternion((w, x, y, z)) @ Vector((0, 0, 1)))[:] == pytest.approx(
        (0, -0.5, 0.866), abs=1e-3
    )
    before = {path: path.read_bytes() for path in folder.iterdir()}
    with_sun(tmp_path, settings, "unity")
    assert {path: path.read_bytes() for path in folder.iterdir()} == before


def test_unitys_prefab_has_each_probe_with_its_box_and_its_texture(tmp_path, settings):
    scenes.sky(tmp_path, 0.5)
    levels.box_probe((1, 2, 3), (4, 5, 6)).name = NAME
    levels.box_probe((0, 0, 0), (1, 2, 3)).rotation_euler.z = np.pi / 2
    bake = settings.bake
    bake.target, bake.kit, bake.origin, bake.engine, bake.size = (
        "UNITY",
        True,
        "PROBES",
        "PREVIEW",
        8,
    )
    bake.folder = str(folder := tmp_path / "kit")
    bpy.ops.cubemap_studio.bake()
    turned, plain = of_class(prefab := folder / "cubemap_level.prefab", "ReflectionProbe")
    assert numbers(transform_of(prefab, plain).m_LocalPosition) == [-1, 3, -2]
    assert (numbers(plain.m_BoxSize), numbers(turned.m_BoxSize)) == ([8, 12, 10], [4, 6, 2])
    assert entries(prefab)[int(plain.m_GameObject["fileID"])].m_Name == NAME
    guids = {probe.m_CustomBakedTexture["guid"] for probe in (plain, turned)}
    assert guids == {guid_of(path) for path in folder.glob("*.exr") if "level" not in path.name}
    children = [int(child["fileID"]) for child in entries(prefab)[2].m_Children]
    assert children == [int(transform_of(prefab, probe).anchor) for probe in (turned, plain)]


def test_unreals_script_names_its_cube_and_its_sun(tmp_path, settings):
    (script,) = with_sun(tmp_path, settings, "unreal").glob("*.py")
    statements = [node for node in ast.parse(script.read_text()).body if hasattr(node, "value")]
    sky, _, (direction, _, lux) = (ast.literal_eval(node.value) for node in statements[1:4])
    assert script.with_name(sky).is_file()
    assert (direction, lux) == (pytest.approx([0, -0.866, 0.5], abs=1e-3), [6])


def test_robloxs_faces_look_where_its_own_do_and_read_back(tmp_path, settings):
    """Ft looks along its -Z, which is Blender's +Y. Up's top edge meets Lf, and Dn's meets Rt."""
    scenes.sky(tmp_path, faces := direction_faces(64))
    convert(settings.sky_path, tmp_path / "kit", "--target", "roblox", "--kit")
    for word, (row, column), way in [
        ("ft", (32, 32), (0, 1, 0)),
        ("ft", (0, 32), (0, 0.707, 0.707)),
        ("ft", (32, 63), (0.707, 0.707, 0)),
        ("lf", (32, 32), (1, 0, 0)),
        ("up", (0, 32), (0.707, 0, 0.707)),
        ("dn", (0, 32), (-0.707, 0, -0.707)),
    ]:
        shown = load_8bit(tmp_path / f"kit/cubemap_{word}.png")[row, column] / 255
        assert worst(2 * ((shown + 0.055) / 1.055) ** 2.4 - 1, way) < 0.04
    assert 'Instance.new("Sky")' in (tmp_path / "kit/cubemap.lua").read_text()
    convert(tmp_path / "kit", tmp_path / "back", "--from", "roblox", "--format", "exr")
    assert worst(scenes.load_float_faces(tmp_path / "back"), faces) < 0.01
