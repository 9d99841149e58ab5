"""The scene's World as a sky: telling when it has changed, and getting its picture."""

import tempfile
from dataclasses import replace
from math import pi
from pathlib import Path
from typing import NamedTuple

import bpy

from ...blender_types import required
from ...cubemap import CubemapError
from ...cubemap.arrays import Floats
from ...cubemap.layouts.grids import EQUIRECT
from ...files.codecs.pictures import read_picture, set_image_format
from ...files.converting import Placement, placed
from ...files.importing.options import ImportOptions
from ...files.importing.reader import read_sky
from ...files.importing.sky import Panorama, Sky
from ...scene.fingerprints import digest_of, digest_of_block
from ..device import context
from .compiled_world import CompiledWorld
from .prefilter import read_row
from .world import plain_panorama

# The size of a face in the viewport, by where it comes from.
_COMPILED_SIZE, _RENDERED_SIZE, _LARGEST_SIZE = 512, 256, 1024


class WorldState(NamedTuple):
    """A World as it is now. Any edit or keyframe that changes it gives another state."""

    uid: int
    digest: str
    # Whether a Texture Coordinate node takes the place of an object.
    follows_objects: bool = False

    @classmethod
    def of(cls, world: bpy.types.World | None) -> "WorldState":
        """Returns the state that was last seen, until `look_again`."""
        if world is None:
            return cls(0, "")
        if world.session_uid not in _states:
            blocks = [world, *sorted(_used_by(world.node_tree), key=lambda each: each.name_full)]
            digest = digest_of(map(digest_of_block, blocks))
            follows_objects = any(isinstance(each, bpy.types.Object) for each in blocks)
            _states[world.session_uid] = cls(world.session_uid, digest, follows_objects)
        return _states[world.session_uid]

    @property
    def is_picture(self) -> bool:
        return bool(self.uid and plain_panorama(self._world))

    def read(self, size: int) -> tuple[Sky | Panorama, Placement]:
        """Returns the World's own file if it is no more than that, and else renders it."""
        world = self._world
        if plain := plain_panorama(world):
            read = read_sky(plain.path, ImportOptions(layout=EQUIRECT))
            return read, Placement(plain.rotation, plain.strength)
        return Panorama(_rendered(world, size), None, 0.0, EQUIRECT, _findings(world)), Placement()

    def open(self) -> Sky:
        """Returns the sky at a size for showing."""
        compiled = self.compiled() if context.is_available() else None
        # Blender's texture of a picture has half floats, which would clip a sun.
        if compiled and not compiled.graph.images:
            return Sky(read_row(compiled.row(_COMPILED_SIZE, taps=2)), _findings(self._world))
        read, placement = self.read(_RENDERED_SIZE)
        sky = placed(read, min(2 * read.natural_size, _LARGEST_SIZE), placement)
        return replace(sky, is_plain_panorama=False)

    def compiled(self) -> CompiledWorld | None:
        world = self._world
        context.start()
        return CompiledWorld.of(world)

    @property
    def _world(self) -> bpy.types.World:
        world = next((each for each in bpy.data.worlds if each.session_uid == self.uid), None)
        if world is None:
            raise CubemapError("The scene has no World to show as its sky")
        return world


_states: dict[int, WorldState] = {}


def look_again() -> None:
    """To be called when a World may have changed."""
    _states.clear()


def follow(depsgraph: bpy.types.Depsgraph) -> None:
    """Looks again if an update may have changed a World."""
    has_updated = depsgraph.id_type_updated
    has_moved = has_updated("OBJECT") and any(each.follows_objects for each in _states.values())
    if has_moved or has_updated("WORLD") or has_updated("NODETREE") or has_updated("IMAGE"):
        look_again()


def _findings(world: bpy.types.World) -> tuple[str, ...]:
    return (f'The World "{world.name}"',)


def _used_by(tree: bpy.types.NodeTree | None) -> set[bpy.types.ID]:
    """Returns the node groups, the images and the objects of a tree, and theirs."""
    found: set[bpy.types.ID] = set()
    waiting = [tree] if tree else []
    while waiting:
        for node in waiting.pop().nodes:
            group, image = getattr(node, "node_tree", None), getattr(node, "image", None)
            waiting += [group] if group and group not in found else []
            found.update(filter(None, (group, image, getattr(node, "object", None))))
    return found


def _rendered(world: bpy.types.World, size: int) -> Floats:
    """Has Cycles render the World alone, into a panorama in Blender's own convention."""
    scene, lens = bpy.data.scenes.new("World"), bpy.data.cameras.new("World")
    scene.camera = camera = bpy.data.objects.new("World", lens)
    before = set(bpy.data.images)
    try:
        if not hasattr(scene, "cycles"):
            raise CubemapError(f'Switch the Cycles add-on on, to show the World "{world.name}"')
        # A copy has this frame's values, and needs no map of its light for the camera to see it.
        scene.world = still = world.copy()
        for animated in filter(None, (still, still.node_tree)):
            animated.animation_data_clear()
        required(still.cycles).sampling_method = "NONE"
        lens.type, lens.panorama_type = "PANO", "EQUIRECTANGULAR"
        camera.rotation_euler = pi / 2, 0, -pi / 2
        cycles, render = required(scene.cycles), scene.render
        cycles.samples, cycles.use_denoising, cycles.filter_width = 4, False, 1.0
        render.engine = "CYCLES"  # type: ignore[assignment]
        render.resolution_x, render.resolution_y = 4 * size, 2 * size
        scene.frame_current = required(bpy.context.scene).frame_current
        set_image_format(scene, "OPEN_EXR", "32")
        render.image_settings.exr_codec = "NONE"
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
            render.filepath = str(path := Path(scratch, "world.exr"))
            bpy.ops.render.render(scene=scene.name, write_still=True)
            return read_picture(path)
    finally:
        made = [camera, lens, scene, scene.world, *(set(bpy.data.images) - before)]
        bpy.data.batch_remove([each for each in made if each])
