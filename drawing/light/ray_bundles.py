"""The scene's lit surfaces along three axes, as depth layers, for light/bundles.glsl.

Each texel is a ray through the whole scene, and any point can look up what lies before it
(Hachisuka 2005, "High-Quality Global Illumination Rendering Using Rasterization"). Layers are
peeled from the middle of a cascade outwards, so that the few there are go to what is near.
"""

import gpu
import numpy as np

from ...cubemap.arrays import Floats
from .. import device
from ..device.render_targets import SKY_DEPTH
from ..frame import Frame
from ..materials.material import Needs
from ..programs import Feature, Shader, Uniforms
from ..scene.draw_list import MeshPass
from ..state.view import View
from .maps import Cascades, Sphere, looking_along, orthographic

_SURFELS = MeshPass("light/surfels", Feature.MATERIALS, Needs.EVERYTHING)
_LIGHT_SURFELS = Shader("light/light_surfels", Feature.MATERIALS)


class RayBundles:
    def __init__(self, cascades: Cascades, side: int, layers: int, nearness: float = 0) -> None:
        """`nearness` is how far away a surface still counts as near."""
        self._cascades = cascades
        self._side = side
        self._layer_count = layers
        self._size = width, height = 6 * side, len(cascades) * side
        formats = "RGBA32F", "RGBA16F", "RGBA16F"
        self._surfels = [device.empty_texture(self._size, kind) for kind in formats]
        self._buffer = device.empty_texture(self._size, "DEPTH_COMPONENT32F")
        self._layers = device.empty_texture((2 * width, layers * height + 1), "RGBA32F")
        self._record = device.record("BundleRecord", counts=(len(cascades), layers, side, nearness))
        self._record["spheres"][: len(cascades)] = [(*c, radius) for c, radius in cascades]
        self.uniforms = no_bundles()

    def draw(self, frame: Frame, axes: Floats, light: Uniforms) -> device.Steps:
        """Draws the layers along the rows of `axes`, and lights them with the cached `light`."""
        surfaces = frame.visible.bouncing(frame.settings.has_lamps).draw_list
        yield from surfaces.compile(_SURFELS, frame.compiling)
        self._record["world_to_axes"][:3, :3] = axes.T
        block, unread = device.uniform_block(self._record), device.blank_block("MaterialPage")
        views = self._views(frame, axes)
        yield from surfaces.simplify(views.values())
        calls = {corner: surfaces.calls_in(view) for corner, view in views.items()}
        # The tiles take one step if they are quick to draw, and else one step each.
        triangles = sum(call.triangles for own in calls.values() for call in own)
        steps = [list(calls)] if triangles < device.MOST_TRIANGLES // 32 else [[c] for c in calls]
        width, height = self._size
        for layer in range(self._layer_count):
            peeled_row = (layer - 1) * height if layer else -1
            peeling: Uniforms = {"bundle_layers": self._layers, "peeled_row": peeled_row}
            device.clear(self._surfels[0], SKY_DEPTH, self._buffer)
            for corners in steps:
                with device.drawing_into(*self._surfels, depth=self._buffer):
                    for corner in corners:
                        gpu.state.viewport_set(*corner, self._side, self._side)
                        frame.draw(surfaces, _SURFELS, peeling, calls[corner], views[corner])
                yield
            normals, albedos, emissions = self._surfels
            program = _LIGHT_SURFELS.use(*frame.light_defines, **light, page=unread)
            program.use(bundles=block, normals=normals, albedos=albedos, emissions=emissions)
            device.fill(program, into=self._layers, area=(0, layer * height, 2 * width, height))
        self.uniforms = {"bundles": block, "bundle_layers": self._layers}

    def _views(self, frame: Frame, axes: Floats) -> dict[device.Size, View]:
        """Returns the view of each tile, by its corner."""
        whole, views = Sphere.round(frame.visible.everything.bounds), {}
        for row, (centre, radius) in enumerate(self._cascades):
            # The two halves overlap a little, or a surface between them would be in neither.
            projection = orthographic(radius, -1e-4 * radius, whole.farthest_from(centre))
            for side in range(6):
                matrix, size = looking_along(side, axes, np.array(centre)), (self._side,) * 2
                view = View(matrix, projection, size, wind=frame.view.wind)
                views[side * self._side, row * self._side] = view.coarse(pixels=1)
        return views


def no_bundles() -> Uniforms:
    layers = device.placeholder("RGBA32F")
    return {"bundles": device.blank_block("BundleRecord"), "bundle_layers": layers}
