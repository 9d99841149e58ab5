"""From Blender's materials to what the surface shaders read."""
