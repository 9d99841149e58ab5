"""What the operators share."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager

import bpy

from ..blender_types import OperatorResult
from ..cubemap import CubemapError


@contextmanager
def reporting(operator: bpy.types.Operator) -> Iterator[None]:
    """Turns bad input into the operator's error; the code after the block then runs."""
    try:
        yield
    except CubemapError as error:
        operator.report({"ERROR"}, str(error))


def report_all(
    operator: bpy.types.Operator, done: str, warnings: Iterable[str] = ()
) -> OperatorResult:
    operator.report({"INFO"}, done)
    for warning in warnings:  # In the status bar each takes the place of what came before.
        operator.report({"WARNING"}, f"Done. {warning}")
    return {"FINISHED"}
