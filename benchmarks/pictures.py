"""Opening, converting and filtering."""

import os
import resource
import shlex
import shutil
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path
from unittest.mock import patch

import bpy
import gpu
import numpy as np
import py360convert
from timing import in_turns, seconds, show

import cubemap_studio
from cubemap_studio.cubemap.filtering import ggx
from cubemap_studio.cubemap.layouts import equirect
from cubemap_studio.drawing.device import context as gpu_context
from cubemap_studio.drawing.environment.prefilter import GpuFilter
from cubemap_studio.drawing.environment.skies import LoadedSky
from cubemap_studio.files.codecs import openimageio
from cubemap_studio.files.importing.reader import open_sky
from support import export, output_of

FOREST = Path(bpy.utils.system_resource("DATAFILES", path="studiolights/world"), "forest.exr")


def registering():
    """From bytecode, as on every start of Blender but the first."""
    script = "import sys, time; sys.path.append({!r})"
    script += "; t = time.perf_counter(); import cubemap_studio as c; c.register()"
    script += "; print('took', time.perf_counter() - t)"
    blender = [*shlex.split(os.environ["CUBEMAP_BLENDER"]), "-b", "--factory-startup"]
    with tempfile.TemporaryDirectory() as folder:
        shutil.copytree(
            cubemap_studio.__path__[0],
            Path(folder, "cubemap_studio"),
            ignore=shutil.ignore_patterns(".*", "out"),
        )
        command = [*blender, "--python-expr", script.format(folder)]
        environment = os.environ | {"PYTHONDONTWRITEBYTECODE": ""}
        calls = [subprocess.check_output(command, env=environment) for _ in range(6)][1:]
    show(
        "Import and register", np.median([float(run.split(b"took")[1].split()[0]) for run in calls])
    )


def panoramas():
    """py360convert keeps its tables, so a second conversion of one size costs it far less."""

    def afresh(convert):
        utils = py360convert.utils
        tables = utils.xyzcube, utils.equirect_uvgrid, utils.equirect_facetype
        for kept in (
            *tables,
            utils.EquirecSampler.from_cubemap,
            utils.CubeFaceSampler.from_equirec,
        ):
            kept.cache_clear()
        convert()

    panorama = np.random.default_rng(0).random((2048, 4096, 3), np.float32)
    cube = equirect.to_cubemap(panorama, 1024)
    there = partial(py360convert.e2c, panorama, 1024, cube_format="list")
    back = partial(py360convert.c2e, list(cube.faces), 2048, 4096, cube_format="list")
    for work, ours, theirs in (
        ("4K panorama to 1024 px faces", partial(equirect.to_cubemap, panorama, 1024), there),
        ("1024 px faces to a 4K panorama", partial(equirect.from_cubemap, cube, 1024), back),
    ):
        took, first, later = in_turns(ours, partial(afresh, theirs), theirs, repeats=9)
        show(work, took, first, "py360convert")
        show("  the same", took, later, "its later conversions")


def filtering():
    sky = open_sky(FOREST, size=256).cubemap
    gpu_context.start()

    def chain(filter_of):
        filtered = filter_of(ggx.FilterSource.of(sky))
        return [filtered(level / 8, 256 >> level) for level in range(1, 9)]

    show(
        "GGX chain, 256 px, on the GPU", seconds(lambda: chain(lambda s: GpuFilter.of(s).filtered))
    )
    show(
        "GGX chain, 256 px, in numpy", seconds(lambda: chain(lambda s: partial(ggx.filtered, s)), 1)
    )


def opening():
    def blender(then):
        for path in output.paths:
            image = bpy.data.images.load(str(path))
            assert image.size[0]
            then(image)
            bpy.data.images.remove(image)

    def ours(then):
        then(open_sky(output.paths[0]))

    gpu_context.start()
    floats = np.empty(4 * 2048**2, np.float32)
    stages = {
        "Open six 2048 px JPEGs": (lambda sky: None, lambda image: None),
        "  and make them floats": (
            lambda sky: sky.cubemap.faces,
            lambda image: image.pixels.foreach_get(floats),
        ),
        "  and make them a texture": (lambda sky: LoadedSky(sky).texture, gpu.texture.from_image),
    }
    with tempfile.TemporaryDirectory() as folder:
        output = output_of(Path(folder), format="jpg")
        export(open_sky(FOREST, size=2048).cubemap, output)
        for work, (sky_step, image_step) in stages.items():
            both = partial(ours, sky_step), partial(blender, image_step)
            show(work, *in_turns(*both, repeats=9), "Blender")
        with patch.object(openimageio, "_library", lambda: None):
            both = partial(open_sky, output.paths[0]), partial(blender, lambda image: None)
            show("Open them without OpenImageIO", *in_turns(*both), "Blender")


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
