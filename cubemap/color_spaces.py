"""Other primaries and curves than sRGB's, from ICC profiles and from chromaticities."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .arrays import Floats, Pixels
from .color import linear_to_srgb, srgb_to_linear
from .containers.stored import Buffer, fields, take
from .errors import CubemapError

# The x and y of red, green, blue and white.
REC709 = (0.64, 0.33, 0.3, 0.6, 0.15, 0.06, 0.3127, 0.329)
DISPLAY_P3 = (0.68, 0.32, 0.265, 0.69, 0.15, 0.06, 0.3127, 0.329)
REC2020 = (0.708, 0.292, 0.17, 0.797, 0.131, 0.046, 0.3127, 0.329)

_BRADFORD = np.array(
    [(0.8951, 0.2664, -0.1614), (-0.7502, 1.7135, 0.0367), (0.0389, -0.0685, 1.0296)]
)
_STEPS = np.linspace(0, 1, 1021)
_MOST_TAGS = 256


class ColorSpace(NamedTuple):
    to_rec709: Floats
    # For each channel, the light at even steps of the stored value. None for linear files.
    curves: Floats | None = None

    @property
    def is_ours(self) -> bool:
        """Whether it is too like sRGB, or linear Rec.709, to need converting."""
        curve_error = 0 if self.curves is None else abs(linear_to_srgb(self.curves) - _STEPS).max()
        return bool(curve_error < 0.004 and abs(self.to_rec709 - np.eye(3)).max() < 0.004)

    def decoded(self, pixels: Pixels) -> Floats:
        """Returns the light in its own primaries, of bytes or of floats decoded as if sRGB."""
        if self.curves is None:
            return pixels
        if pixels.dtype == np.uint8:
            steps = 4 * pixels.astype(np.uint16)
        else:
            steps = np.rint(linear_to_srgb(pixels) * 1020).astype(np.uint16)
        curves = self.curves.astype(np.float32)
        return np.dstack([curves[channel][steps[..., channel]] for channel in range(3)])

    def converted(self, pixels: Pixels) -> Floats:
        """Returns the light in Rec.709, clipped to its gamut."""
        light = self.decoded(pixels) @ self.to_rec709.T.astype(np.float32)
        return light.clip(0, None if self.curves is None else 1)


SRGB = ColorSpace(np.eye(3), np.tile(srgb_to_linear(_STEPS), (3, 1)))


def of_chromaticities(numbers: Sequence[float], is_srgb_encoded: bool = False) -> ColorSpace:
    curves = SRGB.curves if is_srgb_encoded else None
    with np.errstate(all="ignore"):
        return ColorSpace(_to_rec709(_to_xyz(numbers)), curves)


def of_icc_profile(profile: Buffer) -> ColorSpace | None:
    """None for a profile that is no matrix with curves."""
    (count,) = fields(profile, 128, ">I")
    places = range(132, 132 + 12 * min(count, _MOST_TAGS), 12)
    tags = {bytes(take(profile, at, 4)): fields(profile, at + 4, ">I")[0] for at in places}
    primary_tags, curve_tags = (b"rXYZ", b"gXYZ", b"bXYZ"), (b"rTRC", b"gTRC", b"bTRC")
    if not all(tag in tags for tag in primary_tags + curve_tags):
        return None
    columns = [fields(profile, tags[tag] + 8, ">3i") for tag in primary_tags]
    with np.errstate(all="ignore"):
        curves = np.nan_to_num([_curve(profile, tags[tag]) for tag in curve_tags]).clip(0, 1)
        return ColorSpace(_to_rec709(np.transpose(columns) / 65536), curves)


def xyz_to_rec709(colours: Floats) -> Floats:
    return colours @ np.linalg.inv(_to_xyz(REC709)).T


def _curve(profile: Buffer, start: int) -> Floats:
    if take(profile, start, 4) == b"curv":
        (count,) = fields(profile, start + 8, ">I")
        values = np.frombuffer(take(profile, start + 12, 2 * count), ">u2")
        if count < 2:
            return _STEPS ** (values[0] / 256 if count else 1)
        return np.interp(_STEPS, np.linspace(0, 1, count), values / 65535)
    (kind,) = fields(profile, start + 8, ">H")
    given = np.array(fields(profile, start + 12, f">{(1, 3, 4, 5, 7)[min(kind, 4)]}i")) / 65536
    gamma, a, b, c, d, e, f = np.append(given, (1, 1, 0, 0, 0, 0, 0)[len(given) :])
    powered = (a * _STEPS + b).clip(0) ** gamma
    return powered + c if kind == 2 else np.where(d <= _STEPS, powered + e, c * _STEPS + f)


def _to_xyz(numbers: Sequence[float]) -> Floats:
    x, y = np.reshape(numbers, (4, 2)).T
    columns = np.array([x, y, 1 - x - y])
    if not abs(np.linalg.det(columns[:, :3])) > 1e-9:
        raise CubemapError("Its chromaticities are damaged")
    return columns[:, :3] * np.linalg.solve(columns[:, :3], columns[:, 3] / y[3])


def _to_rec709(to_xyz: Floats) -> Floats:
    """White stays white, by Bradford's adaptation."""
    theirs, ours = _BRADFORD @ to_xyz, _BRADFORD @ _to_xyz(REC709)
    matrix = np.linalg.solve(ours, (ours.sum(axis=1) / theirs.sum(axis=1))[:, None] * theirs)
    if not abs(matrix).max() < 100:
        raise CubemapError("Its colour profile is damaged")
    return matrix
