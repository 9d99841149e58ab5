"""The background, drawn at the far plane after the opaque scene, so only where it shows."""

from ...shaders import program
from .. import device
from ..shot import Shot


def draw(shot: Shot) -> None:
    with device.drawing_into(shot.canvas("color"), depth=shot.canvas("depth_buffer")):
        device.fill(program("screen", "sky").use(**shot.uniforms), depth_test="LESS_EQUAL")
