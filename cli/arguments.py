"""The commands and their flags."""

import argparse
import math
import re
from argparse import ArgumentParser, ArgumentTypeError
from collections.abc import Callable, Iterable
from contextlib import suppress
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

_Flags = argparse._ActionsContainer  # A parser, or a group of its flags.
_Reader = Callable[[str], object]


class _Parser(ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise CubemapError(f"{message} (see --help)")


def parser_for(program: str) -> ArgumentParser:
    parser = _Parser(prog=program, description="Bake, convert and preview cubemaps.")
    parser.add_argument("--version", action="version", version=VERSION)
    subparsers = parser.add_subparsers(required=True, metavar="COMMAND")

    def command(run: Callable[[argparse.Namespace], list[str]]) -> ArgumentParser:
        sub = subparsers.add_parser(run.__name__, help=run.__doc__, description=run.__doc__)
        sub.set_defaults(run=run)
        _switch(sub, "--verbose", "show Blender's own messages")
        return sub

    demo = command(commands.demo)
    demo.add_argument("folder", type=Path, metavar="DIR")
    _add_overwrite(demo)
    info = command(commands.info)
    _add_input(info)
    _add_convert(command(commands.convert))
    _add_bake(command(commands.bake))
    _add_bake(command(commands.farm), writes_maps=False)
    _add_assemble(command(commands.assemble))
    _add_preview(command(commands.preview))
    for reporting in (info, command(commands.check)):
        _switch(reporting, "--json", "print for a program to read")
    return parser


def _add_convert(parser: ArgumentParser) -> None:
    _add_input(parser, many=True)
    _add_output(parser, size_help="default: the input's")
    _add_kind_of_files(parser)
    group = parser.add_argument_group("placing the sky")
    _value(group, "--rotation", "DEGREES", _finite, "anticlockwise from above", default=0)
    group.add_argument("--strength", type=_up_to(1e6), default=1, metavar="X")
    group.add_argument("--tint", nargs=3, type=_up_to(1e3), default=(1, 1, 1), metavar=tuple("RGB"))
    _value(group, "--saturation", "X", _up_to(10), "0 is grey", default=1)
    about = "looking along +X: degrees to raise the sky ahead, and to turn it anticlockwise"
    _value(group, "--tilt", "PITCH ROLL", _finite, about, default=(0, 0))
    _value(group, "--fill-below", "DEGREES", _up_to(90), "round the nadir", default=0)
    _value(group, "--blur", "X", _up_to(1), "as by a roughness", default=0)
    about = (
        "the lamp for a sky whose sun is cut off: degrees from +X towards +Y, degrees above "
        "the horizon, and a Blender sun's strength"
    )
    _value(group, "--sun-at", "HEADING HEIGHT STRENGTH", _finite, about)
    about = "have a kit project the sky onto a floor, seen from this high"
    _value(group, "--ground", "HEIGHT RADIUS", _positive, about)


def _add_bake(parser: ArgumentParser, writes_maps: bool = True) -> None:
    _add_scene(parser)
    where = parser.add_mutually_exclusive_group()
    about = "default: as in the file's Baking panel, at first the 3D cursor"
    _value(where, "--at", "X Y Z", _finite, about)
    _value(where, "--probe", "NAME", str, "from this object, leaving it out")
    _value(where, "--camera", "NAME", str, "from where this camera is")
    _switch(where, "--all-probes", "from each unlocked probe")
    _choice(parser, "--engine", ["scene", *ENGINES, PREVIEW], "default: scene")
    _value(parser, "--samples", "N", _between(1, 1 << 24), "default: the scene's")
    _value(parser, "--frames", "A-B", _frames, "one map for each frame")
    _value(parser, "--overlap", "SHARE", _up_to(0.5), "of EEVEE's or denoised faces, from 0 to 0.5")
    _value(parser, "--bloom", "SHARE", _up_to(1), "of the light that glows, from 0 to 1")
    _switch(parser, "--as-shown", "with the add-on's sky, mirrors and glass", default=None)
    _switch(parser, "--transparent", "leave the sky out, as alpha", default=None)
    _add_output(parser, "default: as in the file's Baking panel, at first 512", smallest=4)
    if writes_maps:
        _switch(parser, "--as-saved", "take every default from the file's Baking panel")
        _switch(parser, "--changed", "only the probes whose bakes are not current")
        about = "a kit of the sky and all probes, with the scene as .glb and a page that runs it"
        _switch(parser, "--with-scene", about)
        _switch(parser, "--no-lightmap", "with the scene: bake no light onto it")
        about = "the lightmap's width in pixels (default: 512 or 1024, by the scene)"
        _value(parser, "--lightmap-size", "N", int, about)
        _add_color(parser)
    _add_kind_of_files(parser)


def _add_scene(parser: ArgumentParser) -> None:
    about = "a .blend, .glb, .gltf or .vrm file"
    parser.add_argument("blend", type=Path, metavar="FILE", help=about)
    _value(parser, "--sky", "PATH", Path, "any cubemap or panorama")
    about = "of the real-time look: Solid mode's, that and the sky, or the sky and the lamps"
    _choice(parser, "--lighting", ["solid", "studio", "scene"], about)


def _add_assemble(parser: ArgumentParser) -> None:
    parser.add_argument("ticket", type=Path, metavar="NAME.farm.json")
    _value(parser, "--returned", "DIR", Path, "the frames; default: NAME_frames beside it")
    _add_color(parser)
    _add_output(parser)
    _add_kind_of_files(parser)


def _add_color(parser: ArgumentParser) -> None:
    about = "for 8-bit files: the scene's view transform, or plain sRGB (default: the panel's)"
    _choice(parser, "--color", ["look", "srgb"], about)


def _add_preview(parser: ArgumentParser) -> None:
    _add_scene(parser)
    parser.add_argument("-o", "--output", type=Path, required=True, metavar="PICTURE")
    _value(parser, "--camera", "NAME", str, "default: the scene's, or one that frames it")
    _value(parser, "--size", "W H", _between(1, LARGEST_PICTURE), "default: the scene's resolution")
    parser.add_argument("--samples", type=_between(1, 256), default=PICTURE_SAMPLES, metavar="N")
    _switch(parser, "--transparent", "leave the sky out, as alpha")
    _value(parser, "--frames", "A-B", _frames, "one picture for each frame")
    _add_overwrite(parser)


def _add_input(parser: ArgumentParser, many: bool = False) -> None:
    what = "a folder, a zip, one of six faces, or a single file"
    parser.add_argument("input", type=Path, nargs="+" if many else None, metavar="INPUT", help=what)
    group = parser.add_argument_group("reading the input")
    _choice(group, "--from", TARGETS, "the engine that it was made for", dest="made_for")
    _choice(group, "--from-layout", READ_LAYOUTS, "default: found out")
    _choice(group, "--rgbm", RGBM, "its fourth channel multiplies its brightness")
    about = "whether its fourth channel is opacity; default: by its format"
    _choice(group, "--alpha", ["keep", "ignore"], about)
    _switch(group, "--no-mend", "never swap or turn its faces")


def _add_output(parser: ArgumentParser, size_help: str = "", smallest: int = 1) -> None:
    group = parser.add_argument_group("output")
    group.add_argument("-o", "--output", type=Path, required=True, metavar="DIR")
    if size_help:
        _value(group, "--size", "N", _between(smallest, MAX_FACE_SIZE), f"of a face; {size_help}")
    _value(group, "--name", "STEM", str, "what the files' names begin with")
    _add_overwrite(group)


def _add_kind_of_files(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("kind of files")
    _choice(group, "--target", TARGETS, f"default: {DEFAULT_TARGET}")
    _choice(group, "--layout", LAYOUTS, "default: the target's")
    _choice(group, "--format", FORMATS, "default: the target's")
    about = "in DDS and KTX2; default: srgb8 for an 8-bit sky, and else rgba16f"
    _choice(group, "--encoding", PACKINGS, about)
    _switch(group, "--zstandard", "compress KTX2 files", default=None)
    _switch(group, "--dither", "in 8-bit files", default=None)
    _switch(group, "--prefilter", "add specular, diffuse and SH", default=None)
    about = "just what the target needs for its sky and lighting, with code that loads it"
    _switch(group, "--kit", about, default=None)
    _switch(group, "--compact", "make a kit as small as it can be", default=None)
    _switch(group, "--sun", "leave the sky's sun to a lamp", default=None)


def _switch(flags: _Flags, name: str, about: str, default: bool | None = False) -> None:
    flags.add_argument(name, action="store_true", default=default, help=about)


def _choice(
    flags: _Flags, name: str, words: Iterable[str], about: str, dest: str | None = None
) -> None:
    flags.add_argument(name, dest=dest, type=str.lower, choices=words, help=about)


def _value(
    flags: _Flags, name: str, parts: str, kind: _Reader, about: str, default: object = None
) -> None:
    """Adds a flag that takes one value for each word of `parts`."""
    words = tuple(parts.split())
    count, metavar = (len(words), words) if len(words) > 1 else (None, parts)
    flags.add_argument(name, nargs=count, type=kind, metavar=metavar, help=about, default=default)


def _add_overwrite(parser: _Flags) -> None:
    _switch(parser, "--overwrite", "replace existing files")


def _between(least: int, most: int) -> Callable[[str], int]:
    def whole_number(text: str) -> int:
        if not (text.isdecimal() and least <= int(text) <= most):
            raise ArgumentTypeError(f"{text} is not a whole number from {least} to {most}")
        return int(text)

    return whole_number


def _finite(text: str) -> float:
    with suppress(ValueError):
        if math.isfinite(number := float(text)):
            return number
    raise ArgumentTypeError(f"{text} is not a number")


def _positive(text: str) -> float:
    if (number := _finite(text)) <= 0:
        raise ArgumentTypeError(f"{text} is not above 0")
    return number


def _up_to(most: float) -> Callable[[str], float]:
    def share(text: str) -> float:
        if not 0 <= (number := _finite(text)) <= most:
            raise ArgumentTypeError(f"{text} is not from 0 to {most}")
        return number

    return share


def _frames(text: str) -> range:
    match = re.fullmatch(r"(-?\d{1,6})(?:-(-?\d{1,6}))?", text)
    frames = match and range(int(match[1]), int(match[2] or match[1]) + 1)
    if not frames:
        raise ArgumentTypeError(f"{text} is not a range of frames such as 1-24")
    return frames
