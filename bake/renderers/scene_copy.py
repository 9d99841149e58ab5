"""A disposable copy of the user's scene, set up to render the six faces in one go.

The copy shares objects, materials and the World with the original, and has its own render
settings, so nothing of the user's needs changing or restoring. The faces are the six views of one
multi-view render, for which Blender synchronises the scene once.
"""

from collections.abc import Iterator, Sequence
from math import ceil
from pathlib import Path
from uuid import uuid4

import bpy
import numpy as np
from bpy.types import ID, Scene
from mathutils import Matrix

from ...cubemap.arrays import Floats
from ...cubemap.frames import NATIVE
from ...files.codecs.pictures import read_picture, set_image_format
from ...scene.rendering import WITHOUT_EXTRAS
from ..options import BakeOptions
from .exclusion import leave_out
from .setup import may_have_seams, set_engine

_HEADER_BYTES = 1 << 20
_LONGEST_SUFFIX = 63

_NEUTRAL_RENDER_SETTINGS = {
    **WITHOUT_EXTRAS,
    "resolution_percentage": 100,
    "pixel_aspect_x": 1.0,
    "pixel_aspect_y": 1.0,
    "use_stamp": False,
    "use_motion_blur": False,
    "use_file_extension": True,
    "use_lock_interface": True,  # An undo or a deletion would pull the copy from under the render.
    "use_persistent_data": False,
    "dither_intensity": 0.0,
}


def face_paths(folder: Path) -> list[Path]:
    """Returns the faces that a render of the copy has left, in the order of a `Cubemap`."""
    return sorted(folder.glob("render*.exr"))


def margin_of(options: BakeOptions) -> int:
    """Returns the pixels beyond each edge. One tells a seam from an edge in the scene."""
    return max(ceil(options.size * options.overlap) if may_have_seams(options) else 0, 1)


def read_faces(folder: Path, with_alpha: bool) -> Floats:
    # Blender 4 names the view in the header, and then gives no pixels for a file that does so.
    for path in face_paths(folder):
        with path.open("r+b") as file:
            header = file.read(_HEADER_BYTES)
            file.seek(0)
            file.write(header.replace(b"multiView\0stringvector", b"faceLabel\0stringvector", 1))
    return np.stack([read_picture(path, with_alpha) for path in face_paths(folder)])


def copy_scene(options: BakeOptions, folder: Path, created: list[ID]) -> Scene:
    """Returns a copy without cameras that renders into `folder`. `created` gains what is made."""
    created.append(copy := options.scene.copy())
    copy.name = "Cubemap Bake"
    # Keyframes could undo the settings below, and markers could switch the camera.
    copy.animation_data_clear()
    copy.timeline_markers.clear()
    for layer in list(copy.view_layers):
        if layer.name != options.view_layer.name:
            copy.view_layers.remove(layer)
    copy.view_layers[0].use = True
    if options.excluded:
        leave_out(copy, options.excluded, created)
    for obj in options.excluded if options.own_probe else ():
        # A mirror ball shows its own shadow.
        created.append(unseen := obj.copy())
        unseen.visible_camera = False
        copy.collection.objects.link(unseen)
    set_engine(copy, options.engine, options.samples)
    set_output(copy, options.size + 2 * margin_of(options), folder, options.transparent)
    return copy


def set_output(copy: Scene, size: int, folder: Path, is_transparent: bool) -> None:
    """Sets square frames up that hold the light itself."""
    render = copy.render
    for name, value in _NEUTRAL_RENDER_SETTINGS.items():
        if hasattr(render, name):
            setattr(render, name, value)
    render.resolution_x = render.resolution_y = size
    render.filepath = str(folder / "render")
    render.film_transparent = is_transparent
    set_image_format(copy, "OPEN_EXR", "32", "RGBA" if is_transparent else "RGB")
    render.image_settings.exr_codec = "NONE"
    render.image_settings.use_preview = False


def add_cameras(copy: Scene, options: BakeOptions, position: Sequence[float]) -> Iterator[ID]:
    """Gives a copy its six views, and yields the datablocks that it makes.

    The scene's camera stays its camera, for geometry nodes. Blender finds a view's camera by
    swapping one view's suffix in that one's name for another's. Here each suffix is a whole name.
    """
    copy.render.use_multiview = True
    copy.render.views_format = "MULTIVIEW"
    for view in copy.render.views:
        view.use = False
    name = f"Cubemap {uuid4().hex[:8]}"  # Ours must not be renamed for a clash.
    lens = bpy.data.cameras.new(name)
    yield lens
    # 90 degrees, and the margin.
    lens.lens = lens.sensor_width / 2 * options.size / copy.render.resolution_x
    lens.clip_start, lens.clip_end = options.clip_start, options.clip_end
    for face, (ahead, right, down) in enumerate(NATIVE.face_axes):
        camera = bpy.data.objects.new(f"{name} {face}", lens)
        yield camera
        copy.render.views.new(camera.name).camera_suffix = camera.name
        camera.rotation_euler = Matrix(np.transpose([right, -down, -ahead])).to_euler()  # type: ignore[arg-type]
        camera.location = position
        copy.collection.objects.link(camera)
    own = copy.camera
    if own and own.type == "CAMERA" and len(own.name.encode()) <= _LONGEST_SUFFIX:
        unused = copy.render.views.new(name)
        unused.camera_suffix, unused.use = own.name, False
    else:
        copy.camera = camera
