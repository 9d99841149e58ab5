"""Opening the scene that a command names, and setting it up as the flags say."""

from argparse import Namespace
from pathlib import Path

import bpy
import numpy as np
from mathutils import Vector

from ..blender_types import required
from ..cubemap import CubemapError
from ..drawing.environment import skies
from ..scene.dependencies import files_of_model, is_model
from ..scene.rendered import rendered_scene
from ..scene.temporary import listening
from ..settings import settings_of

# From the front, a little to the right and above.
_TOWARDS_CAMERA = Vector((0.5, -1, 0.35)).normalized()
_MARGIN = 1.12


def open_scene(path: Path) -> tuple[bpy.types.Scene, list[str], frozenset[Path]]:
    """Returns a .blend file's scene or a new one round a model, warnings, and the model's files."""
    if not path.is_file():
        raise CubemapError(f"No such file: {path}")
    if is_model(path):
        return _scene_around(path), [], frozenset(files_of_model(path))
    warnings = _open_blend(path)
    return required(bpy.context.scene), warnings, frozenset()


def _open_blend(path: Path) -> list[str]:
    """Returns warnings. Blender raises for any error, even one that it has mended and gone past."""
    loaded = []
    handler = bpy.app.handlers.persistent(lambda *_: loaded.append(True))
    try:
        with listening(handler, bpy.app.handlers.load_post):
            bpy.ops.wm.open_mainfile(filepath=str(path.absolute()), load_ui=False)
    except RuntimeError as error:
        if not loaded:
            cause = "Not a .blend or glTF file, or damaged or too new"
            raise CubemapError(f"{cause}: {path}") from error
        cause = " ".join(str(error).removeprefix("Error: ").split())
        return [f"Blender opened the file with an error ({cause}): {path}"]
    return []


def _scene_around(model: Path) -> bpy.types.Scene:
    bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
    if "gltf" not in dir(bpy.ops.import_scene):
        raise CubemapError(f"The glTF importer is switched off in Preferences > Add-ons: {model}")
    try:
        bpy.ops.import_scene.gltf(filepath=str(model.absolute()))
    except RuntimeError as error:
        cause = str(error).split("\nLocation:")[0].strip().splitlines()[-1].removeprefix("Error: ")
        raise CubemapError(f"Blender cannot import this glTF file ({cause}): {model}") from error
    scene = required(bpy.context.scene)
    settings_of(scene).enabled = True
    # The built-in sky has too few pixels to be seen sharp through a long lens.
    settings_of(scene).sky_blur = 0.15
    scene.render.resolution_x, scene.render.resolution_y = 1280, 720
    if cycles := getattr(scene, "cycles", None):
        scene.render.engine, cycles.samples = "CYCLES", 32  # type: ignore[assignment]
    scene.camera = next((obj for obj in scene.objects if obj.type == "CAMERA"), None)
    return scene


def apply_flags(scene: bpy.types.Scene, flags: Namespace) -> list[str]:
    """Sets the sky, the lighting and the camera. Returns the sky's warnings."""
    settings = settings_of(scene)
    settings.lighting = (flags.lighting or settings.lighting).upper()
    if flags.camera is not None:
        cameras = {obj.name: obj for obj in scene.objects if obj.type == "CAMERA"}
        if flags.camera not in cameras:
            others = f", only {', '.join(sorted(cameras)[:5])}" if cameras else ""
            raise CubemapError(f'No camera named "{flags.camera}"{others}: {flags.blend}')
        scene.camera = cameras[flags.camera]
        for marker in scene.timeline_markers:
            marker.camera = None
    if flags.sky is None:
        return []
    settings.sky_path, settings.sky_blur = str(flags.sky.absolute()), 0
    settings.enabled = settings.show_sky = True
    return list(skies.require(scene).sky.warnings)


def add_framing_camera(scene: bpy.types.Scene, size: list[int] | None) -> None:
    """A camera that has all that is rendered in view."""
    with rendered_scene(scene, required(bpy.context.view_layer)) as rendered:
        rendered.evaluate()
        boxes = [shown.corners for shown in rendered.walk() if shown.obj.type == "MESH"]
    corners = np.concatenate(boxes) if boxes else np.zeros((1, 3))
    centre = (corners.min(axis=0) + corners.max(axis=0)) / 2
    rotation, lens = _TOWARDS_CAMERA.to_track_quat("Z", "Y"), bpy.data.cameras.new("Camera")
    sides = np.array(size or (scene.render.resolution_x, scene.render.resolution_y))
    slopes = sides / sides.max() * lens.sensor_width / 2 / lens.lens / _MARGIN
    seen = (corners - centre) @ np.array(rotation.to_matrix())
    distance = float((abs(seen[:, :2]) / slopes + seen[:, 2:]).max()) or 1
    lens.clip_start, lens.clip_end = distance / 100, distance * 10
    scene.camera = camera = bpy.data.objects.new("Camera", lens)
    camera.location = Vector(centre) + distance * _TOWARDS_CAMERA
    camera.rotation_euler = rotation.to_euler()
    scene.collection.objects.link(camera)
