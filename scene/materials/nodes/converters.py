"""The rows of the nodes that calculate with numbers, vectors and colours."""

from functools import partial

from ..arithmetic import call, luminance, math, triple, vector
from ..expressions import POINT, ZERO, Expression, Swizzle
from .reader import NodeReader, Outputs, Row, choice, function_for


def _math(n: NodeReader) -> Outputs:
    result = n.call(function_for("math", n.node.operation), "Value", "Value_001", "Value_002")
    return call("clamp_unit", result) if n.node.use_clamp else result


def _blend(n: NodeReader, a: Expression, b: Expression, share: Expression, clamps: bool) -> Outputs:
    result = call(function_for("blend", n.node.blend_type), a, b, share)
    return call("clamp_unit_vector", result) if clamps else result


def _mix(n: NodeReader) -> Outputs:
    node = n.node
    if node.data_type == "VECTOR" and node.factor_mode == "NON_UNIFORM":
        shares = n["Factor_Vector"]
        shares = call("clamp_unit_vector", shares) if node.clamp_factor else shares
        return call("mix_vector", n["A_Vector"], n["B_Vector"], shares)
    share = call("clamp_unit", n["Factor_Float"]) if node.clamp_factor else n["Factor_Float"]
    if node.data_type == "VECTOR":
        return call("mix_vector", n["A_Vector"], n["B_Vector"], call("splat", share))
    if node.data_type == "RGBA":
        return _blend(n, n["A_Color"], n["B_Color"], share, node.clamp_result)
    return call("mix_float", n["A_Float"], n["B_Float"], share)


def _map_range(n: NodeReader) -> Outputs:
    def mapped(*inputs: Expression) -> Expression:
        value, start, end, low, high, steps = inputs
        curve = function_for("range", n.node.interpolation_type)
        share = call(curve, call("range_share", value, start, end), steps)
        result = call("mix_float", low, high, share)
        return call("clamp_range", result, low, high) if n.node.clamp else result

    ends = "From Min", "From Max", "To Min", "To Max", "Steps"
    if n.node.data_type == "FLOAT":
        return mapped(*n.each("Value", *ends))
    vectors = n.each("Vector", *(f"{name.replace(' ', '_')}_FLOAT3" for name in ends))
    channels = (mapped(*(Swizzle(vector, axis) for vector in vectors)) for axis in "xyz")
    return call("combine", *channels)


def _separate(socket: str, model: str | None, n: NodeReader) -> Outputs:
    parts = call(function_for("rgb_to", model or n.node.mode, "_model"), n[socket])
    outputs = zip(n.node.outputs, "xyz", strict=False)
    return {output.identifier: Swizzle(parts, axis) for output, axis in outputs}


def _combine(model: str | None, n: NodeReader) -> Outputs:
    parts = n.call("combine", *(socket.identifier for socket in n.node.inputs[:3]))
    return call(function_for("rgb_from", model or n.node.mode, "_model"), parts)


def _vector_rotate(n: NodeReader) -> Outputs:
    kind, point = n.node.rotation_type, vector("subtract", n["Vector"], n["Center"])
    if kind == "EULER_XYZ":
        turned = call("rotate_euler", point, n["Rotation"], int(n.node.invert))
    else:
        axis = n["Axis"] if kind == "AXIS_ANGLE" else triple(kind[0] == name for name in "XYZ")
        angle = math("subtract", ZERO, n["Angle"]) if n.node.invert else n["Angle"]
        turned = call("rotate_about", point, axis, angle)
    return vector("add", turned, n["Center"])


def _vector_transform(n: NodeReader) -> Outputs:
    kind = choice(n.node.vector_type, "VECTOR POINT NORMAL")
    in_world = call(function_for("world_from", n.node.convert_from), POINT, n["Vector"], kind)
    result = call(function_for("world_to", n.node.convert_to), POINT, in_world, kind)
    return call("unit_or_zero", result) if n.node.vector_type == "NORMAL" else result


def _normal(n: NodeReader) -> Outputs:
    own = call("unit_or_zero", triple(n.node.outputs[0].default_value))
    return {"Normal": own, "Dot": vector("dot_product", own, call("unit_or_zero", n["Normal"]))}


ROWS: dict[str, Row] = {
    "MATH": _math,
    "VECT_MATH": lambda n: n.call(
        function_for("vector", n.node.operation), "Vector", "Vector_001", "Vector_002", "Scale"
    ),
    "MIX": _mix,
    "MIX_RGB": lambda n: _blend(
        n, n["Color1"], n["Color2"], call("clamp_unit", n["Fac"]), n.node.use_clamp
    ),
    "MAP_RANGE": _map_range,
    "CLAMP": lambda n: n.call(function_for("clamp", n.node.clamp_type), "Value", "Min", "Max"),
    "MAPPING": lambda n: n.call(
        function_for("mapping", n.node.vector_type), "Vector", "Location", "Rotation", "Scale"
    ),
    "VECTOR_ROTATE": _vector_rotate,
    "VECT_TRANSFORM": _vector_transform,
    "NORMAL": _normal,
    "HUE_SAT": lambda n: n.call("hue_saturation", "Color", "Hue", "Saturation", "Value", "Fac"),
    "BRIGHTCONTRAST": lambda n: n.call("brightness_contrast", "Color", "Bright", "Contrast"),
    "GAMMA": lambda n: call("gamma_of", n["Color"], n["Gamma"]),
    "INVERT": lambda n: call("inverted", n["Color"], n["Fac"]),
    "RGBTOBW": lambda n: luminance(n["Color"]),
    "SEPARATE_COLOR": partial(_separate, "Color", None),
    "SEPXYZ": partial(_separate, "Vector", "RGB"),
    "SEPRGB": partial(_separate, "Image", "RGB"),
    "SEPHSV": partial(_separate, "Color", "HSV"),
    "COMBINE_COLOR": partial(_combine, None),
    "COMBXYZ": partial(_combine, "RGB"),
    "COMBRGB": partial(_combine, "RGB"),
    "COMBHSV": partial(_combine, "HSV"),
}
