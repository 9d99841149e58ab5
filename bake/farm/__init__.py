"""Baking on a render farm: a .blend file whose frames are the faces, and the way back."""

from .assemble import assemble
from .prepare import prepare

__all__ = ["assemble", "prepare"]
