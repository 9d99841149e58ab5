"""The scene's lamps, as the shaders take them."""

from math import cos, pi, sqrt

import bpy
import numpy as np
from mathutils import Matrix, Vector
from numpy.typing import NDArray

from ...cubemap.arrays import Floats
from .. import device
from ..materials.lamp_nodes import emission_of

Lamp = bpy.types.PointLight | bpy.types.SpotLight | bpy.types.SunLight | bpy.types.AreaLight


def read_lamp(light: Lamp, matrix: Matrix, engine: str) -> tuple[NDArray, tuple[str, ...]]:
    """Its record, and a sentence for each thing that is not shown as `engine` would show it."""
    power, problems = _power(light, matrix), []
    if engine == "CYCLES":
        if (emission := emission_of(light)) is None:
            problems.append("its nodes are left out; its own colour and power stand in")
        else:
            power = power * emission
        if isinstance(light, bpy.types.AreaLight) and light.spread < 0.99 * pi:
            problems.append("its Spread is left out")
    return _record(light, matrix, power), tuple(problems)


def _power(light: Lamp, matrix: Matrix) -> Floats:
    power = np.array(light.color) * light.energy
    if bpy.app.version >= (4, 5, 0):  # The stubs are those of 4.2.
        power *= 2**light.exposure  # type: ignore[union-attr]
        power *= light.temperature_color if light.use_temperature else 1  # type: ignore[union-attr]
        power *= 1 if light.normalize else light.area(matrix_world=matrix)  # type: ignore[union-attr]
    return power


def _record(light: Lamp, matrix: Matrix, power: Floats) -> NDArray:
    """A `Lamp` in the units of Cycles and EEVEE. A round area lamp is a rectangle of equal area."""
    axis = -matrix.col[2].xyz.normalized()
    position, radius, cone = (
        (*matrix.translation[:], 1),
        light.shadow_soft_size,
        (0.0, 1.0, 0.0, 0.0),
    )
    across = upward = Vector((0, 0, 0))
    if isinstance(light, bpy.types.SunLight):
        position, radius = (*(-axis)[:], 0), light.angle / 2
    elif isinstance(light, bpy.types.AreaLight):
        height = light.size_y if light.shape in ("RECTANGLE", "ELLIPSE") else light.size
        half = sqrt(pi) / 4 if light.shape in ("DISK", "ELLIPSE") else 0.5
        across, upward = matrix.col[0].xyz * light.size * half, matrix.col[1].xyz * height * half
        power, radius, cone = power / pi, sqrt(across.length * upward.length), (1, 0, 0, 0)
    else:
        power = power / (4 * pi)
    if isinstance(light, bpy.types.SpotLight):
        edge = cos(light.spot_size / 2)
        slope = 1 / max((1 - edge) * light.spot_blend, 1e-4)
        cone = (slope, -edge * slope, 1, 0)
    return device.record(
        "Lamp",
        position=position,
        intensity=(*power, radius),
        axis=(*axis, light.use_shadow),
        cone=cone,
        across=(*across[:], 0),
        upward=(*upward[:], 0),
    )


def lamp_rank(lamp: NDArray) -> tuple[float, float]:
    """Sorts suns first, then by power."""
    return lamp["position"][3], -lamp["intensity"][:3].sum()
