"""Giving Blender's engines the viewport's sky and surfaces, for as long as a bake lasts."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from functools import cache

import bpy
from bpy.types import ID, Image, Material, Object, Scene
from mathutils import Vector

from ...blender_types import required
from ...cubemap.finishing import Finish
from ...cubemap.sun import SkyLight, find_sun
from ...files.converting import Placement, finished_sky, placed
from ...files.importing.sky import Sky
from ...scene.materials.nodes.reader import Ray
from ...scene.materials.ray_types import as_found_by, asks_for_ray
from ...scene.materials.surface_nodes import has_own_surface, write_to_nodes
from ...scene.sky.choice import SkySource, sky_of_bakes
from ...scene.sky.world_nodes import image_of_sky, world_showing
from ...scene.temporary import replaced_by, set_for_now, temporary_blocks
from ..options import BakeOptions, LevelSky
from ..survey import Survey
from .setup import PREVIEW, renders_materials

# A sky of twice a bake's size is as sharp as any. Below this size a sun would spread.
_SMALLEST_SKY = 512


@contextmanager
def as_it_is_baked(
    options: BakeOptions, surveys: Sequence[Survey], copies: Sequence[Scene]
) -> Iterator[None]:
    """Gives `copies` of the scene the bake's sky, and has stand-ins for some materials meanwhile.

    A probe is to hold what a mirror at its place would show, so for one of those the camera sees
    as a glossy ray does.
    """
    with temporary_blocks() as created, ExitStack() as cleanup:
        if renders_materials(options) and options.level_sky:
            _give_level_sky(options.level_sky, options.size, copies, created)
        elif renders_materials(options):
            has_sun_lamp = any(survey.sun_lamp for survey in surveys)
            _give_worlds(options, copies, has_sun_lamp, created)
        if renders_materials(options) or options.engine == PREVIEW:
            for material in set[Material]().union(*(own.materials for own in surveys)):
                if (stand_in := _stand_in(material, options, created)) is not material:
                    cleanup.enter_context(replaced_by(material, stand_in))
        if options.is_mirror:
            sources = set[Object]().union(*(survey.sources for survey in surveys))
            for owner, name, value in _flags_of_a_mirror(sources, copies):
                if getattr(owner, name) != value:
                    cleanup.enter_context(set_for_now(owner, name, value))
        yield


def _stand_in(material: Material, options: BakeOptions, created: list[ID]) -> Material:
    """Returns a copy that shows what the bake is to show, or else the material itself."""
    if options.as_shown and options.engine != PREVIEW and has_own_surface(material):
        created.append(material := material.copy())
        write_to_nodes(material)
    if options.level_sky and material.displacement_method != "BUMP":
        created.append(material := material.copy())
        material.displacement_method = "BUMP"  # Or it would bury the level's own, flat surface.
    if options.is_mirror and asks_for_ray(material.node_tree):
        material = as_found_by("GLOSSY", material, created)
    return material


def _flags_of_a_mirror(
    objects: Iterable[Object], copies: Sequence[Scene]
) -> Iterator[tuple[object, str, bool]]:
    """Yields the settings with which a camera sees just what a mirror does.

    The objects' own are set, since copies would lose their names, simulations and instances.
    Suns, points and spots are left as they are: an engine shows its own lamps' highlights.
    """
    for obj in objects:
        if obj.type != "LIGHT" or getattr(obj.data, "type", None) == "AREA":
            yield obj, "visible_camera", obj.visible_glossy
            yield from ((obj, name, False) for name in ("is_holdout", "is_shadow_catcher"))
    layers = [layer for copy in copies for layer in copy.view_layers[0].layer_collection.children]
    while layers:
        layers += (layer := layers.pop()).children
        yield from ((layer, name, False) for name in ("holdout", "indirect_only"))


def _give_level_sky(sky: LevelSky, size: int, copies: Sequence[Scene], created: list[ID]) -> None:
    """Lights them as the engine will light the level, so that no sun counts twice."""
    light = sky.light.resized(min(sky.light.size, 2 * size))
    created.append(image := image_of_sky(Sky(light, ()), None, packs=True))
    created.append(world := world_showing(image, Placement()))
    for copy in copies:
        copy.world, copy.view_layers[0].world_override = world, None
        required(copy.cycles).film_exposure = 1  # The level's look has it.
        if sky.sun:
            created.append(lamp := bpy.data.lights.new("Sun", "SUN"))
            created.append(sun := bpy.data.objects.new("Sun", lamp))
            lamp.energy = strength = max(sky.sun.irradiance)  # type: ignore[attr-defined]
            lamp.color = [channel / strength for channel in sky.sun.irradiance]
            sun.rotation_euler = Vector(sky.sun.direction).to_track_quat("Z", "Y").to_euler()
            sun.visible_camera = False
            copy.collection.objects.link(sun)


def _give_worlds(
    options: BakeOptions, copies: Sequence[Scene], has_sun_lamp: bool, created: list[ID]
) -> None:
    if (sky := options.sky()) is None:
        return
    source, has_sun_lamp = sky.source, has_sun_lamp and options.as_shown
    if source.world and sky.is_just_the_world and not has_sun_lamp:
        worlds = len(copies) * [source.world.world]
    else:
        size = max(2 * options.size, _SMALLEST_SKY)
        rays: list[Ray] = ["CAMERA", "DIFFUSE"] if source.depends_on_ray else ["CAMERA"]
        opened = [_opened(source, size, ray) for ray in rays]

        @cache
        def pictures_of(finish: Finish) -> tuple[list[Image], SkyLight | None]:
            skies = [finished_sky(own, finish) for own in opened]
            created.extend(images := [image_of_sky(own, source.path, packs=True) for own in skies])
            return images, find_sun(skies[-1].cubemap) if has_sun_lamp else None

        worlds = []
        for copy in copies:  # Each has the values of its frame.
            own = sky_of_bakes(copy, copy.view_layers[0]) or sky
            (shown, *light), sun = pictures_of(own.finish)
            worlds.append(world_showing(shown, own.placement, sun, *light))
        created += worlds
    for copy, world in zip(copies, worlds, strict=True):
        flags = getattr(world, "cycles_visibility", None)
        differs = asks_for_ray(world.node_tree) or (flags and flags.camera != flags.glossy)
        world = as_found_by("GLOSSY", world, created) if options.is_mirror and differs else world
        copy.world, copy.view_layers[0].world_override = world, None


def _opened(source: SkySource, size: int, ray: Ray) -> Sky:
    """Returns a sky with faces of at most `size`. Only a small file serves as it is."""
    read, placement = source.read(_SMALLEST_SKY, ray, size)
    sky = placed(read, min(read.natural_size, size), placement)
    is_own_file = source.path is not None and read.natural_size <= size
    return sky if is_own_file else replace(sky, is_plain_panorama=False)
