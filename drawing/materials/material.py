"""A Blender material as constants for the shared shaders, and compiled graphs for what varies."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field, replace
from enum import IntEnum
from functools import cached_property
from typing import NamedTuple

import bpy
import numpy as np
from numpy.typing import NDArray

from ...scene.materials import surface
from ...scene.materials.arithmetic import call, triple
from ...scene.materials.closures import Closure
from ...scene.materials.expressions import ONE, WHITE, ZERO, Constant, Expression
from ...scene.materials.flatten import Flattener, GraphTooLargeError
from ...scene.materials.fold import Ranges, fold
from ...scene.materials.nodes.reader import Context
from ...scene.materials.resources import InstanceAttribute, MeshAttribute
from ...settings import settings_of
from ...settings.material import MaterialSettings
from ...shaders import constant, packed_type
from ..programs import GraphSource, refused_graphs
from .emit import Graph, emit

MATERIAL = packed_type("materials/material.glsl", "Material")

# Rougher than this, a dielectric's reflection is only a sheen, which the studio light gives too.
_SHINY_ROUGHNESS = 0.35
_EMITTER_RADIANCE = 5.0
# Where nothing would be added, a surface must not use up a layer of the exact order.
_FAINTEST_ALPHA = 1e-3
_WIND_CHANNELS = ("OFF", "RED", "GREEN", "BLUE", "ALPHA")


class Blend(IntEnum):
    """How a surface combines with what is behind it."""

    OPAQUE = constant("BLEND_OPAQUE")
    ALPHA = constant("BLEND_ALPHA")
    PREMULTIPLIED = constant("BLEND_PREMULTIPLIED")
    ADDITIVE = constant("BLEND_ADDITIVE")
    MULTIPLY = constant("BLEND_MULTIPLY")


class Shading(IntEnum):
    """How much shading a surface takes. Each includes the one before."""

    SOLID = constant("SHADING_SOLID")  # Blender's own drawing says it all.
    PLAIN = constant("SHADING_PLAIN")
    SHINY = constant("SHADING_SHINY")
    GLASS = constant("SHADING_GLASS")


class Needs(IntEnum):
    """How much of a material a pass needs."""

    CONSTANTS = 0
    ALPHA = 1
    MIP_LEVEL = 2
    EVERYTHING = 3


class Switches(NamedTuple):
    """The scene's settings that materials depend on."""

    show_transparency: bool
    show_reflections: bool
    show_wind: bool
    # Whether even a plain material takes its nodes' values, and not its viewport colour.
    follows_nodes: bool
    # Whose output node counts: "CYCLES" or "EEVEE".
    engine: str

    @classmethod
    def of(cls, scene: bpy.types.Scene, render_engine: str | None = None) -> "Switches":
        settings = settings_of(scene)
        engine = "EEVEE" if "EEVEE" in (render_engine or scene.render.engine) else "CYCLES"
        shown = settings.show_transparency, settings.show_reflections, settings.show_wind
        return cls(*shown, settings.lighting == "SCENE", engine)


class Traits(NamedTuple):
    """What decides which lists a material is drawn in. A slider seldom changes it."""

    shading: int
    is_opaque: bool
    is_glass: bool
    # Glass that bends at one surface is to look like a game's, and so is not.
    can_be_traced: bool
    is_mirror: bool
    is_metal_or_glass: bool
    # Whether it sees its surroundings only sharply: all metal or all glass, and smooth.
    is_polished: bool
    sways: bool
    needs_attributes: bool
    multiplies: bool
    has_tint: bool
    reads_light: bool
    # Whether it glows evenly, and brightly enough to light a scene.
    is_emitter: bool


