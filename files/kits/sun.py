"""A sun lamp in an engine's axes and units."""

import json
from typing import NamedTuple

import numpy as np

from ...cubemap.frames import Frame
from ..exporting.options import SunLamp
from .kit import KitFiles


class EngineSun(NamedTuple):
    # Towards the sun.
    direction: list[float]
    # Linear, with 1 as its largest channel; and the irradiance in that channel.
    color: list[float]
    strength: float

    @classmethod
    def of(cls, sun: SunLamp, world: Frame) -> "EngineSun":
        strength = max(*sun.irradiance, 1e-9)
        direction = (world.matrix.astype(float) @ sun.direction).round(6) + 0.0
        color = np.divide(sun.irradiance, strength).round(5)
        return cls(direction.tolist(), color.tolist(), round(strength, 5))


def sun_of(files: KitFiles) -> EngineSun | None:
    return files.sun and EngineSun.of(files.sun, files.world)


def numbers(values: list[float]) -> str:
    """Returns numbers as the arguments of a call, each with its decimal point."""
    return ", ".join(f"{float(value):.6f}" for value in values)


def as_json(files: KitFiles) -> dict[str, str]:
    if not files.wants_sun:
        return {}
    sun, figures = sun_of(files), None
    if sun and files.sun:
        irradiance = [round(channel, 5) for channel in files.sun.irradiance]
        figures = {"direction": sun.direction, "irradiance": irradiance}
    content = {"format": 1, "blender_axes": files.world._asdict(), "sun": figures}
    return {f"{files.stem}_sun.json": json.dumps(content, indent=2) + "\n"}
