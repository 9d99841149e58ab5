"""The node table: for each type of shader node, a function from its inputs to its outputs.

To add a node, write its GLSL function in shaders/nodes, and a row that calls it.
"""

from . import blackbody, converters, curves, images, inputs, shaders, textures
from .reader import Row

NODE_TABLE: dict[str, Row] = {
    **blackbody.ROWS,
    **converters.ROWS,
    **curves.ROWS,
    **images.ROWS,
    **inputs.ROWS,
    **shaders.ROWS,
    **textures.ROWS,
}
