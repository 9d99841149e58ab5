"""Each node against Cycles."""

import random
from itertools import product

import bpy
import numpy as np
import pytest

import scenes
from node_graphs import Graph, errors

BAR = 0.01


def modes(kind, name):
    items = getattr(bpy.types, f"ShaderNode{kind}").bl_rna.properties[name].enum_items
    return [item.identifier for item in items]


def node(kind, *inputs, **options):
    """A case. An input that is a function is called with the graph."""

    def build(g):
        def made(value):
            return value(g) if callable(value) else value

        return g(kind, *map(made, inputs), **{name: made(value) for name, value in options.items()})

    return build


def number(seed, low=-2.0, high=2.0):
    return lambda g: g.number(seed, low, high)


def color(seed):
    return lambda g: g.wave(seed)


def signed(seed):
    return node("VectorMath", color(seed), 3 * [3], 3 * [-1.5], operation="MULTIPLY_ADD")


def place(g):
    return g.place


def picture(_g=None, alpha=False):
    if alpha:  # Bytes with a straight alpha, as from a PNG file.
        image = bpy.data.images.new("Leaf", 5, 4, alpha=True)
        image.pixels = np.linspace(0.5, 1, 80)
        return image
    return scenes.image(np.random.default_rng(1).random((4, 5, 4)))


def ramp(interpolation, color_mode="RGB", out=0):
    def build(g):
        socket = g("ValToRGB", g.number(1, -0.2, 1.2), out=out)
        made = socket.node.color_ramp
        made.interpolation, made.color_mode = interpolation, color_mode
        made.elements.new(0.3).color, made.elements.new(0.6).color = (1, 0, 0.2, 0.3), (0, 1, 1, 1)
        return socket

    return build


def curves(kind, value, extend="EXTRAPOLATED"):
    def build(g):
        socket = g(kind, 0.8, value(g))
        socket.node.mapping.extend = extend
        for index, curve in enumerate(socket.node.mapping.curves):
            curve.points.new(0.4, 0.2 + 0.15 * index)
        socket.node.mapping.update()
        return socket

    return build


def panel_mapping(g):
    socket = g("TexChecker")
    socket.node.texture_mapping.scale, socket.node.texture_mapping.rotation = (2, 1, 3), (0, 1, 0)
    return socket


def other_object(_g):
    made = scenes.add("cube", location=(0, 50, 1), rotation=(1, 2, 3))
    made.scale = (1, 20, 30)
    return made


def grouped(g):
    """A group in a group, with a reroute, a muted node, a muted link and conversions."""

    def group(kind, build):
        tree = bpy.data.node_groups.new("Group", "ShaderNodeTree")
        tree.interface.new_socket("In", socket_type=kind)
        tree.interface.new_socket("Unlinked", socket_type="NodeSocketFloat").default_value = 0.3
        tree.interface.new_socket("Out", in_out="OUTPUT", socket_type="NodeSocketColor")
        inner = Graph(tree)
        given = inner("NodeGroupInput").node.outputs
        inner("NodeGroupOutput", build(inner, given[0], given[1]))
        return tree

    def innermost(inner, value, unlinked):
        muted = inner("Invert", 1, inner("NodeReroute", value), mute=True)
        result = inner("Mix", unlinked, muted, value, data_type="RGBA", blend_type="ADD")
        next(
            link for link in inner.tree.links if link.to_socket.identifier == "B_Color"
        ).is_muted = True
        return result

    first = group("NodeSocketFloat", innermost)
    second = group(
        "NodeSocketColor", lambda inner, value, _: inner("Group", value, node_tree=first)
    )
    return g(
        "VectorMath",
        g("Group", g.wave(1), node_tree=second),
        g("Group", g.wave(2), 0.9, node_tree=first),
    )


def plain(options):
    return {name: value for name, value in options.items() if isinstance(value, str)}


def each_output(kind, names, *inputs, **options):
    return {
        f"{kind} {name} {plain(options)}": node(kind, *inputs, out=name, **options)
        for name in names.split(",")
    }


def each_mode(kind, name, *inputs, **options):
    return {
        f"{kind} {mode} {plain(options)}": node(kind, *inputs, **{name: mode}, **options)
        for mode in modes(kind, name)
    }


