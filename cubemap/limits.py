"""How large things may be. Readers ask before they allocate or decompress anything."""

from .errors import CubemapError

# A panorama of 32768 x 16384, or six faces of 9459: 6.4 GB as float RGB.
MOST_PIXELS = 1 << 29
MAX_FACE_SIZE = 16384
# The width and the height of a saved preview.
LARGEST_PICTURE = 8192
SMALLEST_LIGHTMAP, LARGEST_LIGHTMAP = 64, 4096


def check_size(width: int, height: int, count: int = 1) -> None:
    if min(width, height) < 1:
        raise CubemapError(f"The header gives a size of {width} x {height}")
    if width * height * count > MOST_PIXELS:
        size = f"{count} faces of {width} x {height}" if count > 1 else f"{width} x {height}"
        raise CubemapError(f"Over the limit of {MOST_PIXELS / 1e6:.0f} million pixels, with {size}")
