"""A material's closure in the terms of glTF's one surface."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from math import pi

import bpy
import numpy as np

from ....scene.lamps import Lamp
from ....scene.materials import surface
from ....scene.materials.arithmetic import call, complement, math, product, scaled, triple, vector
from ....scene.materials.closures import Closure
from ....scene.materials.expressions import BLACK, ONE, POINT, ZERO, Call, Constant, Expression
from ....scene.materials.flatten import Flattener, GraphTooLargeError
from ....scene.materials.fold import Ranges, fold
from ....scene.materials.nodes.reader import Context
from ....settings import settings_of
from .patterns import is_all, shortened

# glTF cannot add. A surface this faint, which glows so much the brighter, comes to the same.
FAINTEST_ALPHA = 0.02
_SHINY_ROUGHNESS = 0.35


@dataclass(frozen=True, eq=False)
class Channels:
    """What glTF is to hold of a material. Each value is an expression, and most are constant."""

    name: str
    # Its `base_color` is glTF's, for the matte, the metal and the glass alike.
    closure: Closure
    # The share of its matte light that comes from behind.
    translucency: Expression
    is_additive: bool = False
    is_two_sided: bool = True
    casts_shadow: bool = True
    is_fog: bool = False
    # The alpha below which it is cut away, if the user has said so.
    threshold: float | None = None
    problems: tuple[str, ...] = ()

    @classmethod
    def of(
        cls, material: bpy.types.Material | None, engine: str, context: Context, light: "ToonLight"
    ) -> "Channels":
        if material is None:
            return _channels("Default", replace(surface.as_solid_mode(None), specular=ZERO), light)
        own = settings_of(material)
        is_cutout = own.surface == "CUTOUT"
        context = replace(context, material_index=material.pass_index, keeps_clear_colors=is_cutout)
        try:
            closure = surface.of_nodes(material, flattener := Flattener(context), engine)
            problems = tuple(flattener.problems)
            to_shadows = surface.of_nodes(material, Flattener(Context(ray="SHADOW")), engine)
        except GraphTooLargeError as limit:
            closure = to_shadows = surface.as_solid_mode(material)
            problems = (f"The graph has {limit}; the viewport colour stands in",)
        closure = surface.overridden(closure, own)
        if own.surface == "TRANSPARENT" and own.blend == "ADDITIVE":
            glow = vector("add", closure.emission, closure.base_color)
            closure = Closure(emission=glow, weight=closure.weight, alpha=ZERO)
        elif own.surface == "TRANSPARENT" and own.blend == "MULTIPLY":
            problems += ("glTF cannot multiply, so it is blended by its alpha",)
        (shadow,) = fold([to_shadows.alpha], shortened)
        made = _channels(material.name, closure, light)
        is_faint = any(getattr(alpha, "value", 1) < 0.5 for alpha in (shadow, made.closure.alpha))
        return replace(
            made,
            is_two_sided=not material.use_backface_culling,
            casts_shadow=not is_faint,
            is_fog=not surface.has_surface(material, engine),
            threshold=own.threshold if is_cutout else None,
            problems=problems,
        )

    @cached_property
    def _ranges(self) -> Ranges:
        return Ranges(self.closure.by_name().values())

    @property
    def is_glass(self) -> bool:
        return self._ranges[self.closure.transmission][1] > 0

    @property
    def is_opaque(self) -> bool:
        return self._ranges[self.closure.alpha][0] >= 1 and not self.is_glass

    @property
    def takes_light(self) -> bool:
        """Whether a lightmap would show on it."""
        is_black = is_all(self.closure.base_color, 0) and is_all(self.closure.specular, 0)
        return not (is_black or is_all(self.closure.transmission, 1))

    @property
    def is_shiny_metal(self) -> bool:
        is_smooth = self._ranges[self.closure.roughness][0] < _SHINY_ROUGHNESS
        return is_smooth and self._ranges[self.closure.metallic][1] >= 0.5

    @property
    def is_polished(self) -> bool:
        is_smooth = self._ranges[self.closure.roughness][1] < 0.1
        return is_smooth and self.is_opaque and isinstance(self.closure.normal, Constant)


@dataclass(frozen=True)
class ToonLight:
    """Stands for the Shader to RGB node, whose light has to be baked into the colour."""

    lamps: Sequence[Lamp] = ()
    ambient: Sequence[float] = (1, 1, 1)

    def __call__(self, expression: Expression) -> Expression:
        if not (isinstance(expression, Call) and expression.function == "shader_to_rgb"):
            return shortened(expression)
        _, color, _, _, _, _, _, normal, emission = expression.parts
        normal = call("point_normal", POINT) if is_all(normal, 0) else normal
        light: Expression = triple(self.ambient)
        for lamp in self.lamps:
            way: Expression = triple(np.negative(lamp.axis))
            if lamp.kind != "SUN":
                way = vector("subtract", triple(lamp.position), call("point_position", POINT))
                way = scaled(way, math("power", vector("length", way), Constant(-3.0)))
            facing = math("maximum", vector("dot_product", normal, way))
            light = vector("add", light, scaled(triple(np.divide(lamp.intensity, pi)), facing))
        return vector("add", vector("multiply", color, light), emission)


def _channels(name: str, closure: Closure, light: ToonLight) -> Channels:
    closure = _folded(closure, light)
    is_additive = is_all(closure.alpha, 0) and not is_all(closure.weight, 0)
    alpha, gain = closure.alpha, surface.weight_if_opaque(closure)
    if is_additive:
        alpha, gain = Constant(FAINTEST_ALPHA), ONE
        closure = Closure(emission=scaled(closure.emission, closure.weight))
    elif isinstance(closure.tint, Constant):  # What a tinted pane holds back, it shows as dark.
        alpha = complement(product(complement(alpha), Constant(float(np.mean(closure.tint.value)))))
        alpha = closure.alpha if is_all(closure.tint, 1) else alpha
    matte = vector("add", closure.base_color, closure.translucent_color)
    transmission = math("divide", closure.transmission, complement(closure.metallic))
    color = call("mix_vector", matte, closure.glass_color, call("splat", transmission))
    color = call("mix_vector", color, closure.metal_color, call("splat", closure.metallic))
    is_matte = all(is_all(own, 0) for own in (closure.specular, closure.metallic))
    merged = replace(
        closure,
        base_color=scaled(color, gain),
        emission=scaled(closure.emission, gain),
        alpha=alpha,
        transmission=transmission,
        roughness=ONE if is_matte and is_all(closure.transmission, 0) else closure.roughness,
        metal_color=BLACK,
        glass_color=BLACK,
    )
    behind, whole = (call("largest", own) for own in (closure.translucent_color, matte))
    (translucency,) = fold([math("divide", behind, whole)], shortened)
    return Channels(name, _folded(merged, light), translucency, is_additive)


def _folded(closure: Closure, light: ToonLight) -> Closure:
    values = closure.by_name()
    return Closure(**dict(zip(values, fold(values.values(), light), strict=True)))