@dataclass(frozen=True, eq=False)
class Material:
    """A material as the passes draw it."""

    record: NDArray
    varying: Mapping[str, Expression]
    graph: Graph | None
    # Whether what passes straight through it is coloured.
    has_tint: bool = False
    name: str = ""
    # A sentence for each thing that is not shown as Cycles would show it.
    problems: tuple[str, ...] = ()
    # Whether it shows an image sequence, and the slot of each attribute that it asks objects for.
    follows_frame: bool = False
    instance_attributes: Mapping[InstanceAttribute, int] = field(default_factory=dict)
    # Smaller than the whole graph, and of the same shape in more materials.
    _partial_graphs: dict[Needs, Graph | None] = field(default_factory=dict, init=False)

    @cached_property
    def blend(self) -> Blend:
        return Blend(int(self.record["blend"]))

    @cached_property
    def shading(self) -> Shading:
        return Shading(int(self.record["shading"]))

    @cached_property
    def is_glass(self) -> bool:
        return self.shading == Shading.GLASS

    @cached_property
    def is_catcher(self) -> bool:
        return bool(self.record["catcher"])

    @cached_property
    def traits(self) -> Traits:
        record, varied, is_glass = self.record, self.varying.keys(), self.is_glass
        covers, is_shiny = self.blend == Blend.OPAQUE, self.shading == Shading.SHINY
        is_clean = max(record["metallic"], record["transmission"]) >= 1 and record["roughness"] <= 0
        is_varied = varied & {"metallic", "transmission", "roughness", "coat", "sheen"}
        has_layers = record["coat"] > 0 or record["sheen"].any()
        is_even = covers and not is_glass and varied.isdisjoint(("emission", "weight"))
        is_smooth_metal = record["metallic"] > 0 and record["roughness"] < _SHINY_ROUGHNESS
        return Traits(
            shading=self.shading,
            is_opaque=covers and not is_glass,
            is_glass=is_glass,
            can_be_traced=covers and bool(record["traces_both_sides"] if is_glass else is_shiny),
            is_mirror=is_shiny and bool(is_smooth_metal),
            is_metal_or_glass=is_glass or "metallic" in varied or bool(record["metallic"]),
            is_polished=bool(is_clean and not (is_varied or has_layers)),
            sways=bool(record["wind_channel"]),
            needs_attributes=bool(self.attributes),
            multiplies=self.blend == Blend.MULTIPLY,
            has_tint=self.has_tint,
            reads_light=bool(self.graph and "shader_to_rgb(" in self.graph.source.fragment),
            is_emitter=is_even and bool(record["emission"].max() >= _EMITTER_RADIANCE),
        )

    @property
    def attributes(self) -> tuple[MeshAttribute, ...]:
        return self.graph.attributes if self.graph else ()

    @property
    def all_problems(self) -> tuple[str, ...]:
        refusal = "The graphics driver refused the graph; the viewport colour stands in"
        is_refused = self.graph and self.graph.source in refused_graphs
        return (*self.problems, refusal) if is_refused else self.problems

    @property
    def sources(self) -> set[GraphSource]:
        """The code of each graph that a pass has asked it for."""
        return {graph.source for graph in (self.graph, *self._partial_graphs.values()) if graph}

    @property
    def key(self) -> Hashable:
        """Equal for materials that look the same."""
        return self.record.tobytes(), self.graph and self.graph.key

    def graph_for(self, needs: Needs) -> Graph | None:
        if self.graph is None or needs is Needs.CONSTANTS:
            return None
        if needs is Needs.EVERYTHING:
            return self.graph
        if needs not in self._partial_graphs:
            fields = {"alpha": self.varying["alpha"]} if "alpha" in self.varying else {}
            if needs is Needs.MIP_LEVEL and (texel := surface.first_image(*self.varying.values())):
                _, image, uv, *_ = texel.arguments
                fields = {"mip_level": call("image_mip", image, uv), **fields}
            self._partial_graphs[needs] = emit(fields) if fields else None
        return self._partial_graphs[needs]

    @cached_property
    def without_back_faces(self) -> "Material":
        record = self.record.copy()
        record["culls_back_faces"] = 1
        return replace(self, record=record)


def read_material(
    material: bpy.types.Material | None,
    switches: Switches,
    frame: int = 1,
    instance_slots: dict[InstanceAttribute, int] | None = None,
) -> Material:
    """Reads an evaluated material, or for None that of an empty slot. It may add to the slots."""
    if material is None or settings_of(material).surface == "OFF":
        return _material_of(surface.as_solid_mode(material), material)
    own = settings_of(material)
    context = Context(material.pass_index, keeps_clear_colors=own.surface == "CUTOUT", frame=frame)
    context.instance_slots = {} if instance_slots is None else instance_slots
    flattener = Flattener(context)
    try:
        made = _shown(surface.of_nodes(material, flattener, switches.engine), material, switches)
        problems = tuple(flattener.problems)
        if flattener.context.asks_for_ray and own.surface == "AUTO":
            made.record["shadow_opacity"] = _shadow_opacity(material, switches)
    except GraphTooLargeError as limit:
        made = _shown(surface.as_solid_mode(material), material, switches)
        problems = (f"The graph has {limit}; the viewport colour stands in",)
    return replace(
        made,
        name=material.name,
        problems=problems,
        follows_frame=context.asks_for_frame,
        instance_attributes=context.instance_attributes,
    )


def catcher_material(kind: int) -> Material:
    """Returns a matte surface that shows only its shadows. `kind` is one of CATCHER_."""
    made = _material_of(Closure(base_color=triple(3 * [0.5])), None)
    made.record["shading"], made.record["catcher"] = Shading.PLAIN, kind
    return made


def _shadow_opacity(material: bpy.types.Material, switches: Switches) -> float:
    """A Light Path node can make a material clear to shadow rays."""
    flattener = Flattener(Context(material.pass_index, ray="SHADOW"))
    alpha = _folded(surface.of_nodes(material, flattener, switches.engine)).alpha
    return float(np.clip(alpha.value, 0, 1)) if isinstance(alpha, Constant) else 1.0


