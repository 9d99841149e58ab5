"""Drawing the values of a material's expressions into a texture, through a mesh's UV places."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ...cubemap.arrays import Floats
from ...scene.materials.expressions import Expression
from ...scene.materials.flatten import GraphTooLargeError
from ...scene.materials.resources import MeshAttribute
from .. import device
from ..device import context
from ..programs import CompileBudget, Feature, Shader, Uniforms
from .emit import emit

_FLAT = Shader("materials/flat", Feature.MATERIALS, "materials/flat")


class FlatMesh(NamedTuple):
    """Three rows for each triangle."""

    # From 0 to 1 in the texture.
    places: Floats
    positions: Floats
    normals: Floats
    uvs: Floats
    attribute: Callable[[MeshAttribute], Floats]


class FlatBake:
    """Draws a colour and an alpha. A colour that `is_normal` becomes one of a normal map."""

    def __init__(self, color: Expression, alpha: Expression, is_normal: bool) -> None:
        context.start()
        self._graph, self._is_normal = emit({"emission": color, "alpha": alpha}), is_normal
        program = CompileBudget().program(_FLAT, (), self._graph.source)
        if program is None:
            raise GraphTooLargeError("more than the graphics driver takes")
        self._program = program

    def on(self, mesh: FlatMesh, size: tuple[int, int]) -> Callable[[Floats, Floats], Floats]:
        """Returns what draws a mesh, given its rows in the two tables of instances.

        The picture has its bottom row first, and an alpha of -1 where no triangle lies.
        """
        own = {f"attribute{n}": mesh.attribute(a) for n, a in enumerate(self._graph.attributes)}
        usual = {"position": mesh.positions, "normal": mesh.normals, "uv": mesh.uvs}
        batch = device.batch("TRIS", place=mesh.places, **usual, **own)
        target = device.empty_texture(size, "RGBA32F")

        def draw(instance: Floats, info: Floats) -> Floats:
            uniforms: Uniforms = {
                "instances": device.table(instance),
                "object_info": device.table(info),
                "view": device.blank_block("ViewRecord"),
                "is_normal": int(self._is_normal),
                "page": device.blank_block("MaterialPage"),
                **self._graph.uniforms,
            }
            with device.state_kept():
                device.clear(target, (0, 0, 0, -1))
                with device.drawing_into(target):
                    device.set_state()
                    self._program.use(**uniforms).draw(batch)
                return np.nan_to_num(device.read_texture(target))

        return draw
