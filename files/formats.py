"""The kinds of file that we write and read, by their extension.

Blender reads this table as it starts. `exporting/format_writers.py` writes each kind.
"""

from typing import NamedTuple


class Format(NamedTuple):
    """A kind of file that we write."""

    label: str
    number: int  # stored in .blend files
    description: str
    # If it is not the format's key.
    extension: str | None = None


FORMATS = {
    "png": Format("PNG", 1, "8-bit sRGB without loss"),
    "jpg": Format("JPEG", 2, "8-bit sRGB in small files, with some loss"),
    "tga": Format("TGA", 3, "8-bit sRGB, uncompressed, for older engines"),
    "exr": Format("OpenEXR", 4, "Linear floats without loss, for lighting"),
    "hdr": Format("Radiance HDR", 5, "Linear floats in 4 bytes a pixel, for lighting"),
    "dds": Format("DDS", 6, "One cube with its mips, as Direct3D stores it"),
    "ktx2": Format("KTX2", 7, "One cube with its mips, as Vulkan stores it"),
    "env": Format("Babylon.js Environment", 8, "A small cube with its lighting, for Babylon.js"),
    "vtf": Format("Source VTF", 9, "Six textures with their materials, and six more for HDR"),
    "ktx": Format("KTX for Filament", 10, "One cube of R11G11B10F, with its harmonics"),
    "webp": Format("WebP", 11, "8-bit sRGB in very small files, with some loss"),
    "ultrahdr": Format("Gain-map JPEG", 12, "A small JPEG that keeps the sky's light", "jpg"),
}

# What we read, and Blender does too.
PICTURE_SUFFIXES = frozenset(
    [".png", ".jpg", ".jpeg", ".tga", ".bmp", ".tif", ".tiff", ".webp", ".exr", ".hdr", ".avif"]
)
# Those that Blender's own file browser does not take for pictures.
_TEXTURE_SUFFIXES = [".dds", ".ktx", ".ktx2", ".pvr", ".vtf", ".env", ".tex"]
_RARE_SUFFIXES = [".pcx", ".pfm", ".ppm", ".pgm", ".pnm", ".rgb32f", ".rgbm"]
OTHER_SKY_SUFFIXES = frozenset(_TEXTURE_SUFFIXES + _RARE_SUFFIXES)
SKY_SUFFIXES = PICTURE_SUFFIXES | OTHER_SKY_SUFFIXES
# These lead to a sky's files.
POINTER_SUFFIXES = frozenset([".zip", ".vmt"])
TICKET_SUFFIX = ".farm.json"
