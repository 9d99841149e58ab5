"""The picture of one probe, and the atlas that holds those of all."""

from collections.abc import Mapping
from dataclasses import dataclass

from gpu.types import GPUTexture
from numpy.typing import NDArray

from ...cubemap import Cubemap
from ...files.working_space import to_rec709_uniform
from .. import device
from ..device.render_targets import RenderTargets
from ..environment.prefilter import ROUGHEST_LEVEL, GpuFilter, read_row, roughness_levels
from ..programs import Feature, Shader
from ..scene.probe_volumes import ProbeVolume

_ATLAS_WIDTH = 6400
# 400 MB. That is 14 probes of 512 px with all their levels, or 170 of 128 px.
MOST_TEXELS = 50_000_000

_FACE = Shader("environment/probe_face", Feature.MATERIALS)


@dataclass(eq=False)
class Probe:
    volume: ProbeVolume
    # Whether any surface that takes it needs the roughness levels.
    is_blurred: bool
    # Its picture as a chain of one level, and with the roughness levels if those are needed.
    sharp: GPUTexture | None = None
    levels: GPUTexture | None = None
    # What was done in a hurry, while things moved, and is to be done again at rest.
    needs_filtering: bool = False
    needs_drawing: bool = False
    # The sky that `sharp` was made from, if it shows a bake.
    baked: Cubemap | None = None
    # Whether something that it sees has changed since it was last asked to draw.
    is_outdated: bool = True
    draws_left: int = 0

    def show(self, sharp: GPUTexture | None) -> None:
        """Takes a new picture, and filters it without reading from the GPU."""
        self.sharp = self.levels = sharp
        self.needs_filtering = sharp is not None and self.is_blurred
        if sharp and self.needs_filtering:
            self.levels = GpuFilter.of_row(sharp).levels(sharp)

    def filter_exactly(self) -> None:
        """Filters its picture again with the suns lifted out, which reads from the GPU."""
        if self.sharp:
            self.levels = roughness_levels(read_row(self.sharp), self.sharp)
        self.needs_filtering = False


def copy_face(targets: RenderTargets, row: GPUTexture, face: int) -> None:
    """Puts a frame into its place in a row of six."""
    program = _FACE.use(picture=targets.radiance, depths=targets.opaque_depth)
    rect = face / 3 - 1, -1, (face + 1) / 3 - 1, 1
    device.fill(program.use(to_rec709=to_rec709_uniform()), rect=rect, into=row)


class ProbeAtlas:
    """All probes' pictures in one texture, so that a pixel can choose among them."""

    def __init__(self) -> None:
        self.texture: GPUTexture | None = None
        # The `Probe` of records.glsl for each that has a picture here.
        self.records: dict[int, NDArray] = {}
        self._corners: dict[int, device.Size] = {}
        self._sizes: dict[int, device.Size] = {}
        self._held: dict[int, tuple[GPUTexture, ProbeVolume]] = {}

    def follow(self, probes: Mapping[int, Probe]) -> None:
        """Takes in the pictures and volumes that are new."""
        shown = {uid: (probe.levels, probe.volume) for uid, probe in probes.items() if probe.levels}
        sizes = {uid: (levels.width, levels.height) for uid, (levels, _) in shown.items()}
        if sizes != self._sizes:
            self._corners, size = device.packed_on_shelves(sizes, _ATLAS_WIDTH)
            self.texture = device.empty_texture(size, "RGBA16F") if sizes else None
            self._sizes, self._held, self.records = sizes, {}, {}
        for uid, (levels, volume) in shown.items():
            held_levels, held_volume = self._held.get(uid, (None, None))
            if self.texture and levels is not held_levels:
                device.paste(levels, self.texture, self._corners[uid])
            if levels is not held_levels or volume is not held_volume:
                side = levels.width // 6 - 2
                last_level = ROUGHEST_LEVEL if levels.height > side + 2 else 0
                self.records[uid] = volume.packed()
                self.records[uid]["tile"] = *self._corners[uid], side, last_level
        self._held = shown


def texels_of(volume: ProbeVolume, is_blurred: bool) -> int:
    """Returns about how much of the atlas a probe takes."""
    return 6 * (volume.size + 2) * (2 * volume.size + 100 if is_blurred else volume.size + 2)
