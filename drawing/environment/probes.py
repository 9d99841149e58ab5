"""Dynamic environment maps: when each is due, and drawing it a step at a time."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

import numpy as np
from gpu.types import GPUTexture

from ...cubemap import Cubemap
from ...files.working_space import rec709_to_working_matrix
from ...shaders import Feature, Shader, Uniforms
from .. import device
from ..scene.snapshot import Change
from .prefilter import GpuFilter, read_row, roughness_levels, sharp_level
from .probe_volumes import ProbeVolume

# Mirrors see each other this many reflections deep, and then rest.
BOUNCES = 2

_FACE = Shader("environment/probe_face", Feature.MATERIALS)

# Draws one face of a probe, and says whether it would be different at rest.
DrawFace = Callable[[ProbeVolume, int], tuple[GPUTexture, bool]]


@dataclass(eq=False)
class _Probe:
    volume: ProbeVolume
    # Its picture as an atlas of one level, and with the roughness levels if any surface needs them.
    sharp: GPUTexture | None = None
    levels: GPUTexture | None = None
    # What was done in a hurry, while the view moved, and is to be done again at rest.
    needs_filtering: bool = False
    needs_drawing: bool = False
    # The sky that `sharp` was made from, if it shows a bake.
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
        self._draw_face: DrawFace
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
                self._show(probe, probe.sharp)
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
                self._show(probe, sharp_level(baked.resized(probe.volume.size)) if baked else None)

    def _show(self, probe: _Probe, sharp: GPUTexture | None) -> None:
        probe.sharp = probe.levels = sharp
        probe.needs_filtering = sharp is not None and probe.volume.is_blurred
        if sharp and probe.needs_filtering:
            probe.levels = GpuFilter.of_row(sharp).levels(sharp)
        self.version += 1

    @property
    def is_busy(self) -> bool:
        return self._work is not None or any(probe.draws_left for probe in self._probes.values())

    def come_to_rest(self) -> None:
        """Redoes what was done in a hurry. The filtering reads from the GPU."""
        for probe in self._probes.values():
            if probe.needs_drawing and not probe.baked:
                probe.needs_drawing, probe.draws_left = False, max(probe.draws_left, 1)
            elif probe.sharp and probe.needs_filtering and not self.is_busy:
                probe.needs_filtering, probe.levels = False, roughness_levels(read_row(probe.sharp))
                self.version += 1

    def step(self, draw_face: DrawFace) -> None:
        """Draws one face, or filters six."""
        self._draw_face = draw_face
        self._work = self._work or self._round()
        if next(self._work, "done"):
            self._work = None

    def _round(self) -> Iterator[None]:
        """Each probe that is due gets one turn, so that none starves while the scene moves."""
        for probe in [probe for probe in self._probes.values() if probe.draws_left]:
            volume = probe.volume
            probe.draws_left = max(probe.draws_left - 1, 0)
            row = device.empty_texture((6 * (volume.size + 2), volume.size + 2), "RGBA16F")
            for face in range(6):
                picture, is_hurried = self._draw_face(volume, face)
                _copy_face(picture, row, face)
                probe.needs_drawing |= is_hurried
                self.faces_drawn += 1
                yield
            if not probe.baked:
                self._show(probe, row)
            yield

    def uniforms(self) -> dict[int, Uniforms]:
        return {
            uid: {"probe": device.uniform_block(probe.volume.record), "probe_levels": probe.levels}
            for uid, probe in self._probes.items()
            if probe.levels
        }


def _copy_face(picture: GPUTexture, row: GPUTexture, face: int) -> None:
    to_rec709 = np.eye(4)
    to_rec709[:3, :3] = np.linalg.inv(rec709_to_working_matrix())
    with device.drawing_into(row):
        program = _FACE.program().use(picture=picture, to_rec709=to_rec709.T.ravel().tolist())
        device.fill(program, rect=(face / 3 - 1, -1, (face + 1) / 3 - 1, 1))
