"""Drawing into Blender's 3D Viewport."""

from .handlers import failure, live_scenes, refresh, register, unregister

__all__ = ["failure", "live_scenes", "refresh", "register", "unregister"]
