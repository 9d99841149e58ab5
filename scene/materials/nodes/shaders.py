"""The rows of the nodes that give a shader."""

from dataclasses import replace

from ..arithmetic import call, complement, fixed, math, product, scaled, vector
from ..closures import NOTHING, Closure, added, mixed
from ..expressions import BLACK, ONE, POINT, WHITE, ZERO, Constant, Expression
from ..fold import fold, is_zero
from .reader import NodeReader, Outputs, Row, generated_coordinates

_ROUGH_DIFFUSE = "the roughness of diffuse light is left out"
# The inputs that have no effect here, with what the surface then is.
_LEFT_OUT = {
    "Subsurface Weight": "subsurface scattering is shown as diffuse",
    "Diffuse Roughness": _ROUGH_DIFFUSE,
    "Thin Film Thickness": "the thin film is left out",
    "Thin Wall": "Thin Wall is left out",
}


def _unit(n: NodeReader, identifier: str) -> Expression:
    return call("clamp_unit", n[identifier])


def _normal(n: NodeReader, identifier: str = "Normal") -> Expression:
    return n.linked(identifier) or n.context.normal


def _note_unless_zero(n: NodeReader, identifier: str, problem: str) -> None:
    if identifier in n and not is_zero(n[identifier]):
        n.note(problem)


def _multiscatter(n: NodeReader) -> Expression:
    """Also notes what a specular node has that is not shown."""
    for identifier, problem in _LEFT_OUT.items():
        _note_unless_zero(n, identifier, problem)
    return Constant(float(n.node.distribution == "MULTI_GGX"))


def _stretch(n: NodeReader, function: str, amount: str, rotation: str) -> Expression:
    """Returns the anisotropy. Without any, the material needs no graph for its tangent."""
    if is_zero(n[amount]):
        return BLACK
    radial = call("radial_tangent", POINT, generated_coordinates(), fixed((0, 0, 1)))
    return call(function, n.normal(), n.linked("Tangent") or radial, n[amount], n[rotation])


def _principled(n: NodeReader) -> Outputs:
    color, alpha, metallic = n["Base Color"], _unit(n, "Alpha"), _unit(n, "Metallic")
    clamped, transmission = call("clamp_unit_vector", color), _unit(n, "Transmission Weight")
    return Closure(
        base_color=color,
        alpha=alpha,
        weight=alpha,
        emission=scaled(n["Emission Color"], n["Emission Strength"]),
        metal_color=clamped,
        metallic=metallic,
        glass_color=clamped,
        transmission=product(complement(metallic), transmission),
        specular_tint=n["Specular Tint"],
        # Glass reflects by its IOR alone.
        specular=call("mix_float", product(n["Specular IOR Level"], fixed(2.0)), ONE, transmission),
        roughness=_unit(n, "Roughness"),
        ior=math("maximum", n["IOR"], fixed(0.01)),
        normal=_normal(n),
        multiscatter=_multiscatter(n),
        stretch=_stretch(n, "principled_stretch", "Anisotropic", "Anisotropic Rotation"),
        coat=_unit(n, "Coat Weight"),
        coat_tint=n["Coat Tint"],
        coat_normal=_normal(n, "Coat Normal"),
        coat_roughness=_unit(n, "Coat Roughness"),
        coat_ior=math("maximum", n["Coat IOR"], ONE),
        sheen=scaled(n["Sheen Tint"], n["Sheen Weight"]),
        sheen_roughness=_unit(n, "Sheen Roughness"),
    )


def _diffuse(n: NodeReader) -> Outputs:
    _note_unless_zero(n, "Roughness", _ROUGH_DIFFUSE)
    return Closure(base_color=n["Color"], normal=_normal(n))


def _with_facets(n: NodeReader, closure: Closure) -> Closure:
    roughness, normal = _unit(n, "Roughness"), _normal(n)
    return replace(closure, roughness=roughness, normal=normal, multiscatter=_multiscatter(n))


def _metal(n: NodeReader, color: Expression, edge: Expression) -> Closure:
    function = "glossy_stretch" if n.node.type == "BSDF_GLOSSY" else "principled_stretch"
    stretch = _stretch(n, function, "Anisotropy", "Rotation")
    metal = Closure(stretch=stretch, metal_color=color, metallic=ONE, metal_edge=edge)
    return _with_facets(n, metal)


