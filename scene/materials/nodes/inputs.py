"""The rows of the nodes that read the surface, its object and the ray."""

from ....shaders import constant
from ..arithmetic import call, fixed, math, mean, product, triple, vector
from ..expressions import BLACK, ONE, POINT, WHITE, ZERO, BumpHeights, Constant, Expression, Swizzle
from ..resources import InstanceAttribute, MeshAttribute
from . import reader
from .reader import LIGHT_PATHS, NodeReader, Outputs, Row, Unsupported, Value, function_for, uv_map

_AS_DIRECTION, _AS_POINT, _AS_NORMAL = range(3)  # as in shaders/nodes/geometry.glsl
_MOST_INSTANCE_ATTRIBUTES = constant("INFO_TEXELS") - 1


def _point(name: str) -> Expression:
    return call(f"point_{name}", POINT)


def _in_camera() -> Expression:
    return call("world_to_camera", POINT, _point("position"), _AS_POINT)


def _from_instancer(n: NodeReader, own: Expression) -> Value | Unsupported:
    problem = "From Instancer is not shown; the mesh's own stands in"
    return Unsupported(problem, own) if n.node.from_instancer else own


def _texture_coordinate(n: NodeReader) -> Outputs:
    in_object = _point("position")
    if n.node.object:
        columns = n.node.object.matrix_world.inverted_safe().col
        in_object = call("affine", _point("position"), *map(triple, columns))
    if n.context.is_world:
        backwards = dict.fromkeys(("Normal", "Reflection"), _point("normal"))
        of_view = {"Camera": _in_camera(), "Window": _point("window")}
        places = {"Generated": _point("position"), "Object": in_object, "UV": BLACK}
        return places | backwards | of_view
    if not n.node.object:
        in_object = call("world_to_object", POINT, in_object, _AS_POINT)
    return {
        "Generated": _from_instancer(n, reader.generated_coordinates()),
        "Normal": call("world_to_object", POINT, _point("normal"), _AS_NORMAL),
        "UV": _from_instancer(n, uv_map()),
        "Object": in_object,
        "Camera": _in_camera(),
        "Window": _point("window"),
        "Reflection": _point("reflection"),
    }


def _geometry(_n: NodeReader) -> Outputs:
    return {
        "Position": _point("position"),
        "Normal": _point("normal"),
        "Tangent": call("radial_tangent", POINT, reader.generated_coordinates(), fixed((0, 0, 1))),
        "True Normal": _point("true_normal"),
        "Incoming": _point("incoming"),
        "Backfacing": _point("backfacing"),
        "Pointiness": Unsupported("its Pointiness is not shown; 0.5 stands in", fixed(0.5)),
    }


def _tangent_space(n: NodeReader) -> tuple[Expression, Expression]:
    return uv_map(n.node.uv_map), reader.mesh_attribute(MeshAttribute("TANGENT", n.node.uv_map))


def _tangent(n: NodeReader) -> Outputs:
    if n.node.direction_type == "UV_MAP":
        return call("uv_tangent", POINT, *_tangent_space(n))
    axis = triple(n.node.axis == name for name in "XYZ")
    return call("radial_tangent", POINT, reader.generated_coordinates(), axis)


def _instance_attribute(n: NodeReader) -> Expression | None:
    wanted = InstanceAttribute(n.node.attribute_name, n.node.attribute_type == "INSTANCER")
    slots = n.context.instance_slots
    if wanted not in slots and len(slots) >= _MOST_INSTANCE_ATTRIBUTES:
        return None
    slot = n.context.instance_attributes[wanted] = slots.setdefault(wanted, len(slots) + 1)
    return call("object_info", POINT, Constant(slot))


def _attribute(n: NodeReader) -> Outputs:
    kind, values = n.node.attribute_type, None
    if kind == "GEOMETRY":
        values = reader.mesh_attribute(MeshAttribute("ANY", n.node.attribute_name))
    elif kind != "VIEW_LAYER":
        values = _instance_attribute(n)
    if values is None:
        problem = f"a scene can have {_MOST_INSTANCE_ATTRIBUTES} attributes of objects"
        problem = "a view layer's attributes are not shown" if kind == "VIEW_LAYER" else problem
        zeros = {out.identifier: ZERO if out.type == "VALUE" else BLACK for out in n.node.outputs}
        return {name: Unsupported(f"{problem}; 0 stands in", zero) for name, zero in zeros.items()}
    outputs = reader.color_and_alpha(values)
    return outputs | {"Vector": outputs["Color"], "Fac": mean(outputs["Color"])}


