"""Putting files that were picked or written into the viewport."""

from pathlib import Path
from typing import TYPE_CHECKING

import bpy

from ..drawing import viewport
from ..files.paths import real_path, stored_path

if TYPE_CHECKING:
    from ..files.reading import Sky


def show_anew(written: list[Path]) -> None:
    """Skies and probes that show these files read them again."""
    from ..drawing import skies

    skies.forget(written)
    viewport.refresh()


def show_as_sky(
    scene: bpy.types.Scene, path: Path, target: str | None = None, layout: str | None = None
) -> "Sky":
    """Leaves the settings as they were if the file does not open."""
    from ..drawing import skies
    from ..files.reading import Reading

    settings = scene.cubemap_studio  # type: ignore[attr-defined]
    stored = stored_path(path)
    sky = skies.reopen(skies.Source(real_path(stored), Reading(target, layout)))
    settings.sky_path = stored
    settings.sky_reading.reset(target, layout)
    settings.enabled = settings.show_sky = True
    skies.load(scene)
    return sky
