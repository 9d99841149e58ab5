"""Scripts that make up for Godot's Compatibility renderer, which keeps its light as 8-bit sRGB."""

import re
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ...cubemap import Cubemap
from ...cubemap.arrays import Floats
from ...cubemap.faces import solid_angles, texel_directions
from .godot_text import embedded
from .source import code
from .sun import numbers

# Below about this light, its approximate sRGB curves no longer undo each other.
_DIMMEST_STORED = 0.04
# It averages the encoded sky down to about so many texels a face, before it filters that.
_COARSE_TEXELS, _FINE_TEXELS = 4, 64
# Its ambient light comes from a GGX lobe of this squared width, which is narrower than a cosine.
_AMBIENT_LOBE = (5 / 6) ** 8
_FLOOR_ALBEDO = 0.5


class Ambient(NamedTuple):
    """What becomes of a sky's light in the Compatibility renderer. Each colour is a radiance."""

    headroom: float
    # What it loses on the way, and is given back.
    lost: Floats
    # What a white floor should show, and what it then shows.
    due_on_floor: Floats
    on_floor: Floats

    @classmethod
    def of(cls, lighting: Cubemap) -> "Ambient":
        light = lighting.resized(_FINE_TEXELS).faces.clip(0)
        headroom = max(float(light.mean()) / _DIMMEST_STORED, 1)
        block = _FINE_TEXELS // _COARSE_TEXELS
        encoded = (light / headroom).clip(0, 1) ** (1 / 2.2)
        blocks = encoded.reshape(6, _COARSE_TEXELS, block, _COARSE_TEXELS, block, 3)
        kept = headroom * blocks.mean(axis=(2, 4)).repeat(block, 1).repeat(block, 2) ** 2.2
        due, arriving = _from_above(light, 1), _from_above(kept, _AMBIENT_LOBE)
        # A floor loses more than the mean where the horizon is brighter than the zenith.
        lost = np.maximum((light - kept).mean(axis=(0, 1, 2)), due - arriving).clip(0)
        return cls(headroom, lost, due, arriving + lost)


def _from_above(light: Floats, alpha_squared: float) -> Floats:
    """Returns the mean of a cube's texels under a GGX lobe round the zenith."""
    height = texel_directions(_FINE_TEXELS)[..., 1].clip(0)
    lobe = height / ((1 + height) / 2 * (alpha_squared - 1) + 1) ** 2
    weights = (lobe * solid_angles(_FINE_TEXELS)).ravel()
    return np.average(light.reshape(-1, 3), axis=0, weights=weights)


def lamp_script() -> str:
    return embedded("lamp", code("godot/lamp.gd"))


def environment_script(lighting: Cubemap | None) -> str:
    if lighting is None:
        return ""
    ambient = Ambient.of(lighting)
    headroom, lost = f"{ambient.headroom:.3f}", f"Color({numbers(ambient.lost.tolist())})"
    return embedded("headroom", code("godot/environment.gd", HEADROOM=headroom, LOST_LIGHT=lost))


def with_constants_of(script: str, resource: str) -> str:
    """Returns a resource that Godot has saved, with the figures of a new `environment_script`."""
    for line, name in re.findall(r"^(const (\w+) = .*)$", script, re.MULTILINE):
        resource = re.sub(rf"^const {name} = .*$", line, resource, flags=re.MULTILINE)
    return resource


def lamp_share(ambient: ArrayLike, direct: ArrayLike, due: ArrayLike) -> str:
    """Returns the share of a lamp that lights a grey floor right when it is added in sRGB.

    A white floor shows the `ambient` light, and is to show that which is `due` and the `direct`.
    """
    direct = np.maximum(direct, 1e-9)
    # The sRGB curve, which goes on above 1.
    low, high = (
        np.maximum(1.055 * (_FLOOR_ALBEDO * np.asarray(light)) ** (1 / 2.4) - 0.055, 0)
        for light in (ambient, np.add(due, direct))
    )
    added = ((np.maximum(high - low, 0) + 0.055) / 1.055) ** 2.4
    share = np.broadcast_to(np.minimum(added / (_FLOOR_ALBEDO * direct), 1), 3)
    return f"Color({numbers(share.tolist())}, 1)"
