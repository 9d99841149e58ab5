"""Step three: GLSL for the expressions that vary across a surface.

The text holds nothing of the user's: no name, and no value that a slider can change. So materials
of one shape have the same text, and share their programs.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import gpu
import numpy as np
from gpu.types import GPUTexture

from ...cubemap.arrays import Floats
from ...scene.materials import expressions
from ...scene.materials.expressions import BumpHeights, Call, Constant, Expression, Swizzle
from ...scene.materials.flatten import GraphTooLargeError
from ...scene.materials.resources import ImageId, MeshAttribute, Resource
from ...shaders import constant, node_functions, record_type
from .. import device
from ..programs import GraphSource, Uniforms
from .image_textures import texture_of_files

MOST_IMAGES = 16
MOST_ATTRIBUTES = constant("MOST_ATTRIBUTES")
# A bump works out its height three times, so bumps that feed bumps multiply.
MOST_CALLS = 6000

_WORDS = record_type("GraphValues")["words"].shape[0]


@dataclass(frozen=True, eq=False)
class Graph:
    """A compiled graph: its text, and the data that makes it one material's."""

    source: GraphSource
    values: Floats
    images: tuple[ImageId, ...]
    curves: Floats
    attributes: tuple[MeshAttribute, ...]

    @cached_property
    def uniforms(self) -> Uniforms:
        uniforms: Uniforms = {"graph": device.uniform_block(self.values)}
        if len(self.curves):
            uniforms["curves"] = device.table(self.curves)
        images = {f"image{slot}": texture_of(image) for slot, image in enumerate(self.images)}
        return uniforms | images

    @cached_property
    def key(self) -> tuple[object, ...]:
        """Equal for graphs that look the same."""
        images = tuple((image.uid, image.files) for image in self.images)
        return self.source, self.values.tobytes(), self.curves.tobytes(), images, self.attributes


def texture_of(image: ImageId) -> GPUTexture:
    """Returns Blender's texture of an image, which is the same object until its pixels change."""
    if image.files:
        return texture_of_files(image.files, image.name)
    found = image.find()
    return gpu.texture.from_image(found) if found else device.placeholder()


def emit(fields: Mapping[str, Expression]) -> Graph:
    """Compiles the code that sets these members of a `Material`."""
    return _Emitter().graph_of(fields)


