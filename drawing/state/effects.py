"""What `scene.cubemap_studio.effect` asks for: an effect on the picture, or another picture."""

from typing import NamedTuple

from ...settings.effects import INSPECTIONS
from ...settings.scene import SceneSettings

_KERNELS = {
    "INVERT": (0, 0, 0, 0, -1, 0, 0, 0, 0),
    "SHARPEN": (0, -1, 0, -1, 5, -1, 0, -1, 0),
    "EDGES": (1, 1, 1, 1, -8, 1, 1, 1, 1),
}
_GRAYS = {"REC709": (0.2126, 0.7152, 0.0722), "AVERAGE": (1 / 3, 1 / 3, 1 / 3)}
_CULLS = {"NONE": 0, "BACK": 1, "FRONT": -1}


class Effect(NamedTuple):
    kind: str
    strength: float
    kernel: tuple[float, ...]
    gray: tuple[float, ...]
    # Of the blur, in pixels: two standard deviations.
    radius: float

    @classmethod
    def of(cls, settings: SceneSettings, pixel_scale: float = 1.0) -> "Effect | None":
        kind = settings.effect
        if kind in ("NONE", *INSPECTIONS) or not settings.effect_strength:
            return None
        kernel = _KERNELS.get(kind) or tuple(settings.effect_kernel)
        gray = _GRAYS[settings.effect_gray] if kind == "GRAYSCALE" else (0, 0, 0)
        radius = settings.effect_radius * pixel_scale
        return cls(kind, settings.effect_strength, kernel, gray, radius)


class Inspection(NamedTuple):
    kind: str
    # The engine's near plane, its far plane, and the bits of its depth buffer.
    range: tuple[float, ...]
    cull: int

    @classmethod
    def of(cls, settings: SceneSettings) -> "Inspection | None":
        if settings.effect not in INSPECTIONS:
            return None
        near, far = settings.depth_near, max(settings.depth_far, 1.001 * settings.depth_near)
        return cls(settings.effect, (near, far, int(settings.depth_bits)), _CULLS[settings.cull])
