"""The commands and their flags."""

import argparse
import math
import re
from collections.abc import Callable
from pathlib import Path
from typing import NoReturn

from .. import VERSION
from ..bake.renderers.setup import ENGINES, PREVIEW
from ..cubemap import CubemapError
from ..cubemap.color import RGBM
from ..cubemap.containers.packing import PACKINGS
from ..cubemap.layouts.grids import LAYOUTS, READ_LAYOUTS
from ..cubemap.limits import LARGEST_PICTURE, MAX_FACE_SIZE
from ..cubemap.targets import DEFAULT_TARGET, TARGETS
from ..drawing import PICTURE_SAMPLES
from ..files.formats import FORMATS
from . import commands


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise CubemapError(f"{message} (see --help)")


def parser_for(program: str) -> argparse.ArgumentParser:
    parser = _Parser(prog=program, description="Bake, convert and preview cubemaps.")
    parser.add_argument("--version", action="version", version=VERSION)
    subparsers = parser.add_subparsers(required=True, metavar="COMMAND")

    def command(run: Callable[[argparse.Namespace], list[str]]) -> argparse.ArgumentParser:
        sub = subparsers.add_parser(run.__name__, help=run.__doc__, description=run.__doc__)
        sub.set_defaults(run=run)
        sub.add_argument("--verbose", action="store_true", help="show Blender's own messages")
        return sub

    demo = command(commands.demo)
    demo.add_argument("folder", type=Path, metavar="DIR")
    _add_overwrite(demo)
    _add_info(command(commands.info))
    _add_convert(command(commands.convert))
    _add_bake(command(commands.bake))
    _add_bake(command(commands.farm), writes_maps=False)
    _add_assemble(command(commands.assemble))
    _add_preview(command(commands.preview))
    check = command(commands.check)
    check.add_argument("--json", action="store_true", help="print for a program to read")
    return parser


def _add_info(parser: argparse.ArgumentParser) -> None:
    _add_input(parser)
    parser.add_argument("--json", action="store_true", help="print for a program to read")


def _add_convert(parser: argparse.ArgumentParser) -> None:
    _add_input(parser, many=True)
    _add_output(parser, size_help="default: the input's", smallest=1)
    _add_kind_of_files(parser)
    group = parser.add_argument_group("placing the sky")
    group.add_argument(
        "--rotation", type=_finite, default=0, metavar="DEGREES", help="anticlockwise from above"
    )
    group.add_argument("--strength", type=_up_to(1e6), default=1, metavar="X")
    group.add_argument("--tint", nargs=3, type=_up_to(1e3), default=(1, 1, 1), metavar=tuple("RGB"))
    group.add_argument("--saturation", type=_up_to(10), default=1, metavar="X", help="0 is grey")
    group.add_argument(
        "--tilt",
        nargs=2,
        type=_finite,
        default=(0, 0),
        metavar=("PITCH", "ROLL"),
        help="looking along +X: degrees to raise the sky ahead, and to turn it anticlockwise",
    )
    group.add_argument(
        "--fill-below", type=_up_to(90), default=0, metavar="DEGREES", help="round the nadir"
    )
    group.add_argument("--blur", type=_up_to(1), default=0, metavar="X", help="as by a roughness")
    group.add_argument(
        "--sun-at",
        nargs=3,
        type=_finite,
        metavar=("HEADING", "HEIGHT", "STRENGTH"),
        help="the lamp for a sky whose sun is cut off: degrees from +X towards +Y, degrees above "
        "the horizon, and a Blender sun's strength",
    )
    group.add_argument(
        "--ground",
        dest="ground_sizes",
        nargs=2,
        type=_positive,
        metavar=("HEIGHT", "RADIUS"),
        help="have a kit project the sky onto a floor, seen from this high",
    )


