"""One file to and from an array of pixels. Blender decodes and encodes the pictures."""
