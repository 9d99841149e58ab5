"""Shadow maps for one sample: from a few directions of the sky, and from a point on each lamp."""

from collections.abc import Generator
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from ...cubemap.arrays import Floats
from ...shaders import Feature, Shader
from .. import device
from ..device.render_targets import SKY_DEPTH, RenderTargets
from ..materials.material import Needs
from ..scene.draw_list import MESH_VERTEX, MeshPass
from ..state.frame_context import FrameContext
from ..state.light_maps import Atlas, Cascades, quasi_random, rotation_of
from ..state.lighting import MOST_LAMPS
from ..state.view import View
from . import opaque

SKY_DIRECTIONS = 8
# More lamps than this take turns, each brighter by as much as it is off.
_LAMPS_AT_ONCE = 4
_SURVEY_SIZE = 48, 48
# Of the surfaces in view. The finest cascade holds these.
_NEAR_SHARE = 0.75
_GOLDEN_STEP = 0.6180339887

_DEPTH = MeshPass(Shader("passes/shadows/depth", Feature.MATERIALS, MESH_VERTEX), Needs.ALPHA)


def cascades_for(frame: FrameContext) -> Cascades:
    """Up to three, around what is in view. This reads from the GPU."""
    low, high = frame.visible.bounds_of(frame.visible.items).astype(float)
    whole = (low + high) / 2, max(1.01 * float(np.linalg.norm(high - low)) / 2, 1e-6)
    spheres = [whole]
    if len(points := _points_in_view(frame)):
        centre = np.median(points, axis=0)
        radius = 1.1 * float(np.quantile(np.linalg.norm(points - centre, axis=1), _NEAR_SHARE))
        if 0 < 8 * radius < whole[1]:
            spheres.insert(0, (centre, min((radius * whole[1]) ** 0.5, 6 * radius)))
        if 0 < 1.5 * radius < whole[1]:
            spheres.insert(0, (centre, radius))
    return Cascades(*map(np.array, zip(*spheres, strict=True)))


def _points_in_view(frame: FrameContext) -> Floats:
    view = replace(frame.view, size=_SURVEY_SIZE)
    survey = replace(frame, view=view, targets=RenderTargets(view.size))
    opaque.draw_depth_only(survey)
    depths = device.read_texture(survey.targets.opaque_depth)[..., 0]
    rows, columns = np.nonzero(depths < SKY_DEPTH / 2)
    clip = (np.stack([columns, rows], axis=1) + 0.5) * 2 / view.size - 1
    z, projection = -depths[rows, columns, None], view.projection
    w = projection[3, 2] * z + projection[3, 3]
    across = (clip * w - projection[:2, 2] * z - projection[:2, 3]) / projection.diagonal()[:2]
    return np.hstack([across, z]) @ view.view_to_world[:3, :3].T + view.view_to_world[:3, 3]


class ShadowMaps:
    def __init__(self, frame: FrameContext, cascades: Cascades) -> None:
        self._cascades = cascades
        lamps = frame.visible.lamps[:MOST_LAMPS] if frame.settings.lighting == "SCENE" else []
        self._shadowless = [lamp for lamp in lamps if not lamp["axis"][3]]
        casting = [lamp for lamp in lamps if lamp["axis"][3]]
        # A power of two, so that the usual numbers of samples give each lamp as many turns.
        turns = 1 << (max(len(casting) - 1, 0) // _LAMPS_AT_ONCE).bit_length()
        self._turns = [casting[turn::turns] for turn in range(turns)]
        tiles = SKY_DIRECTIONS * len(cascades.radii) + 6 * len(self._turns[0])
        self._atlas = Atlas(tiles, int(np.clip(max(frame.view.size) // 2, 256, 1024)), "R32F")

    def draw(self, frame: FrameContext) -> Generator[None, None, FrameContext]:
        """Yields after each map, and returns the frame with its shadows."""
        sample, atlas = frame.view.sample, self._atlas
        numbers = (np.arange(SKY_DIRECTIONS) + sample * _GOLDEN_STEP % 1) / SKY_DIRECTIONS
        in_cube, weights = frame.settings.sky.sampler.choose(numbers, quasi_random(sample, 2))
        directions = in_cube @ frame.settings.world_to_cube
        views = [view for each in directions for view in self._cascades.views(each, sample)]
        lamps, turns = list(self._shadowless), len(self._turns)
        for given in self._turns[sample % turns]:
            lamp, own = given.copy(), self._views_of(given, sample // turns)
            lamp["intensity"][:3] *= turns
            lamp["tiles"][:2] = len(views), len(own)
            lamps.append(lamp)
            views += own
        device.clear(atlas.textures[0], SKY_DEPTH, atlas.depth_buffer)
        for tile, view in enumerate(views):
            with atlas.drawing_into(tile, view, frame.view) as uniforms:
                uniforms["threshold"] = (sample * _GOLDEN_STEP + tile * 2**0.5) % 1
                frame.draw(frame.visible.shadow_casters, _DEPTH, uniforms)
            yield
        block = atlas.block(views, len(self._cascades.radii), directions, weights)
        maps = frame.light_maps | {"shadows": block, "shadow_depths": atlas.textures[0]}
        return replace(frame, light_maps=maps, lamps=lamps)

    def _views_of(self, lamp: NDArray, sample: int) -> list[View]:
        u, radius = quasi_random(sample, 2), lamp["intensity"][3]
        place, is_local = lamp["position"][:3].astype(float), lamp["position"][3]
        # A round lamp is a disc that faces the scene.
        facing = place - self._cascades.centres[0] * is_local + 1e-9
        axes = self._cascades.views(facing / np.linalg.norm(facing), 0)[0].world_to_view[:2, :3]
        offset = (
            radius
            * u[0] ** 0.5
            * np.array([np.cos(2 * np.pi * u[1]), np.sin(2 * np.pi * u[1])])
            @ axes
        )
        if lamp["across"].any():
            offset = (2 * u - 1) @ np.array([lamp["across"][:3], lamp["upward"][:3]])
        place += offset
        if not is_local:
            return self._cascades.views(place / np.linalg.norm(place), sample)
        far = self._cascades.reach_from(place)
        # Turned anew each time, so that the texels' steps average out.
        turn = np.eye(4)
        turn[:3, :3] = rotation_of(quasi_random(sample, 3))
        near = min(1e-3 * self._cascades.radii[0], far / 2)
        faces = [View.of_face(face, turn[:3, :3] @ place, 1, (near, far)) for face in range(6)]
        return [replace(face, world_to_view=face.world_to_view @ turn) for face in faces]
