"""A material's surface as one closure: what its nodes say, changed by its Surface setting."""

from dataclasses import replace

import bpy

from ...settings.material import MaterialSettings
from . import expressions
from .arithmetic import call, luminance, math, product, triple, vector
from .closures import NOTHING, Closure
from .expressions import BLACK, ONE, POINT, WHITE, ZERO, Call, Constant, Expression, Swizzle
from .flatten import Flattener, GraphTooLargeError
from .fold import is_zero
from .nodes.images import has_pixels, image_texel
from .nodes.reader import Context, uv_map
from .surface_setting import Alphas, Finish, absorption_of, alpha_of, finish_of

UNTOUCHED_COLOR = 0.8


def as_solid_mode(material: bpy.types.Material | None) -> Closure:
    """Returns the closure of a material's Viewport Display settings."""
    color = triple(material.diffuse_color if material else 3 * [UNTOUCHED_COLOR])
    values = (material.metallic, material.roughness) if material else (0.0, 0.4)
    metal, rough = map(Constant, values)
    return Closure(
        base_color=color, metal_color=color, metallic=metal, roughness=rough, specular=ONE
    )


def of_nodes(material: bpy.types.Material, flattener: Flattener, engine: str) -> Closure:
    output = flattener.reader_of_output(material, engine)
    if output is None:
        return as_solid_mode(material)
    if displacement := output.linked("Displacement"):
        normal = call("point_normal", POINT)
        heights = expressions.BumpHeights(vector("dot_product", displacement, normal))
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


def has_surface(material: bpy.types.Material, engine: str) -> bool:
    """Whether a material is more than fog, or than nothing at all."""
    try:
        closure = of_nodes(material, Flattener(Context()), engine)
    except GraphTooLargeError:
        return True
    is_clear_air = closure.transmission is ONE and closure.ior is ONE
    return not (is_clear_air or (is_zero(closure.weight) and is_zero(closure.alpha)))


def follows_view(material: bpy.types.Material, engine: str) -> bool:
    """Whether a material looks different when the camera turns on the spot."""
    try:
        closure = of_nodes(material, Flattener(Context()), engine)
    except GraphTooLargeError:
        return False
    return reads_view(*closure.by_name().values())


def reads_view(*roots: Expression) -> bool:
    """Whether expressions read Window or camera coordinates. The distance to the eye is none."""
    nodes = expressions.in_order(roots)
    calls = [node for node in nodes if isinstance(node, Call)]
    measured = {call.arguments[0] for call in calls if call.function == "vector_length"}
    others = (node for node in nodes if getattr(node, "function", "") != "vector_length")
    used = {part for node in others for part in expressions.parts_of(node)}
    of_view = {call for call in calls if call.function.endswith(("_camera", "_window"))}
    return any(call in used or call not in measured for call in of_view)


def overridden(closure: Closure, own: MaterialSettings) -> Closure:
    """Applies the Surface setting and the masks."""
    if own.has_tint_as_base_color and isinstance(closure.base_color, Constant):
        closure = replace(closure, base_color=triple(3 * [UNTOUCHED_COLOR]))
    if finish := finish_of(own):
        closure = _finished(closure, finish)
    if mask := _grey_of(own.reflection_mask):
        metallic, specular = product(closure.metallic, mask), product(closure.specular, mask)
        closure = replace(closure, metallic=metallic, specular=specular)
    if absorption := absorption_of(own):
        closure = replace(closure, absorption=triple(absorption))
    texel = first_image(closure.base_color)
    alphas = Alphas[Expression](
        closure.alpha,
        first_image(closure.alpha) is not None,
        Swizzle(texel, "w") if texel else None,
        _grey_of(own.opacity_mask),
    )
    alpha = alpha_of(own, alphas, lambda value: ONE if value == 1 else Constant(value), product)
    if alpha is None:
        return closure
    alpha = call("clamp_unit", alpha)
    return replace(closure, alpha=alpha, weight=product(weight_if_opaque(closure), alpha))


def _finished(closure: Closure, finish: Finish) -> Closure:
    closure = replace(closure, specular_tint=WHITE, multiscatter=ONE, coat=ZERO, sheen=BLACK)
    closure, color = replace(closure, roughness=Constant(finish.roughness)), triple(finish.color)
    if finish.is_glass:
        glass = replace(closure, metallic=ZERO, transmission=ONE, specular=ONE)
        return replace(glass, glass_color=color, ior=Constant(finish.ior))
    metallic = Constant(finish.share)
    return replace(closure, metallic=metallic, metal_color=color, metal_edge=ONE, transmission=ZERO)


def weight_if_opaque(closure: Closure) -> Expression:
    """Returns the closure's weight without the part that its alpha has in it."""
    if closure.weight is closure.alpha:
        return ONE
    divided = math("divide", closure.weight, closure.alpha)
    return call("mix_float", ONE, divided, math("greater_than", closure.alpha))


def first_image(*roots: Expression) -> Call | None:
    calls = (node for node in expressions.in_order(roots) if isinstance(node, Call))
    return next((call for call in calls if call.function == "image_at"), None)


def _grey_of(image: bpy.types.Image | None) -> Expression | None:
    if image is None or not has_pixels(image):
        return None
    return luminance(Swizzle(image_texel(image, uv_map()), "xyz"))
