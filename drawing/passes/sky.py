"""The background, drawn at the far plane after the opaque scene, so only where it shows."""

from ...shaders import Feature, Shader
from .. import device
from ..state.frame_context import FrameContext

_SKY = Shader("passes/sky/sky", Feature.MATERIALS)


def draw(frame: FrameContext) -> None:
    with device.drawing_into(frame.targets.color, depth=frame.targets.depth_buffer):
        device.fill(_SKY.program().use(**frame.uniforms), depth_test="LESS_EQUAL")
