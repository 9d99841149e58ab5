"""The rows of the procedural textures."""

import bpy

from ..arithmetic import call, math, mean, product, scaled, triple, vector
from ..expressions import ZERO, Constant, Expression, Swizzle
from .reader import NodeReader, Outputs, Row, choice, function_for

_NOISE_TYPES = "FBM MULTIFRACTAL HETERO_TERRAIN HYBRID_MULTIFRACTAL RIDGED_MULTIFRACTAL"
# Blender changed the hash of Voronoi cells, and with it their pattern.
_VORONOI_USES_PCG = bpy.app.version >= (5, 0, 0)


def _coordinates(point: Expression, w: Expression, dimensions: int) -> Expression:
    """A `vec4` that has zeros beyond its dimensions."""
    if dimensions == 1:
        return call("extend", call("combine", w, ZERO, ZERO), ZERO)
    if dimensions == 2:
        point = call("combine", Swizzle(point, "x"), Swizzle(point, "y"), ZERO)
    return call("extend", point, w if dimensions == 4 else ZERO)


def _scaled_coordinates(n: NodeReader, dimensions: int) -> Expression:
    point = scaled(n.texture_point(), n["Scale"])
    return _coordinates(point, product(n["W"], n["Scale"]), dimensions)


def _octaves(n: NodeReader) -> Expression:
    return n.call("combine", "Detail", "Roughness", "Lacunarity")


def _grey(value: Expression) -> Outputs:
    return {"Fac": value, "Color": call("splat", value)}


def _noise(n: NodeReader) -> Outputs:
    dimensions = int(n.node.noise_dimensions[0])
    point = call("noise_distorted", _scaled_coordinates(n, dimensions), n["Distortion"], dimensions)
    points = [point, *(call("noise_channel", point, channel, dimensions) for channel in (1, 2))]
    options = dimensions, choice(n.node.noise_type, _NOISE_TYPES), int(n.node.normalize)
    channels = [
        call("fractal_noise", point, _octaves(n), n["Offset"], n["Gain"], *options)
        for point in points
    ]
    return {"Fac": channels[0], "Color": call("combine", *channels)}


def _white_noise(n: NodeReader) -> Outputs:
    dimensions = int(n.node.noise_dimensions[0])
    key = _coordinates(n["Vector"], n["W"], dimensions)
    value, color = call("random_of", key, dimensions), call("random_color_of", key, dimensions)
    return {"Value": value, "Color": color}


def _voronoi(n: NodeReader) -> Outputs:
    node, dimensions = n.node, int(n.node.voronoi_dimensions[0])
    found = call(
        "voronoi",
        _scaled_coordinates(n, dimensions),
        _octaves(n),
        n.call("combine", "Smoothness", "Exponent", "Randomness"),
        dimensions,
        choice(node.feature, "F1 F2 SMOOTH_F1 DISTANCE_TO_EDGE N_SPHERE_RADIUS"),
        choice(node.distance, "EUCLIDEAN MANHATTAN CHEBYCHEV MINKOWSKI"),
        int(node.normalize),
        int(_VORONOI_USES_PCG),
    )
    cell, site = call("column", found, 0), call("column", found, 1)
    return {
        "Color": Swizzle(cell, "xyz"),
        "Distance": Swizzle(cell, "w"),
        "Radius": Swizzle(cell, "w"),
        "Position": vector("divide", Swizzle(site, "xyz"), call("splat", n["Scale"])),
        "W": math("divide", Swizzle(site, "x" if dimensions == 1 else "w"), n["Scale"]),
    }


def _wave(n: NodeReader) -> Outputs:
    node, point = n.node, scaled(n.texture_point(), n["Scale"])
    direction = node.bands_direction if node.wave_type == "BANDS" else node.rings_direction
    phase = call(function_for("wave", node.wave_type), point, "XYZ".find(direction) % 4)
    noise = n.each("Distortion", "Detail", "Detail Roughness")
    offset, detailed = n["Phase Offset"], scaled(point, n["Detail Scale"])
    shift = math("add", offset, call("wave_distortion", detailed, *noise))
    return _grey(call(function_for("wave", node.wave_profile), math("add", phase, shift)))


def _checker(n: NodeReader) -> Outputs:
    is_first = call("checker", scaled(n.texture_point(), n["Scale"]))
    return {"Fac": is_first, "Color": call("blend_mix", n["Color2"], n["Color1"], is_first)}


def _magic(n: NodeReader) -> Outputs:
    turns = Constant(n.node.turbulence_depth)
    color = call("magic", n.texture_point(), n["Scale"], n["Distortion"], turns)
    return {"Color": color, "Fac": mean(color)}


def _brick(n: NodeReader) -> Outputs:
    node = n.node
    shares = call(
        "brick",
        scaled(n.texture_point(), n["Scale"]),
        n.call("combine", "Brick Width", "Row Height", "Bias"),
        call("combine", n["Mortar Size"], n["Mortar Smooth"], ZERO),
        triple((node.offset, max(node.offset_frequency, 1), 0)),
        triple((node.squash, max(node.squash_frequency, 1), 0)),
    )
    bricks = call("blend_mix", n["Color1"], n["Color2"], Swizzle(shares, "x"))
    mortar = Swizzle(shares, "y")
    return {"Color": call("blend_mix", bricks, n["Mortar"], mortar), "Fac": mortar}


ROWS: dict[str, Row] = {
    "TEX_NOISE": _noise,
    "TEX_WHITE_NOISE": _white_noise,
    "TEX_VORONOI": _voronoi,
    "TEX_WAVE": _wave,
    "TEX_CHECKER": _checker,
    "TEX_GRADIENT": lambda n: _grey(
        call(function_for("gradient", n.node.gradient_type), n.texture_point())
    ),
    "TEX_MAGIC": _magic,
    "TEX_BRICK": _brick,
}
