"""Scripts that make up for Godot's Compatibility renderer, which keeps its light as 8-bit sRGB."""

import re

from ...cubemap import Cubemap
from .sun import numbers

LAMP_SCRIPT = """
[sub_resource type="GDScript" id="lamp"]
script/source = "extends Light3D

# The Compatibility renderer adds a lamp that has shadows in sRGB, which makes it far too bright.
func _ready():
	if shadow_enabled and RenderingServer.get_rendering_device() == null:
		light_energy *= get_meta('compatibility_share', 1.0)
"
"""
# The sky's shader relies on Godot multiplying the sky before it decodes it, as 4.4 to 4.6 do.
_ENVIRONMENT_SCRIPT = """
[sub_resource type="GDScript" id="headroom"]
script/source = "extends Environment

# The Compatibility renderer cuts the sky's light off at 1, so it is stored dimmer than it is used.
const HEADROOM = {headroom:.3f}
# What it loses even so is given back as ambient light.
const LOST_LIGHT = Color({lost})

func _init():
	var is_cut_off = RenderingServer.get_rendering_device() == null
	if sky and is_cut_off and (Engine.get_version_info().hex >> 8) in [0x0404, 0x0405, 0x0406]:
		background_energy_multiplier *= HEADROOM
		sky.sky_material.set_shader_parameter('headroom', HEADROOM)
		ambient_light_sky_contribution = 0.99
		ambient_light_energy = 100.0
		ambient_light_color = LOST_LIGHT.linear_to_srgb()
"
"""
# Below about this light, its approximate sRGB curves no longer undo each other.
_DIMMEST_STORED = 0.04
# It averages the encoded sky down to about so many texels a face, before it filters that.
_COARSE_TEXELS, _FINE_TEXELS = 4, 64
_FLOOR_ALBEDO = 0.5


def environment_script(lighting: Cubemap | None) -> str:
    if lighting is None:
        return ""
    light = lighting.resized(_FINE_TEXELS).faces.clip(0)
    headroom = max(float(light.mean()) / _DIMMEST_STORED, 1)
    block = _FINE_TEXELS // _COARSE_TEXELS
    encoded = (light / headroom).clip(0, 1) ** (1 / 2.2)
    coarse = encoded.reshape(6, _COARSE_TEXELS, block, _COARSE_TEXELS, block, 3).mean(axis=(2, 4))
    lost = light.mean(axis=(0, 1, 2)) - headroom * (coarse**2.2).mean(axis=(0, 1, 2))
    return _ENVIRONMENT_SCRIPT.format(headroom=headroom, lost=numbers(lost.clip(0).tolist()))


def with_constants_of(script: str, resource: str) -> str:
    """Returns a resource that Godot has saved, with the figures of a new `environment_script`."""
    for line, name in re.findall(r"^(const (\w+) = .*)$", script, re.MULTILINE):
        resource = re.sub(rf"^const {name} = .*$", line, resource, flags=re.MULTILINE)
    return resource


def compatibility_share(ambient: float, direct: float) -> float:
    """Returns the share of a lamp that lights a grey floor right when it is added in sRGB.

    The arguments are what a white floor would show of the other light, and of the lamp's.
    """
    unlit, lit = _FLOOR_ALBEDO * ambient, _FLOOR_ALBEDO * (ambient + max(direct, 1e-9))
    # The sRGB curve, which goes on above 1.
    low, high = (max(1.055 * each ** (1 / 2.4) - 0.055, 0) for each in (unlit, lit))
    return float(min(((high - low + 0.055) / 1.055) ** 2.4 / (lit - unlit), 1))
