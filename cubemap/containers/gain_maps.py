"""Gain maps, which brighten an 8-bit picture into HDR by a second picture."""

import json
import struct
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..arrays import Floats
from ..errors import CubemapError

# In the order of `GainCurve`: each number's name, and its default in the UltraHDR specification.
_DEFAULTS = {"GainMapMin": 0, "GainMapMax": 1, "Gamma": 1, "OffsetSDR": 1 / 64, "OffsetHDR": 1 / 64}
_MOST_STOPS = 64
# The flags of ISO 21496-1, and one that libultrahdr has kept from its draft.
_HAS_THREE_CHANNELS, _USES_BASE_COLOURS, _HAS_COMMON_DENOMINATOR = 0x80, 0x40, 0x08


class GainCurve(NamedTuple):
    """What a gain picture's values mean. Each array has one number or three."""

    low: Floats
    high: Floats
    gamma: Floats
    offset_sdr: Floats
    offset_hdr: Floats
    # If not, the gain is for the primaries of the gain picture's own colour profile.
    is_in_base_colours: bool = True

    @classmethod
    def of(cls, numbers: Callable[[str, float], Floats]) -> "GainCurve":
        """Makes the curve from a function that looks numbers up by their name and default."""
        given = (numbers(name, default) for name, default in _DEFAULTS.items())
        low, high, gamma, sdr, hdr = (own.clip(-_MOST_STOPS, _MOST_STOPS) for own in given)
        return cls(low, high, gamma.clip(0.01), offset_sdr=sdr, offset_hdr=hdr)

    @classmethod
    def of_json(cls, text: str) -> "GainCurve":
        """Reads the file that gainmap-js keeps beside the two pictures."""

        def numbers(name: str, default: float) -> Floats:
            values = np.array(given.get(name.lower(), default), np.float32).ravel()
            if len(values) not in (1, 3) or not np.isfinite(values).all():
                raise CubemapError(f'The gain map\'s "{name}" must be one number or three')
            return values

        try:
            given = {key.lower(): value for key, value in json.loads(text).items()}
            return cls.of(numbers)
        except json.JSONDecodeError as error:
            raise CubemapError(f"The gain map's JSON is damaged in line {error.lineno}") from error
        except (ValueError, TypeError, AttributeError, RecursionError) as error:
            raise CubemapError("The gain map's JSON does not hold its numbers") from error

    @classmethod
    def of_iso(cls, record: bytes) -> "GainCurve | None":
        """Reads the numbers of ISO 21496-1. Returns None if the base is the brighter picture."""
        least_version, _, flags = struct.unpack_from(">2HB", record)
        count = 2 + 5 * (3 if flags & _HAS_THREE_CHANNELS else 1)
        if flags & _HAS_COMMON_DENOMINATOR:
            below, *above = struct.unpack_from(f">I{count}i", record, 5)
        else:
            above, below = np.reshape(struct.unpack_from(">" + count * "iI", record, 5), (-1, 2)).T
        values = np.divide(above, np.maximum(below, 1.0)).astype(np.float32)
        (base_headroom, full_headroom), channels = values[:2], values[2:].reshape(-1, 5)
        if least_version or base_headroom > full_headroom:
            return None
        by_name = dict(zip(_DEFAULTS, channels.T, strict=True))
        curve = cls.of(lambda name, _: by_name[name])
        return curve._replace(is_in_base_colours=bool(flags & _USES_BASE_COLOURS))

    def applied(self, light: Floats, gain: Floats) -> Floats:
        stops = self.low + (self.high - self.low) * gain.clip(0, 1) ** (1 / self.gamma)
        return ((light + self.offset_sdr) * np.exp2(stops) - self.offset_hdr).clip(0)
