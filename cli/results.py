"""What a command has to print, also when it fails."""

from collections.abc import Iterable
from pathlib import Path


class PartlyFailedError(Exception):
    """A failure whose text is the command's result."""


def listed(paths: Iterable[Path], warnings: Iterable[str]) -> list[str]:
    return [*map(str, paths), *(f"Warning: {warning}" for warning in warnings)]
