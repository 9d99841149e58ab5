"""The background, drawn at the far plane after the opaque scene, so only where it shows."""

from .. import device
from ..frame import Frame, Pass, Quality
from ..programs import Feature, Shader

_SKY = Shader("passes/sky/sky", Feature.MATERIALS)


class Sky(Pass):
    def draw(self, frame: Frame) -> device.Steps:
        if frame.is_shaded:
            with device.drawing_into(*frame.targets.color, depth=frame.targets.depth_buffer):
                # A probe is for mirrors, to which a World may show something else than to cameras.
                sky = frame.light if frame.quality is Quality.PROBE else frame.background
                device.fill(_SKY.use(**frame.light | sky), depth_test="LESS_EQUAL")
            yield
