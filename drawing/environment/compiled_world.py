"""A World that the node compiler can draw, without Cycles and without waiting for the GPU."""

from typing import NamedTuple

import bpy
from gpu.types import GPUTexture

from ...files.working_space import to_rec709_uniform
from ...scene.materials.expressions import POINT, Call, in_order
from ...scene.materials.flatten import GraphTooLargeError
from ...scene.materials.nodes.reader import Ray
from ...scene.materials.resources import MeshAttribute
from ...scene.sky.world import light_of
from .. import device
from ..device import context
from ..materials.emit import Graph, emit
from ..programs import CompileBudget, Feature, Program, Shader, Uniforms

_WORLD = Shader("environment/world", Feature.DRAWING)
# What a World's graph may ask of its point. The rest depends on an object or on a camera.
_KNOWN_OF_A_DIRECTION = {
    "image_at",
    *(f"point_{name}" for name in ("position", "normal", "true_normal", "incoming")),
    *(f"point_{name}" for name in ("uv", "backfacing", "attribute")),
}
# What a step of a graph may cost, in texture fetches. Noise and Voronoi are the dearest.
_FETCHES_IN_A_STEP = 64


class CompiledWorld(NamedTuple):
    graph: Graph
    program: Program
    steps: int

    @classmethod
    def of(cls, world: bpy.types.World, ray: Ray = "CAMERA") -> "CompiledWorld | None":
        """Returns None for a World that it would not show as Cycles does."""
        if (light := light_of(world, ray)) is None:
            return None
        context.start()
        try:
            graph = emit({"emission": light})
        except GraphTooLargeError:
            return None
        calls = [expression for expression in in_order([light]) if isinstance(expression, Call)]
        asked = {call.function for call in calls if POINT in call.arguments}
        has_mesh_attributes = set(graph.attributes) - {MeshAttribute("GENERATED")}
        if has_mesh_attributes or asked - _KNOWN_OF_A_DIRECTION:
            return None
        program = CompileBudget().program(_WORLD, (), graph.source)
        return cls(graph, program, len(calls)) if program else None

    def row(self, size: int, taps: int = 1) -> GPUTexture:
        """Draws the six faces side by side, as the first level of lib/atlas.glsl."""
        row = device.empty_texture((6 * (size + 2), size + 2), "RGBA16F")
        # The shared code of graphs declares these, and a World reads none of them.
        unread: Uniforms = {"instances": device.placeholder("RGBA32F")}
        unread |= {"view": device.blank_block("ViewRecord")}
        unread |= {"page": device.blank_block("MaterialPage")}
        with device.state_kept(), device.drawing_into(row):
            program = self.program.use(size=size, taps=taps, to_rec709=to_rec709_uniform())
            program.set(unread | self.graph.uniforms)
            device.fill(program, fetches=_FETCHES_IN_A_STEP * self.steps * taps**2)
        return row
