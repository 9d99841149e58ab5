"""Depth peeling: parting the transparent surfaces at each pixel into layers."""

from dataclasses import dataclass

from gpu.types import GPUTexture

from ...shaders import constant
from .. import device
from ..device.render_targets import SKY_DEPTH
from ..frame import Frame
from ..materials.material import Needs
from ..programs import Feature, Shader, Uniforms
from ..scene.draw_list import MeshPass

_COUNTING_BLOCK = 16  # pixels

_PEEL = MeshPass("passes/transparent/peel", Feature.MATERIALS, Needs.ALPHA)
_PEEL_FROM_BACK = _PEEL._replace(depth_test="GREATER_EQUAL")
_COUNT = _PEEL._replace(blend="ADDITIVE_PREMULT")
_MAXIMUM = Shader("passes/transparent/maximum", Feature.MATERIALS)


@dataclass(frozen=True)
class DepthSlice:
    """The depths between two textures' at each pixel."""

    near: GPUTexture | None
    far: GPUTexture
    # Whether it holds at most one surface at any pixel.
    is_flat: bool = False
    # The depth of the next layer behind it, unless `far` has that.
    behind: GPUTexture | None = None

    @property
    def uniforms(self) -> Uniforms:
        return {
            "slice_near": self.near or self.far,
            "slice_far": self.far,
            "has_slice_near": int(self.near is not None),
            "slice_corner": (0, 0),
        }


def peel(frame: Frame, within: DepthSlice, bound: GPUTexture, from_back: bool = False) -> None:
    """Draws into `bound` the depth that parts the slice's nearest or farthest layer from it."""
    if not from_back:
        device.copy(within.far, bound)
    with device.drawing_into(bound, depth=frame.targets.depth_buffer):
        if from_back:
            device.bound().clear(color=4 * [-SKY_DEPTH], depth=0.0)
        else:
            device.bound().clear(depth=1.0)
        mesh_pass = _PEEL_FROM_BACK if from_back else _PEEL
        mode = constant("PEEL_FROM_BACK" if from_back else "PEEL_FROM_FRONT")
        frame.draw(frame.transparent.draw_list, mesh_pass, within.uniforms | {"mode": mode})


def count_overdraw(frame: Frame, counts: GPUTexture) -> None:
    """Draws how many transparent surfaces each pixel has."""
    device.clear(counts)
    uniforms = DepthSlice(None, frame.targets.opaque_depth).uniforms
    with device.drawing_into(counts):
        frame.draw(frame.transparent.draw_list, _COUNT, uniforms | {"mode": constant("PEEL_COUNT")})


def deepest_overdraw(frame: Frame) -> int:
    """Reads back the most transparent surfaces at any pixel. There are no occlusion queries."""
    width, height = (-(-side // _COUNTING_BLOCK) for side in frame.view.size)
    maxima = device.empty_texture((width, height), "R16F")
    device.clear(maxima)
    with frame.targets.borrowed("R16F") as (counts,):
        count_overdraw(frame, counts)
        rect = frame.rect_of(frame.transparent, 2 * _COUNTING_BLOCK)
        device.fill(_MAXIMUM.use(values=counts, block=_COUNTING_BLOCK), rect=rect, into=maxima)
    return int(device.read_texture(maxima).max())