DIMENSIONS = ("1D", "2D", "3D", "4D")
NORMAL = node("Bump", Height=node("TexNoise", Scale=2, Detail=0), Distance=0.3, Strength=0.7)
CASES = {
    **each_mode("Math", "operation", number(1), number(2), number(3, 0.1, 1)),
    "clamped math": node("Math", number(1), number(2), use_clamp=True),
    "whole power": node("Math", number(1), 3, operation="POWER"),
    **each_mode("VectorMath", "operation", signed(1), signed(2), Vector_002=signed(3), Scale=0.8),
    **each_mode("Mix", "blend_type", number(3, -0.2, 1.2), color(1), color(2), data_type="RGBA"),
    "float mix": node("Mix", number(3), number(1), number(2), clamp_factor=False),
    "vector mix": node(
        "Mix", color(3), signed(1), signed(2), data_type="VECTOR", factor_mode="NON_UNIFORM"
    ),
    "old mix": node("MixRGB", number(3), color(1), color(2), blend_type="ADD", use_clamp=True),
    **each_mode("MapRange", "interpolation_type", number(1), 1, -1, 0.2, 0.9),
    "unclamped range": node("MapRange", number(1), -1, 1, 0.9, 0.2, clamp=False),
    "vector range": node("MapRange", signed(1), 3 * [-1], (1, 2, 0.5), data_type="FLOAT_VECTOR"),
    **each_mode("Clamp", "clamp_type", number(1), number(2), number(3)),
    **each_mode(
        "Mapping", "vector_type", place, Location=color(1), Rotation=color(2), Scale=(2, -1, 3)
    ),
    **each_mode(
        "VectorRotate",
        "rotation_type",
        place,
        color(1),
        Axis=color(2),
        Angle=1,
        Rotation=color(3),
        invert=True,
    ),
    **{
        f"transform {kind} {source} {target}": node(
            "VectorTransform", place, vector_type=kind, convert_from=source, convert_to=target
        )
        for kind, (source, target) in product(
            ("POINT", "VECTOR", "NORMAL"), (("OBJECT", "CAMERA"), ("CAMERA", "OBJECT"))
        )
    },
    "hue": node("HueSaturation", number(1, 0, 1), number(2, 0, 2), 0.8, 0.9, color(3)),
    "contrast": node("BrightContrast", color(1), number(2, -0.3, 0.3), number(3, -0.5, 1)),
    "blackbody": node("Blackbody", number(1, 1000, 13000)),
    "constant blackbody": node("Blackbody", 3200),
    "gamma": node("Gamma", color(1), number(2, 0.3, 3)),
    "invert": node("Invert", number(1, 0, 1), color(2)),
    "to bw": node("RGBToBW", color(1)),
    "colour to number": node("Math", node("Invert", 0, color(1))),
    "vector to number": node("Math", color(1)),
    "value and rgb": node("VectorMath", node("Value"), node("RGB")),
    **{
        f"{mode} {out}": node("SeparateColor", color(1), mode=mode, out=out)
        for mode, out in product(("RGB", "HSV", "HSL"), range(3))
    },
    **each_mode("CombineColor", "mode", *(number(seed, 0, 1) for seed in (1, 2, 3))),
    "xyz": node("CombineXYZ", number(1), number(2), number(3)),
    **{f"ramp {kind}": ramp(kind) for kind in ("LINEAR", "EASE", "CONSTANT", "B_SPLINE")},
    "ramp hsv": ramp("LINEAR", "HSV"),
    "ramp alpha": ramp("LINEAR", out=1),
    "rgb curves": curves("RGBCurve", signed(1)),
    "level curves": curves("RGBCurve", signed(1), "HORIZONTAL"),
    "vector curves": curves("VectorCurve", signed(1)),
    "float curve": curves("FloatCurve", number(1, 0, 1)),
    "groups": grouped,
    **each_output("TexCoord", "Generated,Normal,UV,Object,Camera,Window,Reflection"),
    "other object": node("TexCoord", object=other_object, out="Object"),
    **each_output("NewGeometry", "Position,Normal,Tangent,True Normal,Incoming,Backfacing"),
    **each_output("ObjectInfo", "Location,Color,Alpha,Object Index,Material Index,Random"),
    **each_output("CameraData", "View Vector,View Z Depth"),
    **each_output("LightPath", "Is Camera Ray,Is Shadow Ray"),
    "second uv": node("UVMap", uv_map="Second"),
    **each_output("VertexColor", "Color,Alpha"),
    "named colours": node("VertexColor", layer_name="Glow"),
    **each_output("Attribute", "Fac", attribute_name="Heat"),
    **each_output("Attribute", "Vector,Fac", attribute_name="Flow"),
    "no attribute": node("Attribute", attribute_name="None such"),
    "fresnel": node("Fresnel", number(1, 0.5, 3)),
    **each_output("LayerWeight", "Fresnel,Facing", number(1, 0.1, 0.9)),
    "bump": NORMAL,
    "inverted bump": node("Bump", Height=number(1, 0, 0.1), Distance=1, Normal=NORMAL, invert=True),
    **each_mode(
        "NormalMap", "space", 0.7, node("Mix", 0.3, (0.5, 0.5, 1), color(1), data_type="RGBA")
    ),
    "normal map on a second uv": node("NormalMap", 1, (0.7, 0.4, 0.9), uv_map="Second"),
    **{
        f"image {extension} {kind}": node(
            "TexImage", place, image=picture, extension=extension, interpolation=kind
        )
        for extension, kind in product(
            modes("TexImage", "extension"), ("Linear", "Closest", "Cubic")
        )
    },
    **each_mode("TexImage", "projection", node("TexCoord"), image=picture),
    "blended box": node("TexImage", place, image=picture, projection="BOX", projection_blend=0.6),
    "image by uv": node("TexImage", image=picture),
    "image alpha": node("TexImage", image=picture, out="Alpha"),
    "unused straight alpha": node("TexImage", image=lambda _: picture(alpha=True)),
    **each_mode("TexEnvironment", "projection", image=picture),
    "checker": node("TexChecker", Scale=7),
    "panel mapping": panel_mapping,
    **each_mode("TexGradient", "gradient_type", place),
    **each_mode("TexWave", "bands_direction", Scale=1),
    **each_mode("TexWave", "rings_direction", Scale=1, wave_type="RINGS"),
    **each_mode("TexWave", "wave_profile", Scale=1, Distortion=3, Detail=1.5, Phase_Offset=1),
    **{
        f"magic {n}": node("TexMagic", Scale=2, Distortion=1.3, turbulence_depth=n)
        for n in (0, 2, 10)
    },
    **each_output("TexBrick", "Color,Fac", place, squash=0.7, Bias=0.1),
    **{
        f"white noise {kind} {out}": node(
            "TexWhiteNoise",
            noise_dimensions=kind,
            Vector=node("VectorMath", signed(1), operation="FLOOR"),
            W=node("Math", number(2), operation="FLOOR"),
            out=out,
        )
        for kind, out in product(DIMENSIONS, (0, 1))
    },
    **{
        f"noise {kind}": node(
            "TexNoise", noise_dimensions=kind, W=number(1), Detail=2.5, Distortion=0.5, out="Color"
        )
        for kind in DIMENSIONS
    },
    **each_mode(
        "TexNoise", "noise_type", Detail=2.5, Offset=0.8, Gain=1.5, Lacunarity=2.3, normalize=False
    ),
    **each_mode("TexVoronoi", "distance", Exponent=1.5, normalize=True),
    **each_mode("TexVoronoi", "feature", Detail=1.5, Randomness=0.8, normalize=True),
    **each_output("TexVoronoi", "Color,Position", feature="SMOOTH_F1", Smoothness=0.5),
    **{
        f"voronoi {kind} {out}": node("TexVoronoi", voronoi_dimensions=kind, W=number(1), out=out)
        for kind, out in product(DIMENSIONS, range(3))
    },
}
GROUPS = [list(CASES)[max(end - 12, 0) : end] for end in range(len(CASES), 0, -12)][::-1]


