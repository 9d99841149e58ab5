"""Rendering six faces: with Blender's engines on a copy of the scene, or with the Preview."""
