"""Drawing into Blender's 3D Viewport."""

from .lifecycle import refresh, register, unregister
