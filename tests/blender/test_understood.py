"""Whatever we leave out of a picture is named, and the table of settings is whole."""

import bpy
import pytest

import scenes
from cubemap_studio.drawing.offscreen.saving import Picture
from cubemap_studio.drawing.state.view import View
from cubemap_studio.scene.understood import own_settings, table

LAMPS = "PointLight", "SpotLight", "SunLight", "AreaLight"


def struct_named(name):
    owners = (bpy.types.Object, bpy.types.Light, bpy.types.World)
    pointers = (each for owner in owners for each in owner.bl_rna.properties)
    of_cycles = {p.fixed_type.identifier: p.fixed_type for p in pointers if p.type == "POINTER"}
    return of_cycles.get(name) or getattr(bpy.types, name).bl_rna


def test_every_setting_of_this_blender_is_classed():
    names = (table().keys() - {"types"}) | set(LAMPS)
    unclassed = [
        f"{name}.{each.identifier}"
        for name in names
        for each in own_settings(struct_named(name))
        if not table()["Light" if name in LAMPS else name].has(each.identifier)
    ]
    kinds = bpy.types.Object.bl_rna.properties["type"].enum_items.keys()
    assert not unclassed + [kind for kind in kinds if not table()["types"].has(kind)]


def warnings_of_preview(folder):
    def view():
        return View.of_scene(bpy.context.evaluated_depsgraph_get(), (8, 8))

    return Picture(folder / "a.png", True, 1).save(view)[1]


@pytest.fixture
def ordinary():
    bpy.ops.wm.read_homefile(use_factory_startup=True)
    settings = bpy.context.scene.cubemap_studio
    settings.lighting, settings.show_shadows = "SCENE", False
    return bpy.context.scene


def test_an_ordinary_scene_has_no_warning(ordinary, tmp_path):
    assert warnings_of_preview(tmp_path) == []


def test_each_cause_has_one_line_that_names_its_objects(ordinary, tmp_path):
    ordinary.camera.data.type, ordinary.camera.data.dof.use_dof = "PANO", True
    ordinary.view_layers[0].material_override = scenes.glowing((1, 0, 0))
    ordinary.render.use_motion_blur = True
    ordinary.objects["Light"].data.use_custom_distance = True
    cube = ordinary.objects["Cube"]
    cube.modifiers.new("", "PARTICLE_SYSTEM")
    cube.particle_systems[0].settings.type, cube.particle_systems[0].settings.count = "HAIR", 5
    for number in range(5):
        fog = bpy.data.objects.new(f"Fog {number}", bpy.data.volumes.new("Fog"))
        ordinary.collection.objects.link(fog)
    is_new = bpy.app.version >= (4, 3, 0)
    (bpy.ops.object.grease_pencil_add if is_new else bpy.ops.object.gpencil_add)(type="STROKE")
    warnings = warnings_of_preview(tmp_path)
    expected = (
        ('Camera "Camera"', "panoramic"),
        ('Camera "Camera"', "depth of field"),
        ('View layer "ViewLayer"', "Material Override"),
        ("Render settings", "motion blur"),
        ('Lamp "Light"', "Custom Distance"),
        ('Object "Cube"', "particle hair"),
        ('"Fog 2" and 2 more', "volumes"),
        ('Object "Stroke"', "Grease Pencil"),
    )
    for subject, cause in expected:
        assert any(subject in line and cause in line for line in warnings), (cause, warnings)
    assert len(warnings) == len(expected)
