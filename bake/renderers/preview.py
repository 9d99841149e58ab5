"""The quick bake: the viewport's own frame function, six times."""

import tempfile
from pathlib import Path

import bpy

from ...cubemap import Cubemap
from ...cubemap.layouts.grids import EQUIRECT
from ...drawing.environment import world
from ...drawing.environment.skies import LoadedSky, PlacedSky, SkySource
from ...drawing.offscreen.render import hidden_from_renders, render_cubemap, warnings_of
from ...drawing.viewport.manager import manager
from ...files.importing.options import ImportOptions
from ...settings import settings_of
from ..options import BakeOptions
from ..world_panorama import baked_panorama


def preview_faces(options: BakeOptions) -> tuple[Cubemap, list[str]]:
    """Draws what both the viewport and a render show, and returns it with warnings."""
    sky, depsgraph = _other_sky(options.scene), options.depsgraph()
    cubemap, problems = render_cubemap(
        depsgraph,
        options.position(),
        options.size,
        options.clip,
        hidden_from_renders(options.scene) | {obj.session_uid for obj in options.left_out},
        None if options.may_add_samples else options.samples,
        manager.renderers.get(depsgraph.as_pointer()),
        sky,
    )
    return cubemap, warnings_of(problems)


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
