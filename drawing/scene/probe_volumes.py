"""Where dynamic environment maps are seen from, and how far each counts."""

from dataclasses import dataclass
from typing import NamedTuple, cast

import bpy
import numpy as np
from mathutils import Matrix
from numpy.typing import NDArray

from ...blender_types import original_of
from ...cubemap.arrays import Floats
from ...scene.sky.choice import SkySource
from ...settings import settings_of
from ...settings.object import clip_end_of
from ...shaders import constant
from .. import device

# The spelling is Blender's.
_SHAPES = {"ELIPSOID": constant("SHAPE_SPHERE"), "BOX": constant("SHAPE_BOX")}
_OBJECT_CLIP = (0.01, 1000.0)
# Of the probes that shiny objects get unasked, for as long as the view moves.
LIVE_PROBE_SIZE = 96


class Shape(NamedTuple):
    """A box or a sphere in the world."""

    kind: int
    # To the space in which it reaches from -1 to 1.
    world_to_unit: tuple[tuple[float, ...], ...]

    @classmethod
    def of(cls, owner: bpy.types.Object, kind: str, distance: float) -> "Shape":
        matrix = (owner.matrix_world @ Matrix.Scale(distance, 4)).inverted_safe()
        return cls(_SHAPES[kind], tuple(row[:] for row in matrix.row[:]))

    @property
    def volume(self) -> float:
        return 1 / max(abs(float(np.linalg.det(self.world_to_unit))), 1e-30)

    @property
    def box(self) -> Floats:
        """A box along the world's axes that holds it."""
        to_world = np.linalg.pinv(self.world_to_unit)
        return to_world[:3, 3] + np.outer((-1, 1), abs(to_world[:3, :3]).sum(axis=1))

    def touches(self, boxes: Floats) -> NDArray:
        """Returns, for each box in the world, whether some of it may lie inside."""
        matrix = np.array(self.world_to_unit)
        centres = boxes.mean(axis=1) @ matrix[:3, :3].T + matrix[:3, 3]
        extents = (boxes[:, 1] - boxes[:, 0]) / 2 @ abs(matrix[:3, :3]).T
        norm = np.inf if self.kind == _SHAPES["BOX"] else 2
        return np.linalg.norm((abs(centres) - extents).clip(0), norm, axis=1) <= 1.001


_EVERYWHERE = Shape(constant("SHAPE_NONE"), 4 * ((0.0, 0.0, 0.0, 0.0),))


@dataclass(frozen=True)
class ProbeVolume:
    """One of Blender's sphere light probes, or an object's own probe, which counts all over it."""

    uid: int
    size: int
    update: str
    # The files of its last bake, if those are to be used.
    baked: SkySource | None
    position: tuple[float, ...] = (0, 0, 0)
    clip: tuple[float, float] = _OBJECT_CLIP
    influence: Shape = _EVERYWHERE
    parallax: Shape = _EVERYWHERE
    falloff: float = 0.0

    @classmethod
    def of(cls, owner: bpy.types.Object) -> "ProbeVolume":
        """Reads an evaluated object. An own probe is yet to be put at the middle of its mesh."""
        original = original_of(owner)
        own, baked = settings_of(original), SkySource.of_bake(original)
        shared = original.session_uid, int(own.probe_size), own.probe_update, baked
        if owner.type != "LIGHT_PROBE":
            return cls(*shared)
        probe = cast(bpy.types.LightProbeSphere, owner.data)
        influence = parallax = Shape.of(owner, probe.influence_type, probe.influence_distance)
        if probe.use_custom_parallax:
            parallax = Shape.of(owner, probe.parallax_type, probe.parallax_distance)
        clip = probe.clip_start, max(clip_end_of(probe) or _OBJECT_CLIP[1], 2 * probe.clip_start)
        position = owner.matrix_world.translation[:]
        return cls(*shared, position, clip, influence, parallax, probe.falloff)

    @property
    def is_placed(self) -> bool:
        return self.influence is not _EVERYWHERE

    @property
    def viewpoint(self) -> tuple[object, ...]:
        """All that its picture depends on, besides the scene."""
        return self.position, self.clip, self.size

    def packed(self) -> NDArray:
        """Returns the `Probe` of records.glsl, without its place in the atlas."""
        return device.record(
            "Probe",
            world_to_influence=np.array(self.influence.world_to_unit),
            world_to_parallax=np.array(self.parallax.world_to_unit),
            position=(*self.position, 1),
            shapes=(self.influence.kind, self.parallax.kind, self.falloff, 0),
        )