def _object_info(n: NodeReader) -> Outputs:
    info = call("object_info", POINT, ZERO)
    return {
        "Location": call("object_location", POINT),
        "Color": call("object_color", POINT),
        "Random": Swizzle(info, "x"),
        "Object Index": Swizzle(info, "y"),
        "Alpha": Swizzle(info, "z"),
        "Material Index": Constant(n.context.material_index),
    }


def _camera_data(_n: NodeReader) -> Outputs:
    place = _in_camera()
    return {
        "View Vector": call("unit_or_zero", place),
        "View Z Depth": Swizzle(place, "z"),
        "View Distance": vector("length", place),
    }


def _light_path(n: NodeReader) -> Outputs:
    n.context.asks_for_ray = True
    outputs: dict[str, Value] = {socket.identifier: ZERO for socket in n.node.outputs}
    outputs |= dict.fromkeys(LIGHT_PATHS[n.context.ray], ONE)
    return outputs | {"Ray Length": vector("length", _in_camera())}


def _normal_map(n: NodeReader) -> Outputs:
    node, color = n.node, n["Color"]
    flips_green = getattr(node, "convention", "") == "DIRECTX"
    if node.space.startswith("BLENDER") or flips_green:
        flipped = fixed((0, 1, 0 if flips_green else 1))
        color = call("mix_vector", color, vector("subtract", WHITE, color), flipped)
    if node.space == "TANGENT":
        return call("normal_map_tangent", POINT, color, n["Strength"], *_tangent_space(n))
    direction = vector("subtract", color, fixed((0.5, 0.5, 0.5)))
    if node.space.endswith("OBJECT"):
        direction = call("world_from_object", POINT, direction, _AS_NORMAL)
    return call("normal_map_world", POINT, direction, n["Strength"])


# In pixels. Below this, the heights' differences are lost in rounding.
_NARROWEST_BUMP_FILTER = 0.01


def _bump(n: NodeReader) -> Outputs:
    height = n.linked("Height")
    if height is None:
        return n.normal()
    scale = product(n["Distance"], Constant(-1.0 if n.node.invert else 1.0))
    heights = BumpHeights(height)
    if width := n.node.inputs.get("Filter Width"):
        heights = BumpHeights(height, max(width.default_value, _NARROWEST_BUMP_FILTER))
    return call("bump", POINT, n.normal(), heights, n["Strength"], scale)


def _displacement(n: NodeReader) -> Outputs:
    height = product(math("subtract", n["Height"], n["Midlevel"]), n["Scale"])
    return call(function_for("displacement", n.node.space), POINT, n.normal(), height)


ROWS: dict[str, Row] = {
    "VALUE": lambda n: Constant(n.node.outputs[0].default_value),
    "RGB": lambda n: triple(n.node.outputs[0].default_value),
    "TEX_COORD": _texture_coordinate,
    "UVMAP": lambda n: {"UV": _from_instancer(n, uv_map(n.node.uv_map))},
    "NEW_GEOMETRY": _geometry,
    "TANGENT": _tangent,
    "ATTRIBUTE": _attribute,
    "VERTEX_COLOR": lambda n: reader.color_and_alpha(
        reader.mesh_attribute(MeshAttribute("COLOR", n.node.layer_name))
    ),
    "OBJECT_INFO": _object_info,
    "CAMERA": _camera_data,
    "LIGHT_PATH": _light_path,
    "FRESNEL": lambda n: call("fresnel", POINT, n.normal(), n["IOR"]),
    "LAYER_WEIGHT": lambda n: {
        "Fresnel": call("layer_fresnel", POINT, n.normal(), n["Blend"]),
        "Facing": call("layer_facing", POINT, n.normal(), n["Blend"]),
    },
    "NORMAL_MAP": _normal_map,
    "BUMP": _bump,
    "DISPLACEMENT": _displacement,
    "AMBIENT_OCCLUSION": lambda n: {
        "Color": Unsupported("not shown; its Color stands in", n["Color"]),
        "AO": Unsupported("not shown; 1 stands in", ONE),
    },
}
