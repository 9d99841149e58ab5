"""What a lamp's nodes multiply its light by, in Cycles."""

import bpy
import numpy as np

from ...cubemap.arrays import Floats
from .expressions import Constant
from .flatten import Flattener, GraphTooLargeError
from .fold import fold
from .nodes.reader import Context


def emission_of(light: bpy.types.Light) -> Floats | None:
    """None if it varies, as with an IES profile or an image."""
    flattener = Flattener(Context())
    try:
        output = flattener.reader_of_output(light, "CYCLES")
        if output is None:
            return np.ones(3)
        (emission,) = fold([output.closure("Surface").emission])
    except GraphTooLargeError:
        return None
    if flattener.problems or not isinstance(emission, Constant):
        return None
    return np.array(emission.value)
