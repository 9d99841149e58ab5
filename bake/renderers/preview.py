"""The quick bake: the viewport's own pipeline, six times."""

import tempfile
from pathlib import Path

import bpy

from ...cubemap import Cubemap
from ...cubemap.layouts.grids import EQUIRECT
from ...drawing.environment import world
from ...drawing.environment.skies import LoadedSky, PlacedSky, SkySource, require
from ...drawing.offscreen.render import faces_from, load
from ...drawing.offscreen.sources import Source
from ...drawing.scene.visible_set import Visibility
from ...files.importing.options import ImportOptions
from ...scene.understood import warnings_of
from ...settings import settings_of
from ..options import BakeOptions
from ..world_panorama import baked_panorama


def preview_faces(options: BakeOptions, source: Source) -> tuple[Cubemap, list[str]]:
    """Draws what a render would show, and returns it with warnings."""
    load(options.scene)
    sky = _other_sky(options.scene) or require(options.scene)
    hidden = source.visibility().hidden | {obj.session_uid for obj in options.left_out}
    cubemap = source.offscreen.cubemap(
        source.depsgraph(),
        sky,
        faces_from(options.position(), options.size, options.clip),
        Visibility(hidden, is_for_render=True),
        None if options.may_add_samples else options.samples,
    )
    return cubemap, warnings_of(source.offscreen.problems)


def _other_sky(scene: bpy.types.Scene) -> PlacedSky | None:
    """The sky to bake, if it is not the one that the viewport shows."""
    settings = settings_of(scene)
    chosen = settings.sky_to_bake
    if chosen is None and scene.world:
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
            panorama = world.plain_panorama(scene.world) or baked_panorama(
                scene.world, Path(scratch)
            )
            sky = SkySource(panorama.path, ImportOptions(layout=EQUIRECT)).open()
        return PlacedSky(LoadedSky(sky), panorama.rotation, panorama.strength)
    if not settings.shows_a_bake:
        return None
    former = settings.sky_before_bake
    sky = SkySource.of_settings(former, scene.library).open()
    return PlacedSky(LoadedSky(sky), former.sky_rotation, former.sky_strength)
