"""Cubemaps to and from disk. Blender decodes and encodes the pictures."""
