"""A World as a sky: what it shows, what it lights with, and whether it has changed."""

from dataclasses import dataclass, field, replace
from math import ceil, pi
from pathlib import Path
from typing import NamedTuple

import bpy
import numpy as np

from ...blender_types import original_of, required, uses_nodes
from ...cubemap import CubemapError
from ...cubemap.arrays import Floats
from ...cubemap.layouts.grids import EQUIRECT
from ...files.converting import Placement
from ...files.importing.options import ImportOptions
from ...files.importing.reader import read_sky
from ...files.importing.sky import Panorama, Sky
from ...files.paths import real_path
from ...files.working_space import to_rec709
from ..dependencies import files_of_blocks, nodes_in, used_by_nodes
from ..fingerprints import Fingerprints
from ..materials.arithmetic import triple
from ..materials.emission import emission_of
from ..materials.expressions import BLACK, Call, Constant, Expression
from ..materials.nodes.reader import Context, Ray
from ..materials.ray_types import as_found_by, asks_for_ray
from ..materials.resources import ImageId, Resource
from ..rendering import render_small, small_scene
from ..temporary import temporary_blocks

# So many samples round the sphere meet any sun of a tenth of a degree.
_SEARCHING_SAMPLES = 1 << 23
# Pixels this many times brighter than the mean are rendered again, with so many samples in all.
_HIGHLIGHT, _HIGHLIGHT_SAMPLES, _MOST_SAMPLES = 30, 1 << 22, 1 << 12
_PLAIN_SPACES = ("sRGB", "Linear Rec.709")

SkyAndPlacement = tuple[Sky | Panorama, Placement]


class WorldPicture(NamedTuple):
    """A file that is all that a World shows, and how it lies."""

    path: Path
    placement: Placement


@dataclass(frozen=True)
class WorldState:
    """A World as it is now. Any edit or keyframe that changes it gives another state."""

    uid: int
    digest: str
    # Whether a Texture Coordinate node takes the place of an object.
    follows_objects: bool = False
    # Whether it may light with something else than it shows to cameras.
    depends_on_ray: bool = False
    files: frozenset[Path] = frozenset()
    # A render's copy with the values of its frame. It is void after that frame.
    evaluated: bpy.types.World | None = field(default=None, compare=False)

    @classmethod
    def of(cls, world: bpy.types.World | None) -> "WorldState":
        """Returns the state that was last seen, until `look_again`."""
        if world is None:
            return cls(0, "")
        if world.as_pointer() not in _states:
            blocks = used_by_nodes(world.node_tree)
            flags = getattr(world, "cycles_visibility", None)
            _states[world.as_pointer()] = cls(
                original_of(world).session_uid,
                Fingerprints().of_shading(world),
                any(isinstance(block, bpy.types.Object) for block in blocks),
                asks_for_ray(world.node_tree) or bool(flags and flags.camera != flags.diffuse),
                frozenset(files_of_blocks(blocks)),
                world if world.is_evaluated else None,
            )
        return _states[world.as_pointer()]

    @property
    def world(self) -> bpy.types.World:
        found = (world for world in bpy.data.worlds if world.session_uid == self.uid)
        if (world := self.evaluated or next(found, None)) is None:
            raise CubemapError("The scene has no World to show as its sky")
        return world

    @property
    def own_size(self) -> int:
        """The size of a face that holds the detail of its largest panorama, or else 0."""
        nodes = (node for node in nodes_in(self.world.node_tree) if node.type == "TEX_ENVIRONMENT")
        used = (node for node in nodes if node.outputs[0].is_linked and not node.mute)
        images = filter(None, (getattr(node, "image", None) for node in used))
        return max((round(original_of(image).size[0] / 4) for image in images), default=0)

    def read(self, size: int, ray: Ray = "CAMERA", is_quick: bool = False) -> SkyAndPlacement:
        """Returns the World's own file if it is no more than that, and else a picture of it.

        That has at least the detail for faces of `size`. A quick one may miss a tiny sun.
        """
        world, findings = self.world, (f'The World "{self.world.name}"',)
        if plain := plain_picture(world, ray):
            read = read_sky(plain.path, ImportOptions(layout=EQUIRECT))
            if read.is_plain_panorama:  # Blender ignores gain maps, profiles and windows.
                return read, plain.placement
        if isinstance(light := light_of(world, ray), Constant):
            color = to_rec709(np.full((1, 1, 3), light.value, np.float32))
            picture = np.tile(color, (2 * size, 4 * size, 1))
        else:
            picture = _rendered(world, size, ray, is_quick)
        panorama = Panorama(picture, None, 0.0, EQUIRECT, findings)
        return replace(panorama, files=self.files), Placement()


_states: dict[int, WorldState] = {}
_has_own_sky: dict[int, bool] = {}


def look_again() -> None:
    """To be called when a World may have changed."""
    _states.clear()
    _has_own_sky.clear()


def follow(depsgraph: bpy.types.Depsgraph) -> None:
    """Looks again if an update may have changed a World."""
    has_updated = depsgraph.id_type_updated
    has_moved = has_updated("OBJECT") and any(state.follows_objects for state in _states.values())
    if has_moved or has_updated("WORLD") or has_updated("NODETREE") or has_updated("IMAGE"):
        look_again()


def has_own_sky(world: bpy.types.World | None) -> bool:
    """Whether a World shows or lights with more than one plain colour."""
    uid = original_of(world).session_uid if world else 0
    if world and uid not in _has_own_sky:
        lights = light_of(world, "CAMERA"), light_of(world, "DIFFUSE")
        _has_own_sky[uid] = not all(isinstance(own, Constant) for own in lights)
    return _has_own_sky.get(uid, False)


