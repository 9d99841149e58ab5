"""Putting files that were picked or written into the viewport."""

from pathlib import Path
from typing import TYPE_CHECKING

import bpy

from ..drawing import viewport
from ..files.paths import real_path, stored_path
from ..settings import settings_of

if TYPE_CHECKING:
    from ..files.importing.sky import Sky


def show_anew(written: list[Path]) -> None:
    """Skies and probes that show these files read them again."""
    from ..drawing.environment import skies

    skies.forget(written)
    viewport.refresh()


def show_as_sky(
    scene: bpy.types.Scene, path: Path, target: str | None = None, layout: str | None = None
) -> "Sky":
    """Leaves the settings as they were if the file does not open."""
    from ..drawing.environment import skies
    from ..files.importing.options import ImportOptions
    from ..scene.sky.choice import SkySource

    settings = settings_of(scene)
    stored = stored_path(path)
    sky = skies.reopen(SkySource(real_path(stored), ImportOptions(target, layout)))
    settings.sky_path = stored
    settings.sky_reading.reset(target, layout)
    settings.show_sky = settings.enabled = True
    skies.load(scene)
    return sky


def show_bake_as_sky(scene: bpy.types.Scene, path: Path, target: str, layout: str | None) -> None:
    """Puts the former sky aside for the bakes to come."""
    settings = settings_of(scene)
    if not settings.shows_a_bake:
        settings.sky_before_bake.take(settings)
        settings.sky_before_bake.was_in_use = settings.is_in_use
    show_as_sky(scene, path, target, layout)
    settings.sky_before_bake.replaced_by = settings.sky_path
    settings.leave_as_stored()
