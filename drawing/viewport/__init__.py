"""Drawing into Blender's 3D Viewport."""

from .handlers import failure, refresh, register, unregister

__all__ = ["failure", "refresh", "register", "unregister"]
