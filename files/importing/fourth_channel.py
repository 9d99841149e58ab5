"""Deciding what a sky's fourth channel is: opacity, a multiplier of brightness, or nothing."""

import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from ...cubemap.arrays import Floats, Pixels
from ...cubemap.color import RGBM, as_linear
from ...cubemap.containers import encodings
from ...cubemap.layouts import clues
from ...cubemap.layouts.equirect import is_two_to_one
from ...cubemap.layouts.grids import ATLAS
from ...cubemap.targets import TARGETS
from ..choices import no_effect
from ..codecs.decoding import Decoded, Picture, unpacked
from .options import ImportOptions

_LOOKED_AT = 128  # pixels across


class Layer(NamedTuple):
    # Multiplied by the alpha.
    colours: Pixels
    # The opacity, in each of three channels.
    alpha: Floats | None = None

    def mapped(self, change: Callable[[Pixels], Pixels]) -> "Layer":
        return Layer(change(self.colours), None if self.alpha is None else change(self.alpha))


class Meaning(NamedTuple):
    rgbm: str | None = None
    is_opacity: bool = False
    # PlayCanvas' DDS files are RGBA, though their headers say BGRA.
    swaps_red_and_blue: bool = False
    findings: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()

    def layer_of(self, picture: Picture, file: Decoded) -> Layer:
        colours, fourth = picture
        if self.rgbm:
            return Layer(unpacked(picture, self.rgbm)[..., :: -1 if self.swaps_red_and_blue else 1])
        if not self.is_opacity:
            return Layer(colours)
        opacity = np.ones(colours.shape[:2], np.float32) if fourth is None else _shares(fourth)
        alpha = np.broadcast_to(opacity[..., None], colours.shape)
        return Layer(as_linear(colours) * (1 if file.metadata.is_premultiplied else alpha), alpha)


def meaning_of(files: Sequence[Decoded], options: ImportOptions, names: str) -> Meaning:
    """Decides what these files' fourth channel is. `names` are the file's and its folder's."""
    pictures = [picture for file in files for picture in file.pictures if picture]
    has_fourth = any(picture.fourth is not None for picture in pictures)
    idle = []
    if options.rgbm and not (has_fourth and _are_bytes(pictures)):
        idle.append(no_effect("rgbm", "the sky is not of 8 bits with a fourth channel"))
        options = options._replace(rgbm=None)
    if options.alpha and options.rgbm:
        idle.append(no_effect("alpha", "RGBM takes the fourth channel"))
    elif options.alpha and not has_fourth:
        idle.append(no_effect("alpha", "the sky has no fourth channel"))
    meaning = _meaning(files, pictures, options, names)
    return meaning._replace(warnings=(*idle, *meaning.warnings))


def _are_bytes(pictures: Sequence[Picture]) -> bool:
    return all(picture.colours.dtype == np.uint8 for picture in pictures)


def _meaning(
    files: Sequence[Decoded], pictures: Sequence[Picture], options: ImportOptions, names: str
) -> Meaning:
    samples = [_sampled(colours, fourth) for colours, fourth in pictures if fourth is not None]
    is_bytes = _are_bytes(pictures)
    dds = files[0].texture if files[0].texture and files[0].texture.container == "DDS" else None
    is_bgra_dds = dds is not None and dds.encoding is encodings.BGRA8
    if rgbm := options.rgbm:
        return Meaning(rgbm, swaps_red_and_blue=rgbm == "playcanvas" and is_bgra_dds)
    is_single = len(pictures) == 1
    if is_bytes and is_single and not options.alpha and _is_atlas(pictures[0], options.layout):
        return Meaning("rgbp", findings=("RGBP",))
    if options.alpha == "ignore" or not samples:
        return Meaning()
    brightest, fourth = np.concatenate(samples, axis=1)
    if options.alpha == "keep":
        return Meaning(is_opacity=True)
    if is_bytes and re.search(r"\.rgb32f\b", names.lower()):
        return Meaning("rgb32f", findings=("Filament's packed floats",))
    if is_bytes and _looks_like_rgbe(brightest, fourth, is_named="rgbe" in names.lower()):
        return Meaning("rgbe", findings=("RGBE",))
    named = re.search(r"rgb(d|m[-_ ]?(\d*))", names.lower())
    varies = any(np.ptp(sample[1]) > 0.02 for sample in samples)
    if is_bytes and (named or (varies and _looks_like_rgbm(brightest, fourth))):
        is_panorama = is_single and is_two_to_one(*pictures[0].colours.shape[:2])
        return _as_rgbm(named, is_bgra_dds, is_panorama, options.target)
    if not varies or options.target == "unity":
        return Meaning()
    hint = "If it is RGBM or RGBD, choose that under Faces, or give --rgbm"
    if any(file.metadata.has_opacity for file in files):
        doubt = f"Its fourth channel was taken for alpha. {hint}"
        return Meaning(is_opacity=True, warnings=(doubt,) if is_bytes and fourth.min() > 0 else ())
    if all(file.metadata.has_opacity is False for file in files):
        return Meaning()
    doubt = f"Its fourth channel was left out; --alpha keep takes it for alpha. {hint}"
    return Meaning(warnings=(doubt,))


