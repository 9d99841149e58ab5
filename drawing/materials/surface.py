"""A material's surface as one closure: what its nodes say, changed by its Surface setting."""

from dataclasses import replace

import bpy
import numpy as np

from ...files.working_space import luminance_weights
from ...settings.material import MaterialSettings
from .closures import NOTHING, Closure
from .expressions import (
    BLACK,
    ONE,
    POINT,
    WHITE,
    ZERO,
    BumpHeights,
    Call,
    Constant,
    Expression,
    Swizzle,
    call,
    in_order,
    math,
    product,
    triple,
    vector,
)
from .flatten import Flattener
from .nodes.images import has_pixels, image_texel
from .nodes.reader import uv_map

UNTOUCHED_COLOR = 0.8


def as_solid_mode(material: bpy.types.Material | None) -> Closure:
    """The closure of a material's Viewport Display settings."""
    color = triple(material.diffuse_color if material else 3 * [UNTOUCHED_COLOR])
    metallic, roughness = (material.metallic, material.roughness) if material else (0.0, 0.4)
    return Closure(
        base_color=color,
        metal_color=color,
        metallic=Constant(metallic),
        roughness=Constant(roughness),
        specular=ONE,
    )


def of_nodes(material: bpy.types.Material, flattener: Flattener, engine: str) -> Closure:
    output = flattener.reader_of_output(material, engine)
    if output is None:
        return as_solid_mode(material)
    if displacement := output.linked("Displacement"):
        normal = call("point_normal", POINT)
        heights = BumpHeights(vector("dot_product", displacement, normal))
        flattener.context.normal = call("bump", POINT, normal, heights, ONE, ONE)
        if material.displacement_method != "BUMP":
            output.note("displacement is shown as a bump")
    surface, volume = output.closure("Surface"), output.closure("Volume")
    if surface is NOTHING and volume.absorption is not BLACK:
        surface = Closure(transmission=ONE, ior=ONE, roughness=ZERO)
    elif surface is NOTHING and output.node.inputs["Volume"].is_linked:
        surface = Closure(weight=ZERO, alpha=ZERO)
    elif surface.transmission is ZERO and volume.absorption is not BLACK:
        output.note("absorption is shown only inside glass")
    return replace(surface, absorption=volume.absorption)


def overridden(closure: Closure, own: MaterialSettings) -> Closure:
    """Applies the Surface setting and the masks."""
    if own.has_tint_as_base_color and isinstance(closure.base_color, Constant):
        closure = replace(closure, base_color=triple(3 * [UNTOUCHED_COLOR]))
    if own.surface == "REFLECT":
        closure = replace(
            closure,
            metallic=Constant(own.reflectivity),
            metal_color=triple(own.tint),
            metal_edge=ONE,
            specular_tint=WHITE,
            transmission=ZERO,
        )
    elif own.surface == "REFRACT":
        closure = replace(
            closure,
            glass_color=triple(own.tint),
            metallic=ZERO,
            transmission=ONE,
            specular=ONE,
            specular_tint=WHITE,
            ior=Constant(own.ior),
        )
    if own.surface in ("REFLECT", "REFRACT"):
        closure = replace(
            closure, roughness=Constant(own.roughness), multiscatter=ONE, coat=ZERO, sheen=BLACK
        )
    if mask := _grey_of(own.reflection_mask):
        closure = replace(
            closure,
            metallic=product(closure.metallic, mask),
            specular=product(closure.specular, mask),
        )
    depth_color = np.clip(own.depth_color, 1e-4, 1)
    if depth_color.min() < 1:
        closure = replace(closure, absorption=triple(-np.log(depth_color) / own.depth_distance))
    return _with_own_alpha(closure, own)


def _with_own_alpha(closure: Closure, own: MaterialSettings) -> Closure:
    painted = closure.alpha if first_image(closure.alpha) else None
    if own.surface == "CUTOUT" and not painted and (texel := first_image(closure.base_color)):
        painted = Swizzle(texel, "w")
    mask = _grey_of(own.opacity_mask)
    if own.surface == "TRANSPARENT":
        alpha = product(mask or painted or ONE, Constant(own.opacity))
    elif own.surface in ("REFLECT", "REFRACT"):
        alpha = mask or painted or ONE  # It keeps the holes of an image, but is otherwise whole.
    elif mask:
        alpha = mask if painted else product(mask, closure.alpha)
    elif own.surface == "CUTOUT" and painted:
        alpha = painted
    else:
        return closure
    alpha = call("clamp_unit", alpha)
    return replace(closure, alpha=alpha, weight=product(weight_if_opaque(closure), alpha))


def weight_if_opaque(closure: Closure) -> Expression:
    """The closure's weight without the part that its alpha has in it."""
    if closure.weight is closure.alpha:
        return ONE
    return call(
        "mix_float",
        ONE,
        math("divide", closure.weight, closure.alpha),
        math("greater_than", closure.alpha),
    )


def first_image(*roots: Expression) -> Call | None:
    calls = (each for each in in_order(roots) if isinstance(each, Call))
    return next((each for each in calls if each.function == "image_at"), None)


def _grey_of(image: bpy.types.Image | None) -> Expression | None:
    if image is None or not has_pixels(image):
        return None
    return call(
        "weighted_sum", Swizzle(image_texel(image, uv_map()), "xyz"), triple(luminance_weights())
    )
