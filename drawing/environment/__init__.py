"""The light that arrives from afar: skies, probes, their filtering, and Blender's World."""
