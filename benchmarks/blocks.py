"""BC6H and BC7 beside the fast profile of Intel's ISPC Texture Compressor. Blender decodes both."""

import tempfile
from functools import partial
from pathlib import Path

import bpy
import ispc_texcomp as ispc
import numpy as np
from timing import seconds, show

from cubemap_studio.cubemap import Cubemap
from cubemap_studio.cubemap.color import linear_to_bytes
from cubemap_studio.cubemap.containers.packing import PACKINGS
from cubemap_studio.cubemap.containers.writing import dds_bytes
from cubemap_studio.drawing.compression import FASTEST
from cubemap_studio.files.exporting.workers import IN_NUMPY
from cubemap_studio.files.importing.options import ImportOptions
from cubemap_studio.files.importing.reader import open_sky
from support import encoded, export, output_of

SKIES = Path(bpy.utils.system_resource("DATAFILES", path="studiolights/world"))


def by_ispc(cubemap, encoding):
    colours, size = cubemap.faces.clip(0, 65504), cubemap.size
    texels = colours.astype(np.float16) if encoding == "bc6h" else linear_to_bytes(colours)
    rgba = np.concatenate([texels, np.full_like(texels[..., :1], 255)], axis=-1)
    surface = ispc.RGBASurface(rgba.tobytes(), size, 6 * size, rgba.strides[1])
    settings = (ispc.BC6HEncSettings if encoding == "bc6h" else ispc.BC7EncSettings).from_profile(
        "fast"
    )
    blocks = getattr(ispc, f"compress_blocks_{encoding}")(surface, settings)
    return np.frombuffer(blocks, np.uint8).reshape(6, size // 4, size // 4, 16)


def error_of(path, cubemap, encoding):
    """The root mean square: of log2(light + 0.01) for BC6H, and of the sRGB bytes for BC7."""
    decoded, true = open_sky(path, ImportOptions(mends=False)).cubemap.faces, cubemap.faces.clip(0)
    if encoding == "bc6h":
        return np.sqrt((np.log2((decoded + 0.01) / (true + 0.01)) ** 2).mean())
    return np.sqrt(((encoded(decoded) - linear_to_bytes(true)) ** 2).mean())


def block_quality():
    with tempfile.TemporaryDirectory() as folder:
        for sky in sorted(SKIES.glob("*.exr")):
            cubemap, ratios = Cubemap(open_sky(sky).cubemap.resized(256).faces.clip(0)), []
            for encoding in ("bc6h", "bc7"):
                output = output_of(Path(folder), format="dds", encoding=encoding, overwrite=True)
                export(cubemap, output, FASTEST)
                ours = error_of(output.paths[0], cubemap, encoding)
                theirs = dds_bytes([by_ispc(cubemap, encoding)], 256, PACKINGS[encoding].encoding)
                output.paths[0].write_bytes(theirs)
                ratios.append(ours / error_of(output.paths[0], cubemap, encoding))
            decibels = 20 * np.log10(ratios[1])
            print(f"{sky.stem:12} BC6H {ratios[0]:.2f} x ISPC's error, BC7 {decibels:.2f} dB below")


def block_speed():
    cubemap = open_sky(SKIES / "forest.exr").cubemap.resized(1024)
    with tempfile.TemporaryDirectory() as folder:
        for encoding in ("bc6h", "bc7"):
            output = output_of(Path(folder), format="dds", encoding=encoding, overwrite=True)
            theirs = seconds(partial(by_ispc, cubemap, encoding), 1)
            for name, workers in (("GPU", FASTEST), ("numpy", IN_NUMPY)):
                ours = seconds(partial(export, cubemap, output, workers), 1)
                show(f"{encoding}, 1024 px with mips, {name}", ours, theirs, "ISPC without mips")


BENCHMARKS = (block_quality, block_speed)
