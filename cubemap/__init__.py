"""Cubemap arithmetic in numpy alone. Nothing in this package knows about Blender.

Its tables (frames, layouts, names, targets, limits) do not even import numpy, since Blender reads
them each time that it starts.
"""

from typing import TYPE_CHECKING

from .errors import CubemapError

if TYPE_CHECKING:
    from .cube import Cubemap
else:

    def __getattr__(name: str) -> type:
        if name != "Cubemap":
            raise AttributeError(name)
        from .cube import Cubemap

        return Cubemap
