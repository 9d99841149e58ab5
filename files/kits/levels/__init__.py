"""One entry point for a level's sky, sun and probes, and with its scene a page that runs it."""

from collections.abc import Callable
from functools import partial

from . import bevy, godot, web
from .level import Level, LevelTexts

LEVEL_KITS: dict[str, Callable[[Level], LevelTexts]] = {
    "threejs": partial(web.texts, "threejs"),
    "babylon": partial(web.texts, "babylon"),
    "godot": godot.texts,
    "bevy": bevy.texts,
}
LIGHTMAP_FORMATS = {"threejs": "webp", "babylon": "webp", "godot": "hdr", "bevy": "png"}
