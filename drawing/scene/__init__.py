"""Our own copy of a view layer, on the GPU, which follows the original by what has changed."""

from .snapshot import Snapshot

__all__ = ["Snapshot"]
