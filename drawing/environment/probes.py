"""Dynamic environment maps: when each is due, and drawing it a step at a time."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

import numpy as np
from gpu.types import GPUTexture

from ...cubemap import Cubemap
from ...cubemap.arrays import Floats
from ...shaders import Uniforms
from .. import device
from ..scene.snapshot import Change
from .prefilter import roughness_levels, sharp_level
from .probe_volumes import ProbeVolume

# Mirrors see each other this many reflections deep, and then rest.
BOUNCES = 2


@dataclass(eq=False)
class _Probe:
    volume: ProbeVolume
    picture: Cubemap | None = None
    levels: GPUTexture | None = None
    # The sky that `picture` was made from, if it shows a bake.
    baked: Cubemap | None = None
    # Whether something that it sees has changed since it was last asked to draw.
    is_outdated: bool = True
    draws_left: int = 0

    def sees(self, change: Change) -> bool:
        if change.bounds is None:
            return True
        position = self.volume.position
        gap = np.maximum(change.bounds[0] - position, position - change.bounds[1]).max()
        return change.owner != self.volume.uid and gap < self.volume.clip[1]


class Probes:
    def __init__(self) -> None:
        self._probes: dict[int, _Probe] = {}
        self._work: Iterator[None] | None = None
        self._frame: int | None = None
        # Counts the pictures that were finished, and the faces that were drawn.
        self.version = self.faces_drawn = 0

    def follow(
        self, volumes: dict[int, ProbeVolume], changes: Iterable[Change], frame: int
    ) -> None:
        self._probes = {uid: self._probes.get(uid) or _Probe(each) for uid, each in volumes.items()}
        is_new_frame, self._frame = frame != self._frame, frame
        for uid, probe in self._probes.items():
            has_moved = probe.volume.viewpoint != volumes[uid].viewpoint
            needs_blur = volumes[uid].is_blurred and not probe.volume.is_blurred
            if probe.volume.size != volumes[uid].size:
                probe.baked = None  # To be shown anew.
            probe.volume = volumes[uid]
            if needs_blur:
                self._show(probe, probe.picture)
            probe.is_outdated |= has_moved or any(map(probe.sees, changes))
            update = probe.volume.update
            may_draw = update == "LIVE" or (update == "FRAME" and is_new_frame) or not probe.levels
            if probe.is_outdated and may_draw:
                self._request(probe)

    def refresh(self) -> None:
        for probe in self._probes.values():
            self._request(probe)

    def _request(self, probe: _Probe) -> None:
        probe.is_outdated = False
        if not probe.baked:
            probe.draws_left = BOUNCES if len(self._probes) > 1 else 1

    def show_bakes(self, bake_of: Callable[[ProbeVolume], Cubemap | None]) -> None:
        for probe in self._probes.values():
            baked = bake_of(probe.volume)
            if baked is not probe.baked:
                probe.baked, probe.draws_left = baked, 0 if baked else 1
                self._show(probe, baked.resized(probe.volume.size) if baked else None)

    def _show(self, probe: _Probe, picture: Cubemap | None) -> None:
        levels_of = roughness_levels if probe.volume.is_blurred else sharp_level
        probe.picture, probe.levels = picture, levels_of(picture) if picture else None
        self.version += 1

    @property
    def is_busy(self) -> bool:
        return self._work is not None or any(probe.draws_left for probe in self._probes.values())

    def step(self, draw_face: Callable[[ProbeVolume, int], Floats]) -> None:
        """Draws one face, or filters six."""
        self._work = self._work or self._round(draw_face)
        if next(self._work, "done"):
            self._work = None

    def _round(self, draw_face: Callable[[ProbeVolume, int], Floats]) -> Iterator[None]:
        """Each probe that is due gets one turn, so that none starves while the scene moves."""
        for probe in [probe for probe in self._probes.values() if probe.draws_left]:
            volume, faces = probe.volume, []
            probe.draws_left = max(probe.draws_left - 1, 0)
            for face in range(6):
                faces.append(draw_face(volume, face))
                self.faces_drawn += 1
                yield
            if not probe.baked:
                self._show(probe, Cubemap(np.array(faces)))
            yield

    def uniforms(self) -> dict[int, Uniforms]:
        return {
            uid: {"probe": device.uniform_block(probe.volume.record), "probe_levels": probe.levels}
            for uid, probe in self._probes.items()
            if probe.levels
        }
