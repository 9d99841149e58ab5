"""Scene to Cubemap to files."""

from .job import Bake, bake
from .plan import Map, maps_of, maps_of_probes
from .request import Request

__all__ = ["Bake", "Map", "Request", "bake", "maps_of", "maps_of_probes"]
