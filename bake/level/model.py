"""The scene as a .glb file, by Blender's own exporter, and what an engine needs beside that."""

from collections.abc import Iterator
from contextlib import ExitStack
from math import atan, pi
from pathlib import Path
from typing import cast

import bpy
import numpy as np

from ...blender_types import original_of, required
from ...cubemap import CubemapError
from ...drawing.environment import skies
from ...drawing.state.draw_settings import DrawSettings
from ...files.kits.levels.level import Camera, Lamp, Scene
from ...scene.rendered import disabled_in_renders as hidden_from_renders
from ...settings import settings_of
from ..options import BakeOptions
from .gltf_materials import in_gltf_terms, is_changed_for, is_glass, is_mixed, loses_its_color

_VIEW_TRANSFORMS = {"AgX": "agx", "Filmic": "filmic", "Khronos PBR Neutral": "neutral"}
# These engines take glTF's lamps and cameras as they are.
_TAKE_LAMPS = ("threejs", "babylon")
# These would show glTF's glass as opaque.
_BLEND_GLASS = ("godot",)


def warnings_about(options: BakeOptions, target: str) -> list[str]:
    """Returns what the exported scene will lack."""
    warnings, materials = [], _materials(options)
    if names := sorted(each.name for each in materials if loses_its_color(each)):
        warnings.append(f"glTF has no procedural colours, so these get their mean: {_list(names)}")
    if names := sorted(each.name for each in materials if is_mixed(each)):
        warnings.append(f"glTF has one plain shader, so these will look different: {_list(names)}")
    names = sorted(each.name for each in materials if is_glass(each))
    if names and target in _BLEND_GLASS:
        warnings.append(f"This engine blends glass, and bends no light in it: {_list(names)}")
    elif len(names) > 1:
        warnings.append(f"This engine does not show glass behind other glass: {_list(names)}")
    if names := sorted({obj.name for obj, _ in _lamps(options) if _light(obj).type == "AREA"}):
        warnings.append(f"glTF has no area lamps, so these are left out: {_list(names)}")
    return warnings


def export_model(options: BakeOptions, target: str, path: Path) -> Scene:
    """Writes the file. The sky's own sun lamp is left to the sky's kit."""
    if "gltf" not in dir(bpy.ops.export_scene):
        raise CubemapError(f"Switch the glTF add-on on in Preferences, to write {path.name}")
    scene = options.scene
    others = [obj for obj in scene.objects if obj.type == "CAMERA" and obj != scene.camera]
    areas = [obj for obj in scene.objects if obj.type == "LIGHT" and _light(obj).type == "AREA"]
    with ExitStack() as cleanup:
        for obj in filter(None, [*others, *areas, settings_of(scene).shining_sun_lamp]):
            cleanup.callback(setattr, obj, "hide_render", obj.hide_render)
            obj.hide_render = True
        for material, user in _materials(options).items():
            if is_changed_for(material, target in _BLEND_GLASS):
                cleanup.enter_context(in_gltf_terms(material, user, target in _BLEND_GLASS))
        try:
            bpy.ops.export_scene.gltf(
                filepath=str(path),
                export_format="GLB",
                use_renderable=True,
                use_active_scene=True,
                export_apply=True,
                export_current_frame=True,
                export_cameras=target in _TAKE_LAMPS,
                export_lights=target in _TAKE_LAMPS,
                export_import_convert_lighting_mode="COMPAT",
            )
        except RuntimeError as error:
            cause = str(error).split("\nLocation:")[0].strip().splitlines()[-1]
            raise CubemapError(f"Blender cannot export it ({cause}): {path.name}") from error
    return described(options, path.name)


def described(options: BakeOptions, model: str) -> Scene:
    scene = options.scene
    lamps = [_lamp(obj, matrix) for obj, matrix in _lamps(options) if _light(obj).type != "AREA"]
    view, camera = required(scene.view_settings), _camera(options)
    if settings_of(scene).tone_mapping == "SCENE":
        curve = _VIEW_TRANSFORMS.get(view.view_transform, "standard")
        return Scene(model, lamps, camera, curve, 1, 2**view.exposure)
    white = DrawSettings.of(scene, skies.require(scene), is_tone_mapped=True).tone.white
    return Scene(model, lamps, camera, "soft" if white > 1 else "standard", white, 1)


def _instances(options: BakeOptions) -> Iterator[bpy.types.DepsgraphObjectInstance]:
    hidden = hidden_from_renders(options.scene)
    for each in options.depsgraph().object_instances:
        if original_of(required(each.parent or each.object)).session_uid not in hidden:
            yield each


def _materials(options: BakeOptions) -> dict[bpy.types.Material, bpy.types.Object | None]:
    """Returns the scene's materials, each with a mesh object that has it, if there is one."""
    users: dict[bpy.types.Material, bpy.types.Object | None] = {}
    for each in _instances(options):
        obj = required(each.object)
        user = original_of(obj) if obj.type == "MESH" and not each.is_instance else None
        for material in (original_of(s.material) for s in obj.material_slots if s.material):
            users[material] = users.get(material) or user
    return users


def _lamps(options: BakeOptions) -> list[tuple[bpy.types.Object, np.ndarray]]:
    lamps = (
        (original_of(each.object), np.array(each.matrix_world))
        for each in _instances(options)
        if each.object and each.object.type == "LIGHT"
    )
    return [each for each in lamps if each[0] != settings_of(options.scene).shining_sun_lamp]


def _light(obj: bpy.types.Object) -> bpy.types.SpotLight:
    return cast(bpy.types.SpotLight, obj.data)


def _lamp(obj: bpy.types.Object, matrix: np.ndarray) -> Lamp:
    light = _light(obj)
    strength = light.energy * 2 ** getattr(light, "exposure", 0)
    color = np.array(light.color) * strength / (1 if light.type == "SUN" else 4 * pi)
    cone = (light.spot_size, light.spot_blend) if light.type == "SPOT" else (0, 0)
    return Lamp(obj.name, light.type, matrix, color.tolist(), light.use_shadow, *cone)


def _camera(options: BakeOptions) -> Camera | None:
    obj, render = options.scene.camera, options.scene.render
    if obj is None or not isinstance(lens := obj.data, bpy.types.Camera):
        return None
    depsgraph, is_flat = options.depsgraph(), lens.type == "ORTHO"
    scale = obj.calc_matrix_camera(depsgraph, x=render.resolution_x, y=render.resolution_y)[1][1]
    matrix = np.array(obj.evaluated_get(depsgraph).matrix_world)
    extent = 2 / scale if is_flat else 2 * atan(1 / scale)
    return Camera(matrix, extent, is_flat, (lens.clip_start, lens.clip_end))


def _list(names: list[str]) -> str:
    return ", ".join(f'"{name}"' for name in names)
