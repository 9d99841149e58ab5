"""Gain maps, which brighten an 8-bit picture into HDR by a second picture."""

import json
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..arrays import Floats
from ..errors import CubemapError

# In the order of `GainCurve`: each number's name, and its default in the UltraHDR specification.
_DEFAULTS = {"GainMapMin": 0, "GainMapMax": 1, "Gamma": 1, "OffsetSDR": 1 / 64, "OffsetHDR": 1 / 64}
_MOST_STOPS = 64


class GainCurve(NamedTuple):
    """What a gain picture's values mean. Each array has one number or three."""

    low: Floats
    high: Floats
    gamma: Floats
    offset_sdr: Floats
    offset_hdr: Floats

    @classmethod
    def of(cls, numbers: Callable[[str, float], Floats]) -> "GainCurve":
        """Makes the curve from a function that looks numbers up by their name and default."""
        low, high, gamma, *offsets = (
            numbers(name, default).clip(-_MOST_STOPS, _MOST_STOPS)
            for name, default in _DEFAULTS.items()
        )
        return cls(low, high, gamma.clip(0.01), *offsets)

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

    def applied(self, light: Floats, gain: Floats) -> Floats:
        stops = self.low + (self.high - self.low) * gain.clip(0, 1) ** (1 / self.gamma)
        return ((light + self.offset_sdr) * np.exp2(stops) - self.offset_hdr).clip(0)