class _Emitter:
    def __init__(self) -> None:
        self._words: list[list[float]] = []
        self._constants: dict[Constant, str] = {}
        self._images: dict[ImageId, int] = {}
        self._attributes: dict[MeshAttribute, int] = {}
        self._curves: dict[Resource, int] = {}
        self._curve_texels = np.zeros((0, 4), np.float32)
        self._files: dict[str, None] = {}
        # The name and the number of calls of the function that works out each bump's height.
        self._heights: dict[Expression, tuple[str, int]] = {}
        self._functions: list[str] = []

    def graph_of(self, fields: Mapping[str, Expression]) -> Graph:
        for expression in expressions.in_order(fields.values()):
            if isinstance(expression, BumpHeights):
                self._add_height_function(expression.height)
        body, names, _ = self._statements(list(fields.values()))
        body += [f"m.{field} = {name};" for field, name in zip(fields, names, strict=True)]
        self._check_limits()
        values = np.zeros((_WORDS, 4), np.float32)
        for word, numbers in zip(values, self._words, strict=False):
            word[: len(numbers)] = numbers
        source = GraphSource(self._vertex_text(), self._fragment_text(body))
        images, attributes = tuple(self._images), tuple(self._attributes)
        return Graph(source, values, images, self._curve_texels, attributes)

    def _vertex_text(self) -> str:
        slots = self._attributes.values()
        declared = [f"in vec4 a_attribute{slot};\nout vec4 v_attribute{slot};" for slot in slots]
        passed = [f"v_attribute{slot} = a_attribute{slot};" for slot in slots]
        return "\n".join([*declared, _function("void pass_attributes()", passed)])

    def _fragment_text(self, body: list[str]) -> str:
        lines = ["Material m = constants;", "Point p = given;"]
        for slot in self._attributes.values():
            lines.append(f"p.attributes[{slot}] = GRAPH_ATTRIBUTE({slot}, v_attribute{slot});")
        lines += [*body, "return m;"]
        main = _function("Material evaluate_graph(Material constants, Point given)", lines)
        files = "materials/material.glsl", "materials/point.glsl", *self._files
        includes = [f'#include "{file}"' for file in files]
        images = [f"uniform sampler2D u_image{slot};" for slot in self._images.values()]
        uniforms = ["uniform GraphValues u_graph;", *images]
        return "\n".join([*includes, *uniforms, *self._functions, main])

    def _check_limits(self) -> None:
        for count, most, what in (
            (len(self._images), MOST_IMAGES, "images"),
            (len(self._attributes), MOST_ATTRIBUTES, "attributes and further UV maps"),
            (4 * len(self._words), 4 * _WORDS, "numbers"),
        ):
            if count > most:
                raise GraphTooLargeError(f"more than {most} {what}")

    def _add_height_function(self, height: Expression) -> None:
        if height in self._heights:
            return
        body, (result,), calls = self._statements([height])
        name = f"bump_heights{len(self._heights)}"
        loop = ["Point p = bump_point(given, tap, width);", *body, f"heights[tap] = {result};"]
        lines = [
            "vec3 heights = vec3(0.0);",
            "for (int tap = 0; tap < 3; tap++) {",
            *loop,
            "}",
            "return heights.x + (heights - heights.x) / width;",
        ]
        self._functions.append(_function(f"vec3 {name}(Point given, float width)", lines))
        self._heights[height] = name, 3 * calls

    def _statements(self, roots: list[Expression]) -> tuple[list[str], list[str], int]:
        """The lines that work `roots` out, the GLSL for each root, and the calls that it takes."""
        texts: dict[Expression, str] = {}
        variables: dict[str, str] = {}
        lines, calls = [], 0
        for expression in expressions.in_order(roots, enters_bumps=False):
            if isinstance(expression, Call):
                function = node_functions()[expression.function]
                self._files[function.file] = None
                parts = expression.arguments
                arguments = (str(part) if isinstance(part, int) else texts[part] for part in parts)
                kind, cost = function.result, 1
                text = f"{expression.function}({', '.join(arguments)})"
            elif isinstance(expression, BumpHeights):
                name, cost = self._heights[expression.height]
                kind, text = "vec3", f"{name}(p, {expression.width:.4f})"
            elif isinstance(expression, Swizzle):
                texts[expression] = f"{texts[expression.vector]}.{expression.components}"
                continue
            else:
                texts[expression] = self._leaf(expression)
                continue
            if text not in variables:
                variables[text] = f"x{len(variables)}"
                lines.append(f"{kind} {variables[text]} = {text};")
                calls += cost
            texts[expression] = variables[text]
        if calls > MOST_CALLS:
            limit = f"more than {MOST_CALLS} steps, with each bump's counted three times"
            raise GraphTooLargeError(limit)
        return lines, [texts[root] for root in roots], calls

    def _leaf(self, leaf: Expression) -> str:
        if isinstance(leaf, Constant):
            if leaf not in self._constants:
                self._constants[leaf] = _literal(leaf) if leaf.is_fixed else self._stored(leaf)
            return self._constants[leaf]
        if not isinstance(leaf, Resource):
            return "p"
        content = leaf.content
        if isinstance(content, MeshAttribute):
            return str(self._attributes.setdefault(content, len(self._attributes)))
        if isinstance(content, ImageId):
            return f"u_image{self._images.setdefault(content, len(self._images))}"
        if leaf not in self._curves:
            self._curves[leaf] = len(self._curve_texels)
            self._curve_texels = np.concatenate([self._curve_texels, content])
        return str(self._curves[leaf])

    def _stored(self, leaf: Constant) -> str:
        numbers = leaf.value if isinstance(leaf.value, tuple) else (leaf.value,)
        if not self._words or len(self._words[-1]) + len(numbers) > 4:
            self._words.append([])
        start = len(self._words[-1])
        self._words[-1] += numbers
        return f"u_graph.words[{len(self._words) - 1}].{'xyzw'[start : start + len(numbers)]}"


def _literal(constant: Constant) -> str:
    if isinstance(constant.value, tuple):
        return f"vec3({', '.join(repr(float(part)) for part in constant.value)})"
    return f"({float(constant.value)!r})"


def _function(signature: str, lines: list[str]) -> str:
    return "\n".join([signature, "{", *(f"  {line}" for line in lines), "}"])
