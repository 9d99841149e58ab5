"""How light is squeezed into what a screen can show: by our own curve, or as the scene says."""

from collections.abc import Hashable
from dataclasses import dataclass
from functools import cached_property

import bpy
import numpy as np
from gpu.types import GPUTexture

from ...blender_types import required
from ...cubemap.arrays import Floats
from ...cubemap.color import linear_to_srgb
from ...files.view_transform import with_view_transform
from ...files.working_space import rec709_to_working_matrix, to_rec709, to_working_space
from ...settings import settings_of
from ...shaders import constant
from .. import device
from ..programs import Uniforms

_NODES = constant("TONE_NODES")
_KEPT_TABLES = 4


class ToneTable:
    """A view transform as a 3D look-up table, for display/tone_mapping.glsl."""

    def __init__(self, scene: bpy.types.Scene) -> None:
        steps = np.linspace(0, constant("TONE_STOPS"), _NODES, dtype=np.float32)
        values = (np.exp2(steps) - 1) / constant("TONE_TOE")
        green, blue, red = np.meshgrid(values, values, values, indexing="ij")
        lattice = np.stack([red, green, blue], axis=-1).reshape(_NODES, -1, 3)
        exposure = None if _has_curves(scene) else 0
        (shown,) = with_view_transform(to_rec709(lattice)[None], scene, exposure)
        encoded = linear_to_srgb(to_working_space(shown).clip(0)).reshape(*3 * [_NODES], 3)
        for channel, axis in enumerate((2, 0, 1)):
            _continue_past_white(np.moveaxis(encoded[..., channel], axis, 0))
        self._texels: Floats = np.insert(encoded.reshape(shown.shape), 3, 1, 2)

    @cached_property
    def texture(self) -> GPUTexture:
        return device.texture(self._texels, "RGBA16F")


def _continue_past_white(nodes: Floats) -> None:
    """Carries the slope on to the first clipped node, or interpolating would round the corner."""
    is_first_white = (nodes[2:] > 0.9999) & (nodes[1:-1] <= 0.9999)
    nodes[2:] = np.maximum(nodes[2:], (2 * nodes[1:-1] - nodes[:-2]) * is_first_white)


@dataclass(frozen=True)
class ToneMapping:
    """As it stands, it leaves light as it is."""

    # What the soft curve shows as white.
    white: float = 0.0
    table: ToneTable | None = None
    # What light is multiplied by before it is looked up in the table.
    gain: float = 1.0
    is_for_screen: bool = False

    @classmethod
    def of(cls, scene: bpy.types.Scene, brightest_sky: float) -> "ToneMapping":
        """The soft curve also stands in for a view transform that `load_table` is yet to read."""
        table = _tables.get(_key(scene)) if settings_of(scene).tone_mapping == "SCENE" else None
        if table is None:
            return cls(white=brightest_sky, is_for_screen=True)
        exposure = 0 if _has_curves(scene) else required(scene.view_settings).exposure
        return cls(table=table, gain=2**exposure, is_for_screen=True)

    @property
    def unmapped(self) -> int:
        """What bypasses it. Under the soft curve an unlit material keeps its exact colour."""
        if self.table:
            return constant("UNMAPPED_STUDIO")
        return constant("UNMAPPED_STUDIO_AND_EMISSION" if self.white > 1 else "UNMAPPED_NOTHING")

    @property
    def is_linear(self) -> bool:
        return self.table is None and self.white <= 1

    @property
    def defines(self) -> tuple[str, ...]:
        return ("TONE_TABLE",) if self.table else ()

    @property
    def uniforms(self) -> Uniforms:
        table: Uniforms = {"tone_table": self.table.texture} if self.table else {}
        return table | {"tone": (self.white, self.gain)}


_tables: dict[Hashable, ToneTable] = {}


def awaits_table(scene: bpy.types.Scene) -> bool:
    return settings_of(scene).tone_mapping == "SCENE" and _key(scene) not in _tables


def load_table(scene: bpy.types.Scene) -> None:
    """Reads the scene's view transform, if it is wanted. It makes an image, so not in a redraw."""
    if awaits_table(scene):
        _tables[_key(scene)] = ToneTable(scene)
        for key in list(_tables)[:-_KEPT_TABLES]:
            del _tables[key]


def release() -> None:
    _tables.clear()


def _has_curves(scene: bpy.types.Scene) -> bool:
    """Curves come before the exposure, which then has to be part of the table."""
    return bool(required(scene.view_settings).use_curve_mapping)


def _key(scene: bpy.types.Scene) -> Hashable:
    view = required(scene.view_settings)
    balance = ("use_white_balance", "white_balance_temperature", "white_balance_tint")  # From 4.3.
    key: list[Hashable] = [
        required(scene.display_settings).display_device,
        rec709_to_working_matrix().tobytes(),
        *(getattr(view, name, None) for name in ("view_transform", "look", "gamma", *balance)),
    ]
    if _has_curves(scene):
        mapping = required(view.curve_mapping)
        key += [view.exposure, mapping.tone, mapping.extend]
        key += [mapping.black_level[:], mapping.white_level[:]]
        key += [tuple((p.location[:], p.handle_type) for p in c.points) for c in mapping.curves]
    return tuple(key)