def _add_bake(parser: argparse.ArgumentParser, writes_maps: bool = True) -> None:
    _add_scene(parser)
    where = parser.add_mutually_exclusive_group()
    where.add_argument(
        "--at",
        nargs=3,
        type=_finite,
        metavar=("X", "Y", "Z"),
        help="default: as in the file's Baking panel, at first the 3D cursor",
    )
    where.add_argument("--probe", metavar="NAME", help="from this object, leaving it out")
    where.add_argument("--camera", metavar="NAME", help="from where this camera is")
    where.add_argument("--all-probes", action="store_true", help="from each unlocked probe")
    parser.add_argument(
        "--engine", type=str.lower, choices=["scene", *ENGINES, PREVIEW], help="default: scene"
    )
    parser.add_argument(
        "--samples", type=_between(1, 1 << 24), metavar="N", help="default: the scene's"
    )
    parser.add_argument("--frames", type=_frames, metavar="A-B", help="one map for each frame")
    parser.add_argument(
        "--overlap",
        type=_up_to(0.5),
        metavar="SHARE",
        help="of EEVEE's or denoised faces, from 0 to 0.5",
    )
    parser.add_argument(
        "--bloom", type=_up_to(1), metavar="SHARE", help="of the light that glows, from 0 to 1"
    )
    parser.add_argument(
        "--as-shown",
        action="store_true",
        default=None,
        help="with the add-on's sky, mirrors and glass",
    )
    parser.add_argument(
        "--transparent", action="store_true", default=None, help="leave the sky out, as alpha"
    )
    _add_output(
        parser, size_help="default: as in the file's Baking panel, at first 512", smallest=4
    )
    if writes_maps:
        parser.add_argument(
            "--as-saved",
            action="store_true",
            help="take every default from the file's Baking panel",
        )
        parser.add_argument(
            "--changed", action="store_true", help="only the probes whose bakes are not current"
        )
        parser.add_argument(
            "--with-scene",
            action="store_true",
            help="a kit of the sky and all probes, with the scene as .glb and a page that runs it",
        )
        parser.add_argument(
            "--no-lightmap", action="store_true", help="with the scene: bake no light onto it"
        )
        parser.add_argument(
            "--lightmap-size",
            type=int,
            metavar="N",
            help="the lightmap's width in pixels (default: 512 or 1024, by the scene)",
        )
        _add_color(parser)
    _add_kind_of_files(parser)


def _add_scene(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "blend", type=Path, metavar="FILE", help="a .blend, .glb, .gltf or .vrm file"
    )
    parser.add_argument("--sky", type=Path, metavar="PATH", help="any cubemap or panorama")
    parser.add_argument(
        "--lighting",
        type=str.lower,
        choices=["solid", "studio", "scene"],
        help="of the real-time look: Solid mode's, that and the sky, or the sky and the lamps",
    )


