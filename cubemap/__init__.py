"""Cubemap arithmetic in numpy alone. Nothing in this package knows about Blender."""

from .cube import Cubemap
from .errors import CubemapError

__all__ = ["Cubemap", "CubemapError"]
