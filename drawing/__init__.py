"""Everything that is drawn with the gpu module."""

from typing import Any

# What a saved picture takes, unless it is told otherwise.
PICTURE_SAMPLES = 16
# The values of `effect` that show another picture, instead of changing the one that is there.
INSPECTIONS = ("DEPTH", "DEPTH_BUFFER", "Z_FIGHTING", "FACING", "OVERDRAW", "MIP_LEVEL")


def is_placed_probe(thing: Any) -> bool:
    return bool(thing.type == "LIGHT_PROBE" and thing.data.type == "SPHERE")
