"""What the operators share."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import bpy

from ..cubemap import CubemapError

Result = set[Any]


@contextmanager
def reporting(operator: bpy.types.Operator) -> Iterator[None]:
    """Turns bad input into the operator's error; the code after the block then runs."""
    try:
        yield
    except CubemapError as error:
        operator.report({"ERROR"}, str(error))


def report_all(operator: bpy.types.Operator, done: str, warnings: Iterable[str] = ()) -> Result:
    operator.report({"INFO"}, done)
    for warning in warnings:
        operator.report({"WARNING"}, warning)
    return {"FINISHED"}


def stored_path(path: Path | str) -> str:
    """Relative to the .blend file, if the user prefers that and it can be."""
    if bpy.data.is_saved and bpy.context.preferences.filepaths.use_relative_paths:
        with suppress(ValueError):  # Another drive.
            return str(bpy.path.relpath(str(path)))
    return str(path)
