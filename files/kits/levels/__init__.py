"""One entry point for a level's sky, sun and probes, and with its scene a page that runs it."""

from collections.abc import Callable
from functools import partial

from ..sun import EngineSun
from ..unity import prefab
from . import bevy, godot, web
from .level import Level, LevelTexts


def _unity(level: Level) -> LevelTexts:
    probes = [(probe.place, level.folder / probe.sky[0]) for probe in level.probes]
    sun = level.sun and EngineSun.of(level.sun, level.world)
    return LevelTexts(prefab(level.folder, f"{level.stem}_level", sun, probes), [])


LEVEL_KITS: dict[str, Callable[[Level], LevelTexts]] = {
    "threejs": partial(web.texts, "threejs"),
    "babylon": partial(web.texts, "babylon"),
    "godot": godot.texts,
    "bevy": bevy.texts,
    "unity": _unity,
}
LIGHTMAP_FORMATS = {"threejs": "webp", "babylon": "webp", "godot": "hdr", "bevy": "png"}
