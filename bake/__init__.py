"""Scene to Cubemap to files."""

from .job import Bake, bake
from .request import Request

__all__ = ["Bake", "Request", "bake"]