def _metallic(n: NodeReader) -> Outputs:
    if n.node.fresnel_type == "F82":
        return replace(_metal(n, n["Base Color"], ONE), specular_tint=n["Edge Tint"])
    # Fresnel's equation for a conductor, head-on.
    absorbed = vector("multiply", n["Extinction"], n["Extinction"])
    less, more = vector("subtract", n["IOR"], WHITE), vector("add", n["IOR"], WHITE)
    above = vector("add", vector("multiply", less, less), absorbed)
    below = vector("add", vector("multiply", more, more), absorbed)
    return _metal(n, vector("divide", above, below), ONE)


def _glass(n: NodeReader, specular: Expression) -> Closure:
    color, ior = n["Color"], math("maximum", n["IOR"], fixed(0.01))
    glass = Closure(transmission=ONE, specular=specular, specular_tint=color, ior=ior)
    # Its colour counts at both sides of the glass.
    return _with_facets(n, replace(glass, glass_color=vector("multiply", color, color)))


def _transparent(n: NodeReader) -> Outputs:
    color = call("clamp_unit_vector", n["Color"])
    passing = call("largest", color)
    tint = vector("divide", color, call("splat", passing))
    return Closure(weight=ZERO, alpha=complement(passing), tint=tint)


def _mix_shader(n: NodeReader) -> Outputs:
    share = _unit(n, "Fac")
    (known,) = fold([share])
    if isinstance(known, Constant) and known.is_fixed and known.value in (0, 1):
        return n.closure("Shader_001" if known.value else "Shader")
    return mixed(n.closure("Shader"), n.closure("Shader_001"), share)


def _shader_to_rgb(n: NodeReader) -> Outputs:
    closure = n.closure("Shader")
    for layer in (closure.transmission, closure.coat, closure.sheen, closure.translucent_color):
        if not is_zero(layer):
            n.note("it leaves out glass, coat, sheen and translucency")
    names = "base_color metal_color metallic metal_edge specular roughness normal emission"
    light = call("shader_to_rgb", POINT, *(getattr(closure, name) for name in names.split()))
    return {"Color": scaled(light, closure.weight), "Alpha": closure.alpha}


def _absorption(n: NodeReader) -> Outputs:
    taken = call("clamp_unit_vector", vector("subtract", WHITE, n["Color"]))
    return Closure(weight=ZERO, absorption=scaled(taken, math("maximum", n["Density"])))


def _volume(n: NodeReader) -> Outputs:
    n.note("not shown; clear air stands in")
    return NOTHING


ROWS: dict[str, Row] = {
    "BSDF_PRINCIPLED": _principled,
    "BSDF_DIFFUSE": _diffuse,
    "BSDF_TRANSLUCENT": lambda n: Closure(translucent_color=n["Color"], normal=_normal(n)),
    "BSDF_GLOSSY": lambda n: _metal(n, n["Color"], ZERO),
    "BSDF_METALLIC": _metallic,
    "BSDF_GLASS": lambda n: _glass(n, ONE),
    "BSDF_REFRACTION": lambda n: _glass(n, ZERO),
    "BSDF_TRANSPARENT": _transparent,
    "BSDF_SHEEN": lambda n: Closure(
        sheen=n["Color"], sheen_roughness=_unit(n, "Roughness"), normal=_normal(n)
    ),
    "EMISSION": lambda n: Closure(emission=scaled(n["Color"], n["Strength"])),
    "BACKGROUND": lambda n: Closure(emission=scaled(n["Color"], n["Strength"])),
    "SHADERTORGB": _shader_to_rgb,
    "MIX_SHADER": _mix_shader,
    "ADD_SHADER": lambda n: added(n.closure("Shader"), n.closure("Shader_001")),
    "VOLUME_ABSORPTION": _absorption,
    **dict.fromkeys(("VOLUME_SCATTER", "PRINCIPLED_VOLUME", "VOLUME_COEFFICIENTS"), _volume),
}