def light_of(world: bpy.types.World, ray: Ray) -> Expression | None:
    """Returns what a ray finds in a World, or None if only Cycles can tell."""
    flags = getattr(world, "cycles_visibility", None)
    if flags and not getattr(flags, ray.lower()):
        return BLACK
    frame = required(bpy.context.scene).frame_current
    plain = BLACK if uses_nodes(world) else triple(world.color[:])
    return emission_of(world, Context(frame=frame, is_world=True, ray=ray), plain)


def plain_picture(world: bpy.types.World, ray: Ray = "CAMERA") -> WorldPicture | None:
    """Returns the World's panorama, if it is exactly a file on disk, turned about Z and scaled."""
    light, strength, rotation = light_of(world, ray), 1.0, 0.0
    while isinstance(light, Call) and light.function == "vector_scale":
        if not isinstance(factor := light.arguments[3], Constant):
            return None
        light, strength = light.arguments[0], strength * np.ravel(factor.value)[0]  # type: ignore[assignment]
    match light:
        case Call(
            "alpha_kept" | "alpha_multiplied_encoded",
            (Call("image_at", (_, Resource(ImageId() as found), Call(projection, (way,)), *_)),),
        ) if projection == "project_equirectangular":
            image = found.find()
        case _:
            return None
    while isinstance(way, Call) and way.function != "point_position":
        if (angle := _turn_of(way)) is None:
            return None
        way, rotation = way.arguments[0], rotation + angle
    if not (isinstance(way, Call) and image and image.source == "FILE"):
        return None
    path = real_path(image.filepath, image.library)
    usual_space = _PLAIN_SPACES[path.suffix.lower() in (".exr", ".hdr")]
    is_as_stored = required(image.colorspace_settings).name == usual_space and not image.is_dirty
    if image.packed_file or not (is_as_stored and path.is_file()):
        return None
    return WorldPicture(path, Placement(rotation, float(strength)))


def _turn_of(mapping: Call) -> float | None:
    """Returns the angle by which a Mapping turns the sky about Z, if it does no more."""
    values = [np.array(part.value) for part in mapping.arguments[1:] if isinstance(part, Constant)]
    if not (mapping.function.startswith("mapping_") and len(values) == 3):
        return None
    location, (x, y, z), scale = values
    if location.any() or x or y or np.ptp(scale) or scale[0] <= 0:
        return None
    return float(z if mapping.function == "mapping_texture" else -z)


def _rendered(world: bpy.types.World, size: int, ray: Ray, is_quick: bool) -> Floats:
    """Has Cycles render the World alone, into a panorama in Blender's own convention."""
    pixels = 8 * size**2
    samples = 4 if is_quick else min(ceil(_SEARCHING_SAMPLES / pixels), 1 << 14)
    with temporary_blocks() as created:
        scene = small_scene(created, samples)
        created.append(lens := bpy.data.cameras.new("World"))
        created.append(camera := bpy.data.objects.new("World", lens))
        lens.type, lens.panorama_type = "PANO", "EQUIRECTANGULAR"
        scene.camera, camera.rotation_euler = camera, (pi / 2, 0, -pi / 2)
        # A copy has this frame's values, and needs no map of its light for the camera to see it.
        if ray == "CAMERA":
            created.append(still := world.copy())
        else:
            still = as_found_by(ray, world, created)
        for animated in filter(None, (still, still.node_tree)):
            animated.animation_data_clear()
        for node in still.node_tree.nodes if still.node_tree else ():
            if node.type == "OUTPUT_WORLD" and (fog := node.inputs["Volume"].links):
                required(still.node_tree).links.remove(fog[0])  # Endless fog would be black.
        scene.world, required(still.cycles).sampling_method = still, "NONE"
        cycles = required(scene.cycles)
        # One sample in the middle of each pixel gives a picture's own texels.
        pixel_filter = ("BOX", 1) if samples > 1 else ("GAUSSIAN", 0.01)
        cycles.pixel_filter_type, cycles.filter_width = pixel_filter
        scene.render.resolution_x, scene.render.resolution_y = 4 * size, 2 * size
        picture = render_small(scene)
        if not is_quick:
            _refine_highlight(picture, scene)
        return picture


def _refine_highlight(picture: Floats, scene: bpy.types.Scene) -> None:
    """Renders the brightest spot again with many samples, to measure a small sun well."""
    height, width = picture.shape[:2]
    weights = np.sin((np.arange(height) + 0.5) * pi / height)[:, None]
    peaks = picture.max(axis=2)
    row, column = np.unravel_index(peaks.argmax(), peaks.shape)
    if peaks[row, column] <= _HIGHLIGHT * (peaks * weights).mean():
        return
    reach = ceil(height / 120) + 1  # A degree and a half.
    across = ceil(reach / weights[row, 0])
    top, bottom = max(row - reach, 0), min(row + reach + 1, height)
    left, right = column - across, column + across + 1
    if left < 0 or right > width:
        left, right = 0, width
    cycles, render = required(scene.cycles), scene.render
    samples = min(_HIGHLIGHT_SAMPLES // int((bottom - top) * (right - left)), _MOST_SAMPLES)
    if samples <= cycles.samples:
        return
    cycles.samples, cycles.pixel_filter_type = samples, "BOX"
    render.use_border = render.use_crop_to_border = True
    # Blender rounds down, so each border lies a quarter of a pixel beyond its edge.
    render.border_min_x, render.border_max_x = (left + 0.25) / width, (right + 0.25) / width
    render.border_min_y = (height - bottom + 0.25) / height
    render.border_max_y = (height - top + 0.25) / height
    picture[top:bottom, left:right] = render_small(scene)
