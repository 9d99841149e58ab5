"""One entry point for a level's sky, sun and probes, and with its scene a page that runs it."""

from collections.abc import Callable

from . import babylon, bevy, godot, threejs
from .level import Level, LevelTexts

LEVEL_KITS: dict[str, Callable[[Level], LevelTexts]] = {
    "threejs": threejs.texts,
    "babylon": babylon.texts,
    "godot": godot.texts,
    "bevy": bevy.texts,
}