def _add_assemble(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("ticket", type=Path, metavar="NAME.farm.json")
    parser.add_argument(
        "--returned", type=Path, metavar="DIR", help="the frames; default: NAME_frames beside it"
    )
    _add_color(parser)
    _add_output(parser)
    _add_kind_of_files(parser)


def _add_color(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--color",
        type=str.lower,
        choices=["look", "srgb"],
        help="for 8-bit files: the scene's view transform, or plain sRGB (default: the panel's)",
    )


def _add_preview(parser: argparse.ArgumentParser) -> None:
    _add_scene(parser)
    parser.add_argument("-o", "--output", type=Path, required=True, metavar="PICTURE")
    parser.add_argument(
        "--camera", metavar="NAME", help="default: the scene's, or one that frames it"
    )
    parser.add_argument(
        "--size",
        nargs=2,
        type=_between(1, LARGEST_PICTURE),
        metavar=("W", "H"),
        help="default: the scene's resolution",
    )
    parser.add_argument("--samples", type=_between(1, 256), default=PICTURE_SAMPLES, metavar="N")
    parser.add_argument("--transparent", action="store_true", help="leave the sky out, as alpha")
    parser.add_argument("--frames", type=_frames, metavar="A-B", help="one picture for each frame")
    _add_overwrite(parser)


def _add_input(parser: argparse.ArgumentParser, many: bool = False) -> None:
    what = "a folder, a zip, one of six faces, or a single file"
    parser.add_argument("input", type=Path, nargs="+" if many else None, metavar="INPUT", help=what)
    group = parser.add_argument_group("reading the input")
    group.add_argument(
        "--from",
        dest="source",
        type=str.lower,
        choices=TARGETS,
        help="the engine that it was made for",
    )
    group.add_argument(
        "--from-layout", type=str.lower, choices=READ_LAYOUTS, help="default: found out"
    )
    group.add_argument(
        "--rgbm", type=str.lower, choices=RGBM, help="its fourth channel multiplies its brightness"
    )
    group.add_argument(
        "--alpha",
        type=str.lower,
        choices=["keep", "ignore"],
        help="whether its fourth channel is opacity; default: by its format",
    )
    group.add_argument("--no-mend", action="store_true", help="never swap or turn its faces")


def _add_output(parser: argparse.ArgumentParser, size_help: str = "", smallest: int = 1) -> None:
    group = parser.add_argument_group("output")
    group.add_argument("-o", "--output", type=Path, required=True, metavar="DIR")
    if size_help:
        sizes = _between(smallest, MAX_FACE_SIZE)
        group.add_argument("--size", type=sizes, metavar="N", help=f"of a face; {size_help}")
    group.add_argument("--name", metavar="STEM", help="what the files' names begin with")
    _add_overwrite(group)


def _add_kind_of_files(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("kind of files")
    group.add_argument(
        "--target", type=str.lower, choices=TARGETS, help=f"default: {DEFAULT_TARGET}"
    )
    group.add_argument("--layout", type=str.lower, choices=LAYOUTS, help="default: the target's")
    group.add_argument("--format", type=str.lower, choices=FORMATS, help="default: the target's")
    group.add_argument(
        "--encoding",
        type=str.lower,
        choices=PACKINGS,
        help="in DDS and KTX2; default: srgb8 for an 8-bit sky, and else rgba16f",
    )
    group.add_argument("--zstandard", action="store_true", default=None, help="compress KTX2 files")
    group.add_argument("--dither", action="store_true", default=None, help="in 8-bit files")
    group.add_argument(
        "--prefilter", action="store_true", default=None, help="add specular, diffuse and SH"
    )
    group.add_argument(
        "--kit",
        action="store_true",
        default=None,
        help="just what the target needs for its sky and lighting, with code that loads it",
    )
    group.add_argument(
        "--compact", action="store_true", default=None, help="make a kit as small as it can be"
    )
    group.add_argument(
        "--sun", action="store_true", default=None, help="leave the sky's sun to a lamp"
    )


def _add_overwrite(parser: argparse._ActionsContainer) -> None:
    parser.add_argument("--overwrite", action="store_true", help="replace existing files")


def _between(least: int, most: int) -> Callable[[str], int]:
    def whole_number(text: str) -> int:
        if not (text.isdecimal() and least <= int(text) <= most):
            raise argparse.ArgumentTypeError(f"{text} is not a whole number from {least} to {most}")
        return int(text)

    return whole_number


def _finite(text: str) -> float:
    try:
        if math.isfinite(number := float(text)):
            return number
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"{text} is not a number")


def _positive(text: str) -> float:
    if (number := _finite(text)) <= 0:
        raise argparse.ArgumentTypeError(f"{text} is not above 0")
    return number


def _up_to(most: float) -> Callable[[str], float]:
    def share(text: str) -> float:
        if not 0 <= (number := _finite(text)) <= most:
            raise argparse.ArgumentTypeError(f"{text} is not from 0 to {most}")
        return number

    return share


def _frames(text: str) -> range:
    match = re.fullmatch(r"(-?\d{1,6})(?:-(-?\d{1,6}))?", text)
    frames = match and range(int(match[1]), int(match[2] or match[1]) + 1)
    if not frames:
        raise argparse.ArgumentTypeError(f"{text} is not a range of frames such as 1-24")
    return frames
