"""From Blender's materials to what the surface shaders read.

A node tree is compiled in three steps. `flatten` turns it into one expression for each value of a
surface, `fold` works out those that are constant, and `emit` writes GLSL for the rest.
"""
