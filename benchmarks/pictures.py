"""Opening, converting and filtering."""

import resource
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import bpy
import numpy as np
from timing import seconds, show

from cubemap_studio.cubemap import Cubemap, equirect, ggx
from cubemap_studio.drawing import device
from cubemap_studio.drawing.environment import Filter
from cubemap_studio.files.export import export
from cubemap_studio.files.opening import open_sky
from cubemap_studio.files.output import Output

FOREST = Path(bpy.utils.system_resource("DATAFILES", path="studiolights/world"), "forest.exr")


def registering():
    script = "import bpy, time{}; t = time.perf_counter(); import cubemap_studio as c; c.register()"
    script += "; print('took', time.perf_counter() - t)"
    for work, first in (("Import and register", ""), ("The same with numpy loaded", ", numpy")):
        runs = (
            subprocess.check_output([sys.executable, "-c", script.format(first)]) for _ in range(3)
        )
        show(work, np.median([float(run.split(b"took")[1].split()[0]) for run in runs]))


def panoramas():
    panorama = np.random.default_rng(0).random((2048, 4096, 3), np.float32)
    cube = equirect.to_cubemap(panorama, 1024)
    try:
        import py360convert

        there = seconds(lambda: py360convert.e2c(panorama, 1024, cube_format="list"))
        back = seconds(lambda: py360convert.c2e(list(cube.faces), 2048, 4096, cube_format="list"))
    except ImportError:
        there = back = None
    show(
        "4K panorama to 1024 px faces",
        seconds(lambda: equirect.to_cubemap(panorama, 1024)),
        there,
        "py360convert",
    )
    show(
        "1024 px faces to a 4K panorama",
        seconds(lambda: equirect.from_cubemap(cube, 1024)),
        back,
        "py360convert",
    )


def filtering():
    sky = open_sky(FOREST, size=256).cubemap
    device.start()

    def chain(filter_of):
        filtered = filter_of(ggx.Source.of(sky))
        return [filtered(level / 8, 256 >> level) for level in range(1, 9)]

    show("GGX chain, 256 px, on the GPU", seconds(lambda: chain(lambda s: Filter(s).filtered)))
    show(
        "GGX chain, 256 px, in numpy", seconds(lambda: chain(lambda s: partial(ggx.filtered, s)), 1)
    )


def opening():
    def decode(paths):
        for path in paths:
            image = bpy.data.images.load(str(path))
            assert image.size[0]
            bpy.data.images.remove(image)

    with tempfile.TemporaryDirectory() as folder:
        output = Output(Path(folder), format="jpg")
        export(Cubemap(np.tile(open_sky(FOREST, size=512).cubemap.faces, (1, 4, 4, 1))), output)
        baseline = seconds(lambda: decode(output.paths))
        show(
            "Open six 2048 px JPEGs",
            seconds(lambda: open_sky(output.paths[0])),
            baseline,
            "decoding",
        )


def memory():
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "giant.hdr")
        with path.open("wb") as file:
            file.write(b"#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y 8192 +X 16384\n")
            row = b"\2\2\x40\0" + 4 * (b"\xff\x81" * 129 + b"\x81\x81")
            file.write(row * 8192)
        command = [sys.executable, "-m", "cubemap_studio.cli", "convert", path, "-o", folder]
        took = seconds(lambda: subprocess.check_output([*command, "--format", "hdr"]), 1)
    peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss * 1024
    show(f"Convert a 16K panorama: peak {peak / (16384 * 8192 * 16):.2f} x its float RGBA", took)


BENCHMARKS = [registering, memory, panoramas, filtering, opening]
