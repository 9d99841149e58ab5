"""Imports the cube beside this file, and gives the open level its sky, a SkyLight and the sun.

Run it with Tools > Execute Python Script. Running it again replaces what it made.
"""

from pathlib import Path

import unreal

SKY = "sky.dds"
LIGHT = "sky.dds"
# The way to the sun, its linear colour and its lux, or nothing.
SUN: list[list[float]] = []
FOLDER = "/Game/CubemapStudio"

tools, graph = unreal.AssetToolsHelpers.get_asset_tools(), unreal.MaterialEditingLibrary
actors = unreal.EditorActorSubsystem()


def imported(name: str) -> unreal.Object:
    task = unreal.AssetImportTask()
    task.filename, task.destination_path = str(Path(__file__).with_name(name)), FOLDER
    task.automated = task.replace_existing = task.save = True
    tools.import_asset_tasks(unreal.Array.cast(unreal.AssetImportTask, [task]))
    return unreal.EditorAssetLibrary.load_asset(task.imported_object_paths[0])


def spawned(kind: type[unreal.Actor], label: str) -> unreal.Actor:
    for former in actors.get_all_level_actors():
        if former.get_actor_label() == label:
            actors.destroy_actor(former)
    actor = actors.spawn_actor_from_class(kind.static_class(), unreal.Vector())
    actor.set_actor_label(label)
    actor.root_component.set_mobility(unreal.ComponentMobility.MOVABLE)
    return actor


def material_of(cube: unreal.Object) -> unreal.Material:
    name = f"M_{cube.get_name()}"
    if unreal.EditorAssetLibrary.does_asset_exist(f"{FOLDER}/{name}"):
        return unreal.Material.cast(unreal.EditorAssetLibrary.load_asset(f"{FOLDER}/{name}"))
    made = tools.create_asset(
        name, FOLDER, unreal.Material.static_class(), unreal.MaterialFactoryNew()
    )
    material, unlit = unreal.Material.cast(made), unreal.MaterialShadingModel.MSM_UNLIT
    material.set_editor_properties({"shading_model": unlit, "two_sided": True, "is_sky": True})
    to_eye, ray, texel = (
        graph.create_material_expression(material, kind.static_class())
        for kind in (
            unreal.MaterialExpressionCameraVectorWS,
            unreal.MaterialExpressionMultiply,
            unreal.MaterialExpressionTextureSample,
        )
    )
    ray.set_editor_property("const_b", -1)
    texel.set_editor_property("texture", cube)
    graph.connect_material_expressions(to_eye, "", ray, "A")
    graph.connect_material_expressions(ray, "", texel, "UVs")
    graph.connect_material_property(texel, "RGB", unreal.MaterialProperty.MP_EMISSIVE_COLOR)
    graph.recompile_material(material)
    return material


dome = unreal.StaticMeshActor.cast(spawned(unreal.StaticMeshActor, "Cubemap Sky"))
dome.set_actor_scale3d(unreal.Vector(20000, 20000, 20000))
dome.set_actor_enable_collision(False)
sphere = unreal.EditorAssetLibrary.load_asset("/Engine/BasicShapes/Sphere")
dome.static_mesh_component.set_static_mesh(unreal.StaticMesh.cast(sphere))
dome.static_mesh_component.set_material(0, material_of(imported(SKY)))
dome.static_mesh_component.set_cast_shadow(False)

ambient = unreal.SkyLight.cast(spawned(unreal.SkyLight, "Cubemap Sky Light")).light_component
ambient.set_editor_property("source_type", unreal.SkyLightSourceType.SLS_SPECIFIED_CUBEMAP)
ambient.set_editor_property("lower_hemisphere_is_black", False)
ambient.set_cubemap(unreal.TextureCube.cast(imported(LIGHT)))
ambient.recapture_sky()

if SUN:
    (x, y, z), (red, green, blue), (lux,) = SUN
    sun = unreal.DirectionalLight.cast(spawned(unreal.DirectionalLight, "Cubemap Sun"))
    sun.set_actor_rotation(unreal.MathLibrary.make_rot_from_x(unreal.Vector(-x, -y, -z)), False)
    sun.light_component.set_light_color(unreal.LinearColor(red, green, blue, 1))
    sun.light_component.set_intensity(lux)