def _is_atlas(picture: Picture, layout: str | None) -> bool:
    height, width = picture.colours.shape[:2]
    if layout or height != width:
        return layout == ATLAS
    step = max(width // (4 * _LOOKED_AT), 1)
    return clues.is_lighting_atlas(clues.thumbnail(as_linear(picture.colours[::step, ::step])))


def _as_rgbm(
    named: re.Match[str] | None, is_bgra_dds: bool, is_panorama: bool, target: str | None
) -> Meaning:
    """Decides the range, which the data cannot tell: by the name, the engine or what is usual."""
    if named and named[1] == "d":
        return Meaning("rgbd", findings=("RGBD, as its name says",))
    if is_bgra_dds:
        finding = "RGBM, as PlayCanvas has it"
        return Meaning("playcanvas", swaps_red_and_blue=True, findings=(finding,))
    kinds = {"16": "threejs", "8": "playcanvas", "6": "range6", "5": "unity"}
    if named and named[2] in kinds:
        return Meaning(kinds[named[2]], findings=(f"RGBM of range {named[2]}, as its name says",))
    if target in RGBM:
        return Meaning(target, findings=(f"RGBM, as {TARGETS[target].label} has it",))
    # PlayCanvas keeps panoramas this way, and three.js six faces.
    usual = "playcanvas" if is_panorama else "threejs"
    guess = f"It is RGBM, and that it is {TARGETS[usual].label}'s kind is a guess"
    warning = f"{guess}: choose under Faces, or give --rgbm"
    return Meaning(usual, findings=("RGBM",), warnings=(warning,))


def _looks_like_rgbm(brightest: Floats, fourth: Floats) -> bool:
    """An encoder takes the least multiplier that will do, so one channel is always nearly full.

    A white cloud layer has full channels too, but those are exactly full, and it has clear parts.
    """
    is_filled = brightest >= 0.93 - 1 / np.maximum(255 * fourth, 1)
    is_like_clouds = (brightest == 1).mean() >= 0.7 or (fourth == 0).mean() >= 0.02
    return bool(is_filled.mean() > 0.9 and not is_like_clouds)


def _looks_like_rgbe(brightest: Floats, fourth: Floats, is_named: bool) -> bool:
    """The exponents lie near 128, and the largest mantissa is about half full or more."""
    exponents, mantissas = 255 * fourth[brightest > 0], brightest[brightest > 0]
    if not exponents.size or (abs(exponents - 128) > 28).mean() > 0.01:
        return False
    return is_named or bool((mantissas > 0.49).mean() > 0.99 and 0 < np.ptp(exponents) < 56)


def _shares(values: np.ndarray) -> Floats:
    is_bytes = values.dtype == np.uint8
    return values / np.float32(255) if is_bytes else np.nan_to_num(values).clip(0, 1)


def _sampled(colours: Pixels, fourth: np.ndarray) -> Floats:
    """The brightest channel and the fourth, of some pixels."""
    step = max(colours.shape[1] // _LOOKED_AT, 1)
    parts = colours[::step, ::step].max(axis=2), fourth[::step, ::step]
    return np.array([_shares(part).ravel() for part in parts])
