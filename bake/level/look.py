"""The view transform as a 3D table, for the colour grading that each engine has.

Such a table comes after the engine's own curve. So each engine is given a curve that can be undone,
and the table holds Blender's transform of what went into that.
"""

from collections.abc import Callable
from typing import NamedTuple

import bpy
import numpy as np

from ...blender_types import required
from ...cubemap.arrays import Bytes, Floats
from ...cubemap.color import linear_to_bytes, linear_to_srgb, srgb_to_linear
from ...files.codecs.pictures import picture_bytes
from ...files.view_transform import with_view_transform
from ...settings import settings_of

NODES = 64
_WHITE = 16


def _before_godot(shown: Floats) -> Floats:
    """Undoes Reinhard's extended curve."""
    return _WHITE**2 / 2 * (shown - 1 + np.sqrt((1 - shown) ** 2 + 4 * shown / _WHITE**2))


# From a node's place between 0 and 1 to the light that ends up there. One strip for each.
_UNDOING: dict[str, list[Callable[[Floats], Floats]]] = {
    "threejs": [lambda place: (shown := srgb_to_linear(place)) / (1 - shown).clip(1 / 256)],
    "babylon": [lambda place: -4 / 1.590579 * np.log2((1 - srgb_to_linear(place)).clip(1e-4))],
    "godot": [
        lambda place: _before_godot(srgb_to_linear(place)),
        # The Compatibility renderer takes no account of half a texel.
        lambda place: _before_godot(srgb_to_linear((place * (NODES - 1) + 0.5) / NODES)),
    ],
}


class Look(NamedTuple):
    # What light is multiplied by. Then, for each node, the light and the sRGB bytes that show it.
    exposure: float
    light: Floats
    shown: Bytes

    @classmethod
    def of(cls, scene: bpy.types.Scene, target: str, white: float) -> "Look":
        """Takes our soft curve if the viewport does, which shows `white` as such."""
        places, view = np.linspace(0, 1, NODES, dtype=np.float32), required(scene.view_settings)
        green, blue, red = np.meshgrid(places, places, places, indexing="ij")
        lattice = np.stack([red, green, blue], axis=-1).reshape(NODES, -1, 3)
        strips = [undo(lattice) for undo in _UNDOING.get(target, [srgb_to_linear])]
        light = np.concatenate(strips).astype(np.float32)
        if target not in _UNDOING:
            return cls(1.0, light, linear_to_bytes(light))
        if settings_of(scene).enabled and settings_of(scene).tone_mapping != "SCENE":
            return cls(1.0, light, linear_to_bytes(_soft(light, white)))
        # Curves come before the exposure, which then has to be part of the table.
        exposure, exposed = 1.0 if view.use_curve_mapping else 2**view.exposure, light.copy()
        exposure *= required(scene.cycles).film_exposure if scene.render.engine == "CYCLES" else 1
        exposed[NODES:] *= exposure  # The Compatibility renderer's own would count twice.
        (shown,) = with_view_transform(exposed[None], scene, None if view.use_curve_mapping else 0)
        return cls(exposure, light, linear_to_bytes(shown))

    def table(self) -> bytes | None:
        """Returns a PNG file with a square of red and green for each blue, unless it is plain."""
        is_plain = abs(self.shown.astype(int) - linear_to_bytes(self.light)).max() <= 1
        return None if is_plain else picture_bytes(self.shown, "png")

    def light_for(self, color: tuple[float, ...]) -> list[float]:
        """Returns the dimmest light that is shown about as this colour."""
        wanted, light = 255 * linear_to_srgb(color), self.light[:NODES].reshape(-1, 3)
        misses = abs(self.shown[:NODES].reshape(-1, 3) - wanted).sum(axis=1) + light.sum(axis=1)
        return (light[misses.argmin()].astype(float) / self.exposure).round(4).tolist()


def _soft(light: Floats, white: float) -> Floats:
    """As in shaders/display/tone_mapping.glsl."""
    if white <= 1:
        return light
    light = np.maximum(light, 0.1 * (light.max(axis=-1, keepdims=True) - 1))
    over = (2 * light - 1).clip(0)
    return light.clip(max=0.5) + 0.5 * over * (1 + over / (2 * white - 1) ** 2) / (1 + over)
