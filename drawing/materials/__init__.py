"""From flattened materials to what the surface shaders read: records, and GLSL for what varies."""
