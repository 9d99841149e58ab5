"""Where dynamic environment maps are seen from, and which surfaces take which."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import cast

import bpy
import numpy as np
from mathutils import Matrix

from ...blender_types import original_of
from ...cubemap.arrays import Floats
from ...settings import settings_of
from .. import device
from .skies import SkySource

# As in environment/probes.glsl. The spelling is Blender's.
_SHAPES = {"ELIPSOID": 1, "BOX": 2}
_OBJECT_CLIP = (0.01, 1000.0)


@dataclass(frozen=True, eq=False)
class ProbeVolume:
    uid: int
    record: np.ndarray
    clip: tuple[float, float]
    size: int
    update: str
    # The files of its last bake, if those are to be used.
    baked: SkySource | None
    # Whether any surface that takes it needs the roughness levels.
    is_blurred: bool = False

    @classmethod
    def of_object(cls, owner: bpy.types.Object, centre: Floats) -> "ProbeVolume":
        """The volume of an object's own probe, which reaches everywhere on it."""
        return cls._of(owner, device.record("ProbeRecord", position=(*centre, 1)), _OBJECT_CLIP)

    @classmethod
    def of_probe(cls, owner: bpy.types.Object) -> "ProbeVolume":
        """The volume of one of Blender's sphere light probes."""
        probe = cast(bpy.types.LightProbeSphere, owner.data)
        influence = probe.influence_type, probe.influence_distance
        parallax = probe.parallax_type, probe.parallax_distance
        parallax = parallax if probe.use_custom_parallax else influence
        record = device.record(
            "ProbeRecord",
            world_to_influence=_to_unit(owner, influence[1]),
            world_to_parallax=_to_unit(owner, parallax[1]),
            position=(*owner.matrix_world.translation[:], 1),
            shapes=(_SHAPES[influence[0]], _SHAPES[parallax[0]], probe.falloff, 0),
        )
        return cls._of(owner, record, (probe.clip_start, max(probe.clip_end, 2 * probe.clip_start)))

    @classmethod
    def _of(
        cls, owner: bpy.types.Object, record: np.ndarray, clip: tuple[float, float]
    ) -> "ProbeVolume":
        own = settings_of(original_of(owner))
        uid, size = original_of(owner).session_uid, int(own.probe_size)
        return cls(uid, record, clip, size, own.probe_update, SkySource.of_bake(original_of(owner)))

    @property
    def position(self) -> Floats:
        return self.record["position"][:3]

    @property
    def viewpoint(self) -> tuple[object, ...]:
        return tuple(self.position), self.clip, self.size

    def rank(self, bounds: Floats) -> tuple[bool, float] | None:
        """How well it suits a box in the world, lower being better; None if it misses the box."""
        to_unit = self.record["world_to_influence"].T
        centre = to_unit[:3, :3] @ bounds.mean(axis=0) + to_unit[:3, 3]
        reach = abs(to_unit[:3, :3]) @ (bounds[1] - bounds[0]) / 2
        norm = np.inf if self.record["shapes"][0] == _SHAPES["BOX"] else 2
        if np.linalg.norm((abs(centre) - reach).clip(0), norm) > 1.001:
            return None
        return bool(np.linalg.norm(centre, norm) > 1.001), -abs(np.linalg.det(to_unit))


def _to_unit(owner: bpy.types.Object, distance: float) -> Floats:
    return np.array((owner.matrix_world @ Matrix.Scale(distance, 4)).inverted_safe())


def best_volume(volumes: Iterable[ProbeVolume], bounds: Floats) -> ProbeVolume | None:
    """The smallest that holds the box's centre, or else the smallest that touches the box."""
    ranked = [(rank, volume) for volume in volumes if (rank := volume.rank(bounds))]
    return min(ranked, key=lambda pair: pair[0])[1] if ranked else None
