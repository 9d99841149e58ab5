"""The scene's lamps, in the units of Cycles and EEVEE."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import cos, pi, sqrt
from typing import Literal, cast

import bpy
import numpy as np
from bpy.types import AreaLight, Object, PointLight, SpotLight, SunLight
from mathutils import Matrix

from ..blender_types import required
from ..cubemap.arrays import Floats
from ..shaders import constant
from .light_linking import Linking
from .materials.emission import emission_of
from .materials.expressions import WHITE, Constant
from .materials.nodes.reader import Context
from .understood import departures

MOST_LAMPS = constant("MOST_LAMPS")
# A factor for highlights: only materials that do not reflect the scene itself get one.
ON_MATTE_MATERIALS = -1.0

Light = PointLight | SpotLight | SunLight | AreaLight
Triple = tuple[float, ...]


@dataclass(frozen=True)
class Lamp:
    """One lamp. A round area lamp is a rectangle of equal area."""

    kind: Literal["POINT", "SPOT", "SUN", "AREA"]
    position: Triple
    # Where it points.
    axis: Triple
    # The irradiance at a distance of 1.
    intensity: Triple
    # Or a sun's half angle.
    radius: float
    casts_shadow: bool
    # The cosines at which a spot's light begins, and at which it is whole.
    cone: tuple[float, float] = (-1, -1)
    # From the middle of an area lamp to two of its sides.
    across: Triple = (0, 0, 0)
    upward: Triple = (0, 0, 0)
    # How much of it counts for matte surfaces, and for highlights.
    factors: tuple[float, float] = (1, 1)
    receivers: Linking | None = None
    blockers: Linking | None = None
    # Whether it has a collection for either, even an empty one.
    is_linked: bool = False

    @property
    def rank(self) -> tuple[bool, float]:
        """Sorts suns first, then by power."""
        return self.kind != "SUN", -sum(self.intensity)


def shares_of_light(lamps: Sequence[Lamp], points: Floats) -> Floats:
    """Returns how much each lamp matters to some points. The farther, the likelier a wall."""
    offsets = points[:, None] - [lamp.position for lamp in lamps]
    distances = np.linalg.norm(offsets, axis=2).clip(1e-3)
    cosines = np.einsum("plk,lk->pl", offsets, [lamp.axis for lamp in lamps]) / distances
    is_in_cone = cosines >= [lamp.cone[0] for lamp in lamps]
    lights = is_in_cone * [abs(sum(lamp.intensity)) for lamp in lamps] / distances**3
    is_sun = np.array([lamp.kind == "SUN" for lamp in lamps])
    lights[:, is_sun] = 0
    return np.where(is_sun, np.inf, (lights.T / lights.sum(axis=1).clip(1e-30)).mean(axis=1))


def read_lamp(obj: Object, matrix: Matrix, engine: str) -> tuple[Lamp | None, tuple[str, ...]]:
    """Returns the lamp, and a sentence for each thing that is not shown as `engine` shows it."""
    light, links = cast(Light, obj.data), required(obj.light_linking)
    cycles = getattr(light, "cycles", None)
    power, problems = _power(light, matrix), [*departures(light), *departures(cycles)]
    diffuse, specular = float(obj.visible_diffuse), float(obj.visible_glossy)
    if engine != "CYCLES":
        diffuse, specular = diffuse * light.diffuse_factor, specular * light.specular_factor
    else:
        if light.type == "AREA" and getattr(cycles, "is_portal", False):
            return None, ()
        if isinstance(emission := emission_of(light, Context(), WHITE), Constant):
            power = power * emission.value
        else:
            problems.append("its nodes are left out; its own colour and power stand in")
        if isinstance(light, AreaLight) and light.spread < 0.99 * pi:
            problems.append("its Spread is left out")
    lamp = replace(
        _lamp(light, matrix, power),
        factors=(diffuse, specular),
        receivers=Linking.of(links.receiver_collection),
        blockers=Linking.of(links.blocker_collection),
        is_linked=bool(links.receiver_collection or links.blocker_collection),
    )
    return lamp, tuple(problems)


def _power(light: Light, matrix: Matrix) -> Floats:
    power = np.array(light.color) * light.energy
    if bpy.app.version >= (4, 5, 0):  # The stubs are those of 4.2.
        power *= 2**light.exposure  # type: ignore[union-attr]
        power *= light.temperature_color if light.use_temperature else 1  # type: ignore[union-attr]
        power *= 1 if light.normalize else light.area(matrix_world=matrix)  # type: ignore[union-attr]
    return power


def _lamp(light: Light, matrix: Matrix, power: Floats) -> Lamp:
    position = matrix.translation[:]
    axis = (-matrix.col[2].xyz.normalized())[:]
    casts = light.use_shadow
    if isinstance(light, SunLight):
        return Lamp("SUN", (0, 0, 0), axis, tuple(power), light.angle / 2, casts)
    if isinstance(light, AreaLight):
        height = light.size_y if light.shape in ("RECTANGLE", "ELLIPSE") else light.size
        half = sqrt(pi) / 4 if light.shape in ("DISK", "ELLIPSE") else 0.5
        across, upward = matrix.col[0].xyz * light.size * half, matrix.col[1].xyz * height * half
        radius, intensity = sqrt(across.length * upward.length), tuple(power / pi)
        sides = across[:], upward[:]
        return Lamp("AREA", position, axis, intensity, radius, casts, (0, 0), *sides)
    intensity, radius = tuple(power / (4 * pi)), light.shadow_soft_size
    if isinstance(light, SpotLight):
        edge = cos(light.spot_size / 2)
        cone = edge, edge + (1 - edge) * light.spot_blend
        return Lamp("SPOT", position, axis, intensity, radius, casts, cone)
    return Lamp("POINT", position, (0, 0, -1), intensity, radius, casts)
