"""Dynamic environment maps: when each is due, drawing it in steps, and offering it to surfaces."""

from collections import defaultdict
from collections.abc import Callable, Mapping
from weakref import proxy

import numpy as np
from numpy.typing import NDArray

from ...shaders import constant
from .. import device
from ..device.render_targets import RenderTargets
from ..environment import skies
from ..environment.prefilter import sharp_level
from ..frame import Frame, Pass
from ..light.probes import MOST_TEXELS, Probe, ProbeAtlas, copy_face, texels_of
from ..scene.changes import Changes
from ..scene.draw_list import ReflectionInputs
from ..scene.probe_volumes import ProbeVolume
from ..scene.reflections import Reflection, ReflectionKey
from ..state.view import View

MOST_IN_VIEW = constant("MOST_PROBES")
# Mirrors see each other this many reflections deep, and then rest.
BOUNCES = 2

# Makes the frame for one face of a probe.
FrameOfFace = Callable[[ProbeVolume, View, RenderTargets], Frame]


class Probes(Pass):
    def __init__(self, draw_frame: Callable[[Frame], device.Steps]) -> None:
        # Counts the pictures that were finished.
        self.version = 0
        # The probes that the atlas has no room for.
        self.left_out: list[int] = []
        self._draw_frame = draw_frame
        self._probes: dict[int, Probe] = {}
        self._atlas = ProbeAtlas()
        self._targets: dict[int, RenderTargets] = {}
        self._round: device.Steps | None = None
        # The renderer's, which owns us. It is lent anew for each update.
        self._frame_of: FrameOfFace
        self._is_hurried = False
        self._time: int | None = None

    def sync(self, changes: Changes) -> None:
        for uid, probe in self._probes.items():
            position, distance = np.array(probe.volume.position), probe.volume.clip[1]
            probe.is_outdated |= changes.reach(position, distance, but_for=uid)

    def follow(
        self, volumes: Mapping[int, ProbeVolume], wanted: Mapping[int, bool], time: int
    ) -> None:
        """Keeps the `wanted` probes, each blurred or not, and asks for the draws that are due."""
        totals = np.cumsum([texels_of(volumes[uid], blurred) for uid, blurred in wanted.items()])
        self.left_out = [u for u, total in zip(wanted, totals, strict=True) if total > MOST_TEXELS]
        self._probes = {
            uid: self._probes.get(uid) or Probe(volumes[uid], is_blurred)
            for uid, is_blurred in wanted.items()
            if uid not in self.left_out
        }
        is_new_frame, self._time = time != self._time, time
        for uid, probe in self._probes.items():
            former, probe.volume = probe.volume, volumes[uid]
            probe.is_outdated |= former.viewpoint != probe.volume.viewpoint
            if wanted[uid] != probe.is_blurred:
                probe.is_blurred = wanted[uid]
                probe.show(probe.sharp)
            self._show_bake(probe, is_resized=former.size != probe.volume.size)
            update = probe.volume.update
            may_draw = update == "LIVE" or (update == "FRAME" and is_new_frame) or not probe.levels
            if probe.is_outdated and may_draw:
                self._request(probe)
        if not self._probes:
            self._targets.clear()
        self._atlas.follow(self._probes)

    def refresh(self) -> None:
        """Has every probe drawn again."""
        for probe in self._probes.values():
            self._request(probe)

    def update(
        self, frame_of: FrameOfFace, is_moving: bool, is_hurried: bool, budget: device.Budget
    ) -> bool:
        """Draws the probes that are due, and returns whether all are done.

        What `is_hurried` has the light of a cache that lags, and is drawn again at rest.
        """
        self._frame_of, self._is_hurried = proxy(frame_of), is_hurried
        for probe in self._probes.values():
            if probe.needs_drawing and not (is_moving or probe.baked):
                probe.needs_drawing = False
                self._request(probe)
        while self._round or any(probe.draws_left for probe in self._probes.values()):
            self._round = self._round or self._draw_round()
            if not budget.run(self._round):
                return False
            self._round = None
        return is_moving or budget.run(self._filter_exactly())

    def draw(self, frame: Frame) -> device.Steps:
        if not frame.is_shaded:
            return
        ambient = ReflectionInputs((), {"reflection": device.blank_block("ReflectionRecord")})
        # A reflection that has no picture yet is the ambient one.
        frame.reflections = defaultdict(lambda: ambient)
        frame.reflections[ReflectionKey(Reflection.SKY)] = self._inputs([], is_sky_alone=True)
        records, placed = self._atlas.records, []
        for uid, record in records.items():
            if self._probes[uid].volume.is_placed:
                placed.append(self._probes[uid].volume)
            else:
                inputs = self._inputs([record])
                frame.reflections[ReflectionKey(Reflection.OWN_PROBE, uid)] = inputs
                if not frame.is_traced:
                    frame.reflections[ReflectionKey(Reflection.TRACED, uid)] = inputs
        if placed:
            chosen = [records[volume.uid] for volume in _chosen(placed, frame.view)]
            frame.reflections[ReflectionKey(Reflection.PLACED_PROBES)] = self._inputs(chosen)
        yield

    def _inputs(self, probes: list[NDArray], is_sky_alone: bool = False) -> ReflectionInputs:
        record = device.record("ReflectionRecord", switches=(len(probes), is_sky_alone, 0, 0))
        record["probes"][: len(probes)] = probes
        block, atlas = device.uniform_block(record), self._atlas.texture
        if not (probes and atlas):
            return ReflectionInputs((), {"reflection": block})
        return ReflectionInputs(("PROBES",), {"reflection": block, "probe_atlas": atlas})

    def _request(self, probe: Probe) -> None:
        probe.is_outdated = False
        if not probe.baked:
            probe.draws_left = BOUNCES if len(self._probes) > 1 else 1

    def _show_bake(self, probe: Probe, is_resized: bool) -> None:
        opened = skies.baked(probe.volume.baked) if probe.volume.baked else None
        baked = opened.sky.cubemap if opened else None
        if baked is not probe.baked or (baked and is_resized):
            probe.baked, probe.draws_left = baked, 0 if baked else 1
            probe.show(sharp_level(baked.resized(probe.volume.size)) if baked else None)
            self.version += 1

    def _draw_round(self) -> device.Steps:
        """Gives each probe that is due one turn, so that none starves while the scene moves."""
        for probe in [probe for probe in self._probes.values() if probe.draws_left]:
            volume = probe.volume
            probe.draws_left = max(probe.draws_left - 1, 0)
            row = device.empty_texture((6 * (volume.size + 2), volume.size + 2), "RGBA16F")
            for face in range(6):
                # The margin is the atlas's border.
                view = View.of_face(face, volume.position, volume.size, volume.clip).with_margin(1)
                targets = self._targets.setdefault(volume.size, RenderTargets(view.size))
                frame = self._frame_of(volume, view, targets)
                device.finish(self._draw_frame(frame))
                copy_face(targets, row, face)
                probe.needs_drawing |= self._is_hurried or frame.compiling.is_exceeded
                yield
            if not probe.baked:
                probe.show(row)
                self._publish()
            yield

    def _filter_exactly(self) -> device.Steps:
        for probe in [probe for probe in self._probes.values() if probe.needs_filtering]:
            probe.filter_exactly()
            self._publish()
            yield

    def _publish(self) -> None:
        self._atlas.follow(self._probes)
        self.version += 1


def _chosen(volumes: list[ProbeVolume], view: View) -> list[ProbeVolume]:
    """Returns those in view that are nearest to the eye, the smallest first."""
    if len(volumes) > MOST_IN_VIEW:
        boxes = np.array([volume.influence.box for volume in volumes])
        eye = view.view_to_world[:3, 3]
        distances = np.linalg.norm(eye.clip(boxes[:, 0], boxes[:, 1]) - eye, axis=1)
        volumes = [volumes[i] for i in np.lexsort([distances, ~view.may_see(boxes)])[:MOST_IN_VIEW]]
    return sorted(volumes, key=lambda volume: (volume.influence.volume, volume.position))
