"""The node table: for each type of shader node, a function from its inputs to its outputs.

To add a node, write its GLSL function in shaders/nodes, and a row that calls it.
"""

from . import converters, curves, images, inputs, shaders, textures
from .reader import Row

_FAMILIES = converters, curves, images, inputs, shaders, textures
NODE_TABLE: dict[str, Row] = {kind: row for part in _FAMILIES for kind, row in part.ROWS.items()}
