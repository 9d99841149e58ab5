"""Where a picture is seen from."""

from dataclasses import dataclass
from functools import cached_property

import bpy
import numpy as np
from gpu.types import GPUUniformBuf

from ..cubemap.faces import Floats
from . import device

# The viewport's lens is measured against a sensor twice as wide as a camera's 36 mm.
_VIEWPORT_HALF_SENSOR = 36.0


@dataclass(frozen=True, eq=False)
class View:
    world_to_view: Floats
    projection: Floats
    size: device.Size
    # In millimetres: the perspective that an orthographic view's sky is shown with.
    sky_lens: float = 50.0

    @classmethod
    def of_region(cls, context: bpy.types.Context) -> "View":
        view, region = context.region_data, context.region
        lens = context.space_data.lens  # type: ignore[attr-defined]
        matrices = np.array(view.view_matrix), np.array(view.window_matrix)
        return cls(*matrices, (region.width, region.height), lens)

    @classmethod
    def of_camera(
        cls, camera: bpy.types.Object, depsgraph: bpy.types.Depsgraph, size: device.Size
    ) -> "View":
        camera = camera.evaluated_get(depsgraph)  # type: ignore[assignment]
        render = depsgraph.scene.render
        projection = camera.calc_matrix_camera(
            depsgraph,
            x=size[0],
            y=size[1],
            scale_x=render.pixel_aspect_x,
            scale_y=render.pixel_aspect_y,
        )
        return cls(np.array(camera.matrix_world.normalized().inverted()), np.array(projection), size)

    @property
    def is_perspective(self) -> bool:
        return bool(self.projection[3, 3] == 0)

    @cached_property
    def view_to_world(self) -> Floats:
        return np.linalg.inv(self.world_to_view)

    @cached_property
    def block(self) -> GPUUniformBuf:
        world_to_clip = self.projection @ self.world_to_view
        width, height = self.size
        return device.uniform_block(
            "ViewRecord",
            world_to_view=self.world_to_view,
            world_to_clip=world_to_clip,
            clip_to_world=np.linalg.inv(world_to_clip),
            clip_to_sky=self.view_to_world @ self._clip_to_ray(),
            eye=self.view_to_world[:, 3 if self.is_perspective else 2],
            size=(width, height, 1 / width, 1 / height),
        )

    def _clip_to_ray(self) -> Floats:
        if self.is_perspective:
            focal, shift = np.diag(self.projection)[:2], self.projection[:2, 2]
        else:
            focal = self.sky_lens / _VIEWPORT_HALF_SENSOR * max(self.size) / np.array(self.size)
            shift = np.zeros(2)
        matrix = np.diag([*(1 / focal), -1, 0])
        matrix[:2, 2] = shift / focal
        return matrix
