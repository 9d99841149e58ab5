"""Giving Blender's engines the viewport's sky and surfaces, for as long as a bake lasts."""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress

import bpy

from ...cubemap.sun import find_sun
from ...drawing.environment import skies, world
from ...scene.materials.surface_nodes import has_own_surface, write_to_nodes
from ...settings import settings_of
from ...settings.sky import SkySettings
from ..options import BakeOptions
from .scene_copy import temporary_blocks
from .setup import renders_materials


def sky_of(scene: bpy.types.Scene) -> SkySettings | None:
    """The sky that takes the World's place, if any does."""
    settings = settings_of(scene)
    return settings.sky_to_bake if settings.show_sky else None


def materials_with_own_surface() -> list[bpy.types.Material]:
    return [each for each in bpy.data.materials if each.users and has_own_surface(each)]


@contextmanager
def shown_as_in_viewport(options: BakeOptions, copies: Sequence[bpy.types.Scene]) -> Iterator[None]:
    """`copies` of the scene get new Worlds. The user's World and materials are not edited."""
    with ExitStack() as cleanup:
        if renders_materials(options):
            _give_skies(options.scene, copies, cleanup)
            for material in materials_with_own_surface():
                cleanup.enter_context(stood_in_for(material))
        yield


def _give_skies(
    scene: bpy.types.Scene, copies: Sequence[bpy.types.Scene], cleanup: ExitStack
) -> None:
    chosen = sky_of(scene)
    if chosen is None:
        return
    source = skies.SkySource.of_settings(chosen, scene.library)
    sky = skies.require(scene).sky if source == skies.SkySource.of(scene) else source.open()
    image = world.image_of_sky(sky, source.path, packs=True)  # A farm lacks the file.
    created = cleanup.enter_context(temporary_blocks())
    created.append(image)
    sun = find_sun(sky.cubemap) if settings_of(scene).shining_sun_lamp else None
    for copy in copies:
        own = sky_of(copy) or chosen  # Each has the values of its frame.
        copy.world = world.world_showing(image, own.sky_rotation, own.sky_strength, sun)
        created.append(copy.world)


@contextmanager
def stood_in_for(material: bpy.types.Material) -> Iterator[bpy.types.Material]:
    """Puts a copy that has the Surface in its nodes wherever a material is used, and lends it."""
    with temporary_blocks() as created:
        created.append(stand_in := material.copy())
        try:
            if has_own_surface(stand_in):
                write_to_nodes(stand_in)
            material.user_remap(stand_in)
            yield stand_in
        finally:
            with suppress(ReferenceError):  # Another file was opened.
                stand_in.user_remap(material)
