"""The one reading of Blender's data, for the viewport and for every export. It uses no GPU."""
