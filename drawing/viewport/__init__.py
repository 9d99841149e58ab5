"""Drawing into Blender's 3D Viewport."""

from .handlers import failures, live_scenes, refresh, register, unregister

__all__ = ["failures", "live_scenes", "refresh", "register", "unregister"]
