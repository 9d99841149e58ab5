"""A model's materials as glTF's own, with the UV map and the vertex colours that those need."""

from collections.abc import Hashable, Iterator
from typing import NamedTuple

import numpy as np

from ....cubemap.arrays import Floats
from ....files.working_space import to_rec709
from ....scene.mesh_attributes import graph_attribute
from ..pieces import Model
from .channels import FAINTEST_ALPHA
from .glb import EXTRAS, Entry
from .maps import Map, Maps
from .patterns import Reads, is_all
from .textures import LARGEST_TEXTURE, Textures

# For one channel of all the materials that need an atlas.
_MOST_TEXELS = 1 << 23
# No surface gets more texels than this along the diagonal of the level.
_TEXELS_ACROSS = 1536


class Dressing(NamedTuple):
    """What a model wears."""

    uvs: Floats
    colors: Floats | None
    painted_slots: list[int]
    # By slot, for each piece.
    materials: dict[int, list[Entry]]


def maps_of(models: list[Model], textures: Textures, width: float) -> dict[Model, list[Maps]]:
    """Returns each used slot's maps, with the texels shared out by area. `width` is the level's."""
    shared: dict[Hashable, Map] = {}
    maps = {own: [Maps(own, slot, textures, shared) for slot in own.used_slots] for own in models}
    atlases = [own for slots in maps.values() for own in slots if own.needs_atlas]
    areas, density = np.array(list(map(_area_of, atlases))), _TEXELS_ACROSS / width
    while np.minimum(areas * density**2, LARGEST_TEXTURE**2).sum() > _MOST_TEXELS:
        density *= 0.9
    for own in atlases:
        own.density = density
    return maps


def _area_of(maps: Maps) -> float:
    model = maps.model
    areas = model.shape.areas(np.diag(model.scale)) * np.square(model.detail)
    return float(areas[model.shape.slots == maps.slot].sum()) * maps.variants


def dressing_of(model: Model, slots: list[Maps]) -> Dressing:
    shape = model.shape
    uvs, colors = np.zeros((len(shape.faces), 2)), np.ones((len(shape.faces), 4))
    for maps in slots:
        is_own = shape.slots[shape.faces] == maps.slot
        uvs[is_own] = maps.uvs[is_own]
        if maps.vertex_colors:
            painted = graph_attribute(model.mesh, maps.vertex_colors, shape.points, model.source)
            colors[is_own, :3] = to_rec709(painted[is_own, :3]).clip(0, 1)
    painted_slots = [maps.slot for maps in slots if maps.vertex_colors]
    materials = {maps.slot: list(_materials(maps)) for maps in slots}
    return Dressing(uvs, colors if painted_slots else None, painted_slots, materials)


def problems_of(maps: Maps) -> tuple[str, ...]:
    follows_view = "it changes with the view, and is baked as it is seen head on"
    return (*maps.channels.problems, *([follows_view] if Reads.VIEW in maps.reads else []))


def _materials(maps: Maps) -> Iterator[Entry]:
    """Yields the material of each of a model's pieces."""
    channels, layers = maps.channels, _layers(maps)
    kinds = maps.of("color"), maps.of("metal"), maps.of("emission"), maps.of("normal")
    extras = {
        "additive": channels.is_additive,
        "shadow": channels.casts_shadow,
        "specular": _unit(maps.mean(channels.closure.specular) / 2),
        "glass": _glass_of(layers, maps) if "transmission" in layers else None,
    }
    for color, metal, emission, normal in zip(*kinds, strict=True):
        glow, alpha = to_rec709(emission.factors[:3]).clip(0), float(color.factors[3])
        glow = glow / FAINTEST_ALPHA if channels.is_additive else glow
        strength = max(float(glow.max()), 1.0)
        surface = {
            "baseColorFactor": _unit([*to_rec709(color.factors[:3]), alpha]),
            "roughnessFactor": _unit(metal.factors[1]),
            "metallicFactor": _unit(metal.factors[2]),
            "baseColorTexture": color.texture,
            "metallicRoughnessTexture": metal.texture,
        }
        is_whole = alpha >= 1 and (is_all(channels.closure.alpha, alpha) or not color.texture)
        is_cut_out = channels.threshold is not None or color.is_cut_out
        glowing = {"emissive_strength": {"emissiveStrength": strength}} if strength > 1 else {}
        material = {
            "name": channels.name,
            "pbrMetallicRoughness": _given(surface),
            "emissiveFactor": _unit(glow / strength),
            "emissiveTexture": emission.texture,
            "normalTexture": normal.texture
            and {**normal.texture, "scale": normal.factors[3].item()},
            "alphaMode": None if is_whole else "MASK" if is_cut_out else "BLEND",
            "alphaCutoff": None if is_whole else channels.threshold,
            "doubleSided": channels.is_two_sided,
            "extensions": {f"KHR_materials_{key}": own for key, own in (layers | glowing).items()},
            "extras": {EXTRAS: _given(extras)},
        }
        yield _given(material)


def _layers(maps: Maps) -> dict[str, dict[str, object]]:
    """Returns glTF's extensions for what lies on or under the surface, each with one value."""
    closure, layers = maps.channels.closure, dict[str, dict[str, object]]()
    ior, specular = max(float(maps.mean(closure.ior)), 1.0), float(maps.mean(closure.specular))
    if abs(ior - 1.5) > 1e-4:
        layers["ior"] = {"ior": ior}
    if specular != 1 or not is_all(closure.specular_tint, 1):
        tint = to_rec709(maps.mean(closure.specular_tint, True)).clip(0) * max(specular, 1)
        factor = _unit(specular)
        layers["specular"] = {"specularFactor": factor, "specularColorFactor": tint.tolist()}
    if (transmission := maps.mean(closure.transmission)) > 0:
        layers["transmission"] = {"transmissionFactor": _unit(transmission)}
        layers["volume"] = {"thicknessFactor": maps.model.shape.solid(maps.slot)[0]}
        if (absorption := maps.mean(closure.absorption, True)).any():
            layers["volume"]["attenuationDistance"] = distance = 1 / float(absorption.max())
            layers["volume"]["attenuationColor"] = _unit(np.exp(-absorption * distance))
    if (coat := maps.mean(closure.coat)) > 0:
        factor, roughness = _unit(coat), _unit(maps.mean(closure.coat_roughness))
        layers["clearcoat"] = {"clearcoatFactor": factor, "clearcoatRoughnessFactor": roughness}
    if (sheen := maps.mean(closure.sheen, True)).any():
        roughness = _unit(maps.mean(closure.sheen_roughness))
        layers["sheen"] = {"sheenColorFactor": _unit(sheen), "sheenRoughnessFactor": roughness}
    return layers


def _glass_of(layers: dict[str, dict[str, object]], maps: Maps) -> Entry:
    """Returns the figures for an engine that does not read these extensions."""
    share = layers["transmission"]["transmissionFactor"]
    chord, is_ball = maps.model.shape.solid(maps.slot)
    return {"transmission": share, "thickness": chord, "is_ball": is_ball, **layers.get("ior", {})}


def _unit(values: object) -> object:
    return np.array(values, float).clip(0, 1).round(6).tolist()


def _given(entry: Entry) -> Entry:
    return {key: value for key, value in entry.items() if value is not None and value != {}}