def _shown(of_nodes: Closure, material: bpy.types.Material, switches: Switches) -> Material:
    own = settings_of(material)
    closure = _folded(surface.overridden(of_nodes, own))
    ranges = Ranges(closure.by_name().values())
    blend, threshold = Blend.OPAQUE, 0.0
    if switches.show_transparency:
        blend, threshold = _coverage(closure, ranges, own)
    is_clear = bool(blend or threshold)
    has_tint = blend == Blend.ALPHA and ranges[closure.tint][0] < 1 and ranges[closure.alpha][0] < 1
    shading = _shading(closure, ranges, material, is_clear)
    wind = _wind_channel(own, closure) if switches.show_wind else 0
    shading = max(shading, Shading.PLAIN) if wind else shading
    if shading == Shading.SOLID and not switches.follows_nodes:
        return _material_of(surface.as_solid_mode(material), material)
    if not switches.show_reflections:
        shading, closure = min(shading, Shading.PLAIN), replace(closure, transmission=ZERO)
    highest_alpha = min(ranges[closure.alpha][1], 1)
    if blend in (Blend.OPAQUE, Blend.PREMULTIPLIED):
        closure = replace(closure, weight=surface.weight_if_opaque(closure))
    alpha, tint = closure.alpha if is_clear else ONE, closure.tint if has_tint else WHITE
    made = _material_of(_folded(replace(closure, alpha=alpha, tint=tint)), material, has_tint)
    record = made.record
    record["shading"], record["blend"], record["threshold"] = shading, blend, threshold
    # Soft-edged foliage is outlined where it is half there; an evenly faint pane is outlined whole.
    record["outline_threshold"] = highest_alpha / 2 if "alpha" in made.varying else 0
    record["dispersion"], record["traces_both_sides"] = own.dispersion, own.refraction == "BOTH"
    record["wind_channel"] = wind
    return made


def _folded(closure: Closure) -> Closure:
    values = closure.by_name()
    return Closure(**dict(zip(values, fold(values.values()), strict=True)))


def _material_of(
    closure: Closure, material: bpy.types.Material | None, has_tint: bool = False
) -> Material:
    """Where a value varies, the record holds that of the viewport display, as a stand-in."""
    record, varying = np.zeros((), MATERIAL), {}
    stand_ins = surface.as_solid_mode(material).by_name()
    for name, value in closure.by_name().items():
        if not isinstance(value, Constant):
            varying[name], value = value, stand_ins[name]
        assert isinstance(value, Constant)
        record[name] = value.value
    record["mip_level"], record["shadow_opacity"] = -1, 1
    record["solid_alpha"] = material.diffuse_color[3] if material else 1
    record["culls_back_faces"] = bool(material and material.use_backface_culling)
    return Material(record, varying, emit(varying) if varying else None, has_tint)


def _wind_channel(own: MaterialSettings, closure: Closure) -> int:
    """Counted from 1, with 0 for none."""
    if own.wind == "AUTO":
        return int(own.surface == "CUTOUT" or surface.first_image(closure.alpha) is not None)
    return _WIND_CHANNELS.index(own.wind)


def _coverage(closure: Closure, ranges: Ranges, own: MaterialSettings) -> tuple[Blend, float]:
    """How it is blended, and the alpha below which it is cut away."""
    if own.surface == "CUTOUT":
        return Blend.OPAQUE, own.threshold
    if own.surface != "TRANSPARENT" and ranges[closure.alpha][0] >= 1:
        return Blend.OPAQUE, 0
    # A tint, or a shader that was added to a Transparent BSDF, shows even where the alpha is 0.
    least, most = ranges[closure.weight]
    only_adds = ranges[closure.alpha][1] <= 0 < most
    is_weighted_by_alpha = closure.weight is closure.alpha or (least <= 0 and not only_adds)
    is_untinted = ranges[closure.tint][0] >= 1
    can_vanish = is_weighted_by_alpha and is_untinted and own.blend != "PREMULTIPLIED"
    is_cut_out = closure.alpha in ranges.binary and not isinstance(closure.alpha, Constant)
    if is_cut_out and can_vanish and own.surface != "TRANSPARENT":
        return Blend.OPAQUE, 0.5
    return Blend[own.blend], _FAINTEST_ALPHA if can_vanish else 0


def _shading(
    closure: Closure, ranges: Ranges, material: bpy.types.Material, is_clear: bool
) -> Shading:
    def can_show(value: Expression) -> bool:
        return ranges[value][1] > 0

    if can_show(closure.transmission):
        return Shading.GLASS
    is_smooth = ranges[closure.roughness][0] < _SHINY_ROUGHNESS and can_show(closure.specular)
    if is_smooth or can_show(closure.metallic) or can_show(closure.coat):
        return Shading.SHINY
    color = closure.base_color
    has_extras = any(map(can_show, (closure.emission, closure.translucent_color, closure.sheen)))
    has_normal = not isinstance(closure.normal, Constant)
    if is_clear or has_extras or has_normal or not isinstance(color, Constant):
        return Shading.PLAIN
    usual = surface.UNTOUCHED_COLOR, material.diffuse_color[:3]
    is_usual = any(np.allclose(color.value, default, atol=1e-3) for default in usual)
    return Shading.SOLID if is_usual else Shading.PLAIN