@pytest.mark.parametrize("names", GROUPS, ids=lambda names: names[0].partition(" {")[0])
def test_each_node_is_as_cycles_has_it(scene, tmp_path, names):
    found = errors({name: CASES[name] for name in names}, tmp_path)
    assert {name: round(error, 3) for name, error in found.items() if not error < BAR} == {}


def random_graph(seed):
    """A dozen smooth nodes, each fed by any of those before it."""

    def build(g):
        choices = random.Random(seed)
        sockets = [g.wave(seed), g("TexCoord"), g("TexNoise", out="Color", Scale=2)]
        for _ in range(12):
            a, b, c = (choices.choice(sockets[-5:]) for _ in range(3))
            blend = choices.choice(
                ["MIX", "MULTIPLY", "SCREEN", "OVERLAY", "DIFFERENCE", "LIGHTEN"]
            )
            operation = choices.choice(["ADD", "MULTIPLY", "SINE", "MINIMUM", "SUBTRACT"])
            kind, inputs, options = choices.choice(
                [
                    (
                        "Mix",
                        (a, b, c),
                        {"data_type": "RGBA", "blend_type": blend, "clamp_result": True},
                    ),
                    ("Math", (a, b), {"operation": operation, "use_clamp": True}),
                    ("VectorMath", (a, b), {"operation": operation}),
                    ("ValToRGB", (a,), {}),
                    ("Invert", (a, b), {}),
                    ("TexNoise", (a,), {"Scale": 1, "Detail": 1}),
                    ("CombineColor", (a, b, c), {}),
                    ("MapRange", (a, 0, 1, b, c), {}),
                ]
            )
            sockets.append(g(kind, *inputs, **options))
        return sockets[-1]

    return build


@pytest.mark.parametrize("first", [0, 6])
@pytest.mark.slow
def test_random_graphs_are_as_cycles_has_them(scene, tmp_path, first):
    found = errors({seed: random_graph(seed) for seed in range(first, first + 6)}, tmp_path)
    assert max(found.values()) < BAR
