"""The light that the nodes of a lamp or of a World give."""

import bpy

from .arithmetic import scaled
from .expressions import Expression
from .flatten import Flattener, GraphTooLargeError
from .fold import fold
from .nodes.reader import Context


def emission_of(
    owner: bpy.types.Light | bpy.types.World, context: Context, without_output: Expression
) -> Expression | None:
    """Returns it as Cycles has it, or None if only Cycles can tell."""
    flattener = Flattener(context)
    try:
        output = flattener.reader_of_output(owner, "CYCLES")
        if output is None:
            return without_output
        surface = output.closure("Surface")
    except GraphTooLargeError:
        return None
    return None if flattener.problems else fold([scaled(surface.emission, surface.weight)])[0]
