"""A Blender material as numbers and images for the one set of surface shaders."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import IntEnum

import bpy
import gpu
import numpy as np
from gpu.types import GPUTexture
from numpy.typing import NDArray

from ...blender_types import original_of
from ...settings import settings_of
from ...settings.material import MaterialSettings
from ...settings.scene import SceneSettings
from ...shaders import Uniforms, packed_type
from .. import device
from .node_patterns import ALPHA, GREY, Input, shader_inputs, uv_transform

# These, `Blend` and `Shading` are as in materials/constants.glsl.
PAGE_SIZE = 64
_WORDS = 16
_MATERIAL = packed_type("materials/constants.glsl", "Material")


class Blend(IntEnum):
    OPAQUE = 0
    ALPHA = 1
    PREMULTIPLIED = 2
    ADDITIVE = 3
    MULTIPLY = 4


class Shading(IntEnum):
    SOLID = 0  # Blender's own drawing says it all.
    PLAIN = 1
    SHINY = 2
    GLASS = 3


_IMAGE_SLOTS = 5
_FACTORS = ("metallic", "roughness", "specular", "transmission")
_UNTOUCHED_COLOR = 0.8
# Rougher than this, a dielectric's reflection is only a sheen, which the studio light gives too.
_SHINY_ROUGHNESS = 0.35

_DEFAULTS = {
    "color": Input(_UNTOUCHED_COLOR),
    "alpha": Input(1.0),
    "emission": Input(0.0),
    "normal": Input(1.0),
    "metallic": Input(0.0),
    "roughness": Input(0.4),
    "specular": Input(0.5),
    "transmission": Input(0.0),
    "strength": Input(0.0),
    "ior": Input(1.5),
}
_IMAGE_INPUTS = list(_DEFAULTS)[:8]


@dataclass(frozen=True, eq=False)
class Material:
    record: NDArray
    images: tuple[GPUTexture, ...]
    image_ids: tuple[int, ...]
    blend: Blend
    shading: Shading

    @property
    def is_opaque(self) -> bool:
        return self.blend == Blend.OPAQUE and not self.is_glass

    @property
    def is_glass(self) -> bool:
        return self.shading == Shading.GLASS

    @property
    def is_polished(self) -> bool:
        """Whether it sees its surroundings only sharply: all metal or all glass, and smooth."""
        record = self.record
        is_varied = any(record[f"{name}_image"] >= 0 for name in _FACTORS)
        is_whole = max(record["metallic"], record["transmission"]) >= 1
        return bool(is_whole and record["roughness"] <= 0 and not is_varied)

    @property
    def sways(self) -> bool:
        return bool(self.record["wind_channel"])

    @property
    def key(self) -> tuple[bytes, tuple[int, ...]]:
        return self.record.tobytes(), self.image_ids

    def without_back_faces(self) -> "Material":
        record = self.record.copy()
        record["culls_back_faces"] = 1
        return replace(self, record=record)


def read_material(material: bpy.types.Material | None, switches: SceneSettings) -> Material:
    made = _read(material, switches)
    made.record["solid_alpha"] = material.diffuse_color[3] if material else 1
    return made


def _read(material: bpy.types.Material | None, switches: SceneSettings) -> Material:
    """Reads an evaluated material, or for None that of an empty slot."""
    if material is None:
        return _packed(_DEFAULTS, Shading.SOLID)
    own = settings_of(material)
    as_solid = _DEFAULTS | {
        "color": Input(np.array(material.diffuse_color)),
        "metallic": Input(material.metallic),
        "roughness": Input(material.roughness),
    }
    inputs = _with_overrides(as_solid | shader_inputs(material), own)
    blend, threshold = _coverage(inputs["alpha"], own) if switches.show_transparency else (0, 0)
    shading = _shading(inputs, as_solid, is_clear=bool(blend or threshold))
    if not switches.show_reflections:
        shading = min(shading, Shading.PLAIN)
        inputs["transmission"] = Input(0.0)
    wind = _wind_channel(own, bool(inputs["alpha"].image)) if switches.show_wind else 0
    shading = max(shading, Shading.PLAIN) if wind else shading
    if own.surface == "OFF" or shading == Shading.SOLID:
        return _packed(as_solid, Shading.SOLID, cull=material.use_backface_culling)
    made = _packed(inputs, shading, Blend(blend), threshold, material.use_backface_culling)
    record = made.record
    record["dispersion"], record["traces_both_sides"] = own.dispersion, own.refraction == "BOTH"
    record["metal_color"], record["has_metal_color"] = own.tint[:], own.surface == "REFLECT"
    record["absorption"] = -np.log(np.clip(own.depth_color, 1e-4, 1)) / own.depth_distance
    record["wind_channel"] = wind
    return made


def _wind_channel(own: MaterialSettings, has_alpha_image: bool) -> int:
    """Counted from 1, with 0 for none."""
    if own.wind == "AUTO":
        return int(own.surface == "CUTOUT" or has_alpha_image)
    return ("OFF", "RED", "GREEN", "BLUE", "ALPHA").index(own.wind)


def _with_overrides(inputs: dict[str, Input], own: MaterialSettings) -> dict[str, Input]:
    if own.surface == "REFLECT":
        inputs |= {"metallic": Input(own.reflectivity), "transmission": Input(0.0)}
    elif own.surface == "REFRACT":
        inputs |= {"color": Input(np.array(own.tint)), "metallic": Input(0.0)}
        inputs |= {"transmission": Input(1.0), "specular": Input(0.5), "ior": Input(own.ior)}
    elif own.surface == "TRANSPARENT":
        inputs["alpha"] = replace(inputs["alpha"], value=own.opacity, threshold=0.0)
    if own.surface in ("REFLECT", "REFRACT"):
        inputs |= {"roughness": Input(own.roughness), "alpha": _unfaded(inputs["alpha"])}
    if own.surface == "CUTOUT" and not inputs["alpha"].image and inputs["color"].image:
        inputs["alpha"] = replace(inputs["color"], value=1.0, channel=ALPHA)
    if own.opacity_mask:
        inputs["alpha"] = replace(inputs["alpha"], image=own.opacity_mask, channel=GREY)
    if own.reflection_mask:
        for name in ("metallic", "specular"):
            inputs[name] = Input(inputs[name].value, own.reflection_mask)
    return inputs


def _unfaded(alpha: Input) -> Input:
    """A forced look keeps the holes of an alpha image, but is otherwise whole."""
    return replace(alpha, value=1.0)


def _coverage(alpha: Input, own: MaterialSettings) -> tuple[Blend, float]:
    if own.surface == "CUTOUT":
        return Blend.OPAQUE, own.threshold
    if alpha.threshold:
        return Blend.OPAQUE, alpha.threshold
    if own.surface == "TRANSPARENT" or alpha.image or alpha.number < 1:
        # Where nothing would be added, a surface must not use up a layer of the exact order.
        return Blend[own.blend], 0 if own.blend == "PREMULTIPLIED" else 1e-3
    return Blend.OPAQUE, 0


def _shading(inputs: dict[str, Input], as_solid: dict[str, Input], is_clear: bool) -> Shading:
    roughness, color = inputs["roughness"], inputs["color"].color
    if inputs["transmission"].number > 0 and inputs["metallic"].number < 1:
        return Shading.GLASS
    is_smooth = roughness.image or roughness.number < _SHINY_ROUGHNESS
    if inputs["metallic"].number > 0 or (is_smooth and inputs["specular"].number > 0):
        return Shading.SHINY
    is_recoloured = not any(
        np.allclose(color, other, atol=1e-3)
        for other in (_UNTOUCHED_COLOR, as_solid["color"].color)
    )
    glows = inputs["emission"].number * inputs["strength"].number > 0
    has_images = any(inputs[name].image for name in ("color", "emission", "normal"))
    return Shading.PLAIN if is_clear or is_recoloured or glows or has_images else Shading.SOLID


def _packed(
    inputs: dict[str, Input],
    shading: Shading,
    blend: Blend = Blend.OPAQUE,
    threshold: float = 0.0,
    cull: bool = False,
) -> Material:
    wanted = dict.fromkeys(inputs[name].image for name in _IMAGE_INPUTS)
    images = [image for image in wanted if image and original_of(image).size[0]][:_IMAGE_SLOTS]
    node = next((inputs[name].node for name in _IMAGE_INPUTS if inputs[name].node), None)
    record = np.zeros((), _MATERIAL)
    record["base_color"], record["alpha"] = inputs["color"].color, inputs["alpha"].number
    record["emission"] = inputs["emission"].color * inputs["strength"].number
    record["normal_strength"] = inputs["normal"].number
    for name in _FACTORS:
        record[name] = inputs[name].number
    record["specular"] *= 2
    record["ior"], record["shading"] = max(inputs["ior"].number, 1e-2), shading
    record["blend"], record["threshold"], record["culls_back_faces"] = blend, threshold, cull
    record["clamps_uv"] = node is not None and node.extension in ("EXTEND", "CLIP")
    record["uv_across"], record["uv_upward"] = uv_transform(node)
    for name in _IMAGE_INPUTS:
        record[f"{name}_image"] = _image_code(inputs[name], images)
    textures = tuple(gpu.texture.from_image(original_of(image)) for image in images)
    ids = tuple(original_of(image).session_uid for image in images)
    return Material(record, textures, ids, blend, shading)


def _image_code(of: Input, images: list[bpy.types.Image]) -> int:
    """An image that is missing leaves the constant."""
    return (
        16 * images.index(of.image) + of.channel + 8 * of.is_inverted if of.image in images else -1
    )


def bindings(materials: Sequence[Material]) -> list[Uniforms]:
    """The uniforms of each material. Those that can share a draw call get the same dict."""
    pages = np.zeros((-(-len(materials) // PAGE_SIZE), PAGE_SIZE, 4 * _WORDS), np.float32)
    records = np.array([material.record for material in materials], _MATERIAL)
    floats = records.view(np.float32).reshape(-1, _MATERIAL.itemsize // 4)
    pages.reshape(-1, 4 * _WORDS)[: len(floats), : floats.shape[1]] = floats
    blocks = [device.uniform_block(page) for page in pages]
    shared: dict[tuple[object, ...], Uniforms] = {}
    result = []
    # Real images make the best placeholders: see `device.placeholder`.
    most = max((material.images for material in materials), key=len, default=())
    spares = (*most, *_IMAGE_SLOTS * [device.placeholder()])
    for index, material in enumerate(materials):
        images = material.images + spares[len(material.images) :]
        uniforms: Uniforms = {f"image{slot}": images[slot] for slot in range(_IMAGE_SLOTS)}
        uniforms |= {"page": blocks[index // PAGE_SIZE], "image_count": len(material.images)}
        kind = material.blend == Blend.MULTIPLY, material.is_glass
        result.append(shared.setdefault((index // PAGE_SIZE, material.image_ids, kind), uniforms))
    return result
