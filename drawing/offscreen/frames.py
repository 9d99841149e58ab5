"""A frame as a render engine delivers it: each pass in the working space, bottom row first."""

import bpy
import numpy as np

from ...blender_types import required
from ...cubemap.arrays import Floats
from ...files.working_space import rec709_to_working_matrix
from ...scene import understood
from ..scene.visible_set import Visibility
from ..state.view import View
from .render import Look, Offscreen, load

# By the view layer's switch: the pass's name and its channels.
DATA_PASSES = {
    "use_pass_z": ("Depth", "Z"),
    "use_pass_normal": ("Normal", "XYZ"),
    "use_pass_mist": ("Mist", "Z"),
}
# As in Cycles.
_DEPTH_OF_THE_SKY = 1e10
_MIST_POWERS = {"QUADRATIC": 2, "LINEAR": 1, "INVERSE_QUADRATIC": 0.5}
# These only say how other passes are made.
_NO_PASSES = ("use_pass_combined", "use_pass_cryptomatte_accurate")


def rendered_passes(
    offscreen: Offscreen, depsgraph: bpy.types.Depsgraph, camera: bpy.types.Object | None
) -> dict[str, Floats]:
    """Draws the passes that the view layer asks for, and notes those that we do not have."""
    scene, layer = required(depsgraph.scene_eval), required(depsgraph.view_layer)
    load(scene)
    view, is_clear = View.of_scene(depsgraph, None, camera), scene.render.film_transparent
    visibility = Visibility(is_for_render=True)
    pixels = offscreen.picture(depsgraph, view, Look(transparent=is_clear), visibility)
    alpha = pixels[..., 3] if is_clear else np.ones(pixels.shape[:2])
    passes = {"Combined": np.dstack([pixels[..., :3] @ rec709_to_working_matrix().T, alpha])}
    if wanted := [name for switch, (name, _) in DATA_PASSES.items() if getattr(layer, switch)]:
        normals, depths = offscreen.geometry(depsgraph, view, visibility)
        mist = _mist(depths, view, scene.world)
        data = {"Normal": normals, "Depth": np.minimum(depths, _DEPTH_OF_THE_SKY), "Mist": mist}
        passes |= {name: data[name] for name in wanted}
    offscreen.problems |= understood.of_camera(scene, required(camera or scene.camera))
    if lacking := _other_passes(layer):
        problem = f"of its passes, only Combined, Depth, Normal and Mist are filled; not {lacking}"
        offscreen.problems[f'View layer "{layer.name}" passes'] = (problem,)
    region = _render_region(scene.render, view)
    return {name: picture[::-1][region].astype(np.float32) for name, picture in passes.items()}


def _mist(depths: Floats, view: View, world: bpy.types.World | None) -> Floats:
    """Returns Cycles' mist, which goes by the distance from a perspective camera."""
    mist = world.mist_settings if world else None
    start, depth, falloff = (mist.start, mist.depth, mist.falloff) if mist else (5, 25, "QUADRATIC")
    x, y = ((np.arange(side) + 0.5) * 2 / side - 1 for side in view.size)
    projection = view.projection
    across = (x + projection[0, 2]) / projection[0, 0]
    upward = (projection[1, 2] - y[:, None]) / projection[1, 1]
    distances = depths * np.sqrt(1 + (across**2 + upward**2) * (projection[3, 3] == 0))
    return ((distances - start) / max(depth, 1e-9)).clip(0, 1) ** _MIST_POWERS[falloff]


def _other_passes(layer: bpy.types.ViewLayer) -> str:
    switches = (own for own in layer.bl_rna.properties if own.identifier.startswith("use_pass_"))
    others = (own for own in switches if own.identifier not in (*DATA_PASSES, *_NO_PASSES))
    names = [switch.name for switch in others if getattr(layer, switch.identifier)]
    return ", ".join([*names, *layer.aovs.keys()])


def _render_region(render: bpy.types.RenderSettings, view: View) -> tuple[slice, slice]:
    """Returns its rows and columns. Blender rounds these products as 32-bit floats."""
    if not render.use_border:
        return slice(None), slice(None)
    borders = (render.border_min_x, render.border_min_y), (render.border_max_x, render.border_max_y)
    (left, bottom), (right, top) = (np.float32(borders) * np.float32(view.size)).astype(int)  # type: ignore[arg-type]
    return slice(bottom, top), slice(left, right)
