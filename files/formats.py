"""The kinds of file that we write and read, by their extension."""

from typing import NamedTuple


class Format(NamedTuple):
    """A kind of file that we write."""

    label: str
    number: int  # stored in .blend files
    blender_name: str
    is_float: bool
    description: str


FORMATS = {
    "png": Format("PNG", 1, "PNG", False, "8-bit sRGB without loss"),
    "jpg": Format("JPEG", 2, "JPEG", False, "8-bit sRGB in small files, with some loss"),
    # Quake's descendants do not all read run-length TGA.
    "tga": Format("TGA", 3, "TARGA_RAW", False, "8-bit sRGB, uncompressed, for older engines"),
    "exr": Format("OpenEXR", 4, "OPEN_EXR", True, "Linear floats without loss, for lighting"),
    "hdr": Format("Radiance HDR", 5, "HDR", True, "Linear floats in 4 bytes a pixel, for lighting"),
    "dds": Format("DDS", 6, "", True, "One cube with its mips, as Direct3D stores it"),
    "ktx2": Format("KTX2", 7, "", True, "One cube with its mips, as Vulkan stores it"),
    "env": Format(
        "Babylon.js Environment", 8, "", True, "A small cube with its lighting, for Babylon.js"
    ),
    "vtf": Format(
        "Source VTF", 9, "", True, "Six textures with their materials, and six more for HDR"
    ),
    "ktx": Format("KTX for Filament", 10, "", True, "One cube of R11G11B10F, with its harmonics"),
}
# These we write ourselves.
CONTAINERS = ("dds", "ktx2", "env", "vtf", "ktx")
# These have a choice of encodings.
ENCODED_CONTAINERS = ("dds", "ktx2")
FORMATS_WITH_ALPHA = ("png", "tga", "exr")

# What we read, and Blender does too.
PICTURE_SUFFIXES = frozenset(
    [".png", ".jpg", ".jpeg", ".tga", ".bmp", ".tif", ".tiff", ".webp", ".exr", ".hdr"]
)
# Those that Blender's own file browser does not take for pictures.
OTHER_SKY_SUFFIXES = frozenset(
    [".dds", ".ktx", ".ktx2", ".pvr", ".vtf", ".env", ".tex", ".pcx", ".pfm"]
)
SKY_SUFFIXES = PICTURE_SUFFIXES | OTHER_SKY_SUFFIXES
# These lead to a sky's files.
POINTER_SUFFIXES = frozenset([".zip", ".vmt"])
TICKET_SUFFIX = ".farm.json"
