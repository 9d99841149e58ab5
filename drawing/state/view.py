"""Where a picture is seen from."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product
from math import ceil, floor, hypot, inf, log2
from operator import truediv
from typing import cast

import bpy
import numpy as np
from bpy.types import Context, Depsgraph, Object, SpaceView3D
from gpu.types import GPUUniformBuf
from mathutils import Matrix, Vector
from numpy.typing import ArrayLike, NDArray

from ...blender_types import required
from ...cubemap import CubemapError
from ...cubemap.arrays import Floats, unit
from ...cubemap.frames import NATIVE
from .. import device

# The viewport's lens is measured against a sensor twice as wide as a camera's 36 mm.
_VIEWPORT_HALF_SENSOR = 36.0
# Steps that fill a square and a line evenly, however many are taken (Roberts 2018).
_R2_STEP = np.array([0.7548776662, 0.5698402910])
GOLDEN_STEP = 0.6180339887


def quasi_random(sample: int) -> Floats:
    return (0.5 + sample * _R2_STEP) % 1


@dataclass(frozen=True, eq=False)
class View:
    """A camera's matrices and a picture's size, for one sample."""

    world_to_view: Floats
    projection: Floats
    size: device.Size
    # In millimetres: the perspective that an orthographic view's sky is shown with.
    sky_lens: float = 50.0
    # Which of the anti-aliasing samples this is. Sample 0 goes through the pixels' centres.
    sample: int = 0
    # Whether samples spread over two pixels, about as Cycles' do, and not evenly over one.
    has_tent_filter: bool = False
    # The farthest sway along X and Y, and the time as an angle.
    wind: tuple[float, float, float] = (0, 0, 0)
    # The view that this one was cropped from.
    whole: "View | None" = None
    # In the world. Meshes may lose the detail that is finer than this.
    cell: float = 0.0
    # What sizes in pixels are multiplied by, as under a render's Resolution %.
    pixel_scale: float = 1.0

    @classmethod
    def of_region(cls, context: Context) -> "View":
        view, region = required(context.region_data), required(context.region)
        lens = cast(SpaceView3D, context.space_data).lens
        matrices = np.array(view.view_matrix), np.array(view.window_matrix)
        return cls(*matrices, (region.width, region.height), lens)

    @classmethod
    def of_scene(
        cls, depsgraph: Depsgraph, wanted: Sequence[int] | None, camera: Object | None = None
    ) -> "View":
        """Returns the view through a camera or the scene's, at the `wanted` size or its own."""
        scene = required(depsgraph.scene)
        camera = camera or scene.camera
        if camera is None or camera.type != "CAMERA":
            where = f": {bpy.data.filepath}" if bpy.data.is_saved else ""
            raise CubemapError(f'The scene "{scene.name}" has no camera{where}')
        camera = camera.evaluated_get(depsgraph)
        render = scene.render
        full = render.resolution_x, render.resolution_y
        width, height = wanted or (max(n * render.resolution_percentage // 100, 1) for n in full)
        size, aspect_x, aspect_y = (width, height), render.pixel_aspect_x, render.pixel_aspect_y
        projection = camera.calc_matrix_camera(
            depsgraph, x=width, y=height, scale_x=aspect_x, scale_y=aspect_y
        )
        matrices = np.array(camera.matrix_world.normalized().inverted()), np.array(projection)
        return cls(*matrices, size, pixel_scale=1 if wanted else render.resolution_percentage / 100)

    @classmethod
    def of_face(
        cls, face: int, position: ArrayLike, size: int, clip: tuple[float, float]
    ) -> "View":
        """Returns what one face of a `Cubemap` shows."""
        forward, right, down = NATIVE.face_axes[face]
        world_to_view = np.eye(4)
        world_to_view[:3, :3] = right, -down, -forward
        world_to_view[:3, 3] = -world_to_view[:3, :3] @ np.asarray(position)
        return cls(world_to_view, right_angled(*clip), (size, size))

    def resized(self, size: device.Size | None) -> "View":
        """Returns the same view at another size, with as much from side to side."""
        width, height = size = size or self.size
        projection = self.projection.copy()
        projection[1] *= width / height * self.size[1] / self.size[0]
        return replace(self, projection=projection, size=size)

    def coarse(self, pixels: float) -> "View":
        """Returns this orthographic view with a `cell` of at most so many pixels."""
        width = 2 * pixels / (self.projection[0, 0] * self.size[0])
        return replace(self, cell=2.0 ** floor(log2(width)))

    def with_margin(self, pixels: int) -> "View":
        """Returns the same picture with so many more pixels on every side."""
        size = self.size[0] + 2 * pixels, self.size[1] + 2 * pixels
        narrowed = np.diag([*np.divide(self.size, size), 1, 1])
        return replace(self, projection=narrowed @ self.projection, size=size)

    def thinned(self, stride: int) -> "View":
        """Returns the picture of its pixels whose column and row are multiples of `stride`."""
        width, height = (-(-side // stride) for side in self.size)
        covered = self.cropped(2 * [(1 - stride) / 2], (stride * width, stride * height))
        return replace(covered, size=(width, height))

    def cropped(self, corner: Sequence[float], size: device.Size) -> "View":
        """Returns the part of this sample's picture that has `size` pixels from `corner` on."""
        crop = np.diag([*np.divide(self.size, size), 1, 1])
        crop[:2, 3] = (np.subtract(self.size, size) - 2 * np.array(corner)) / size
        return replace(self, projection=crop @ self.projection, size=size, whole=self)

    def mirrored(self, plane: Floats) -> "View":
        """Returns the view into a mirror, which shows where `plane` @ (x, y, z, 1) is positive.

        Left and right are swapped too, so that triangles keep their winding.
        """
        swap = np.diag([-1.0, 1, 1, 1])
        reflection = np.eye(4) - 2 * np.outer((*plane[:3], 0), plane)
        world_to_view = swap @ self.world_to_view @ reflection
        projection = swap @ self.projection @ swap
        # The mirror becomes the near plane (Lengyel 2005, "Oblique View Frustum Depth Projection").
        near = plane @ _inverse(world_to_view)
        to_view = _inverse(projection)
        far_corner = to_view @ (*np.sign(near @ to_view)[:2], 1, 1)
        projection[2] = 2 * near / max(float(near @ far_corner), 1e-12) - projection[3]
        return replace(self, world_to_view=world_to_view, projection=projection)

    @property
    def key(self) -> Hashable:
        return self.world_to_view.tobytes(), self.projection.tobytes(), self.size, self.sky_lens

    @property
    def is_perspective(self) -> bool:
        return bool(self.projection[3, 3] == 0)

    @cached_property
    def view_to_world(self) -> Floats:
        return _inverse(self.world_to_view)

    @cached_property
    def world_to_clip(self) -> Floats:
        return self.projection @ self.world_to_view

    def towards_eye(self, points: Floats) -> Floats:
        """Returns a unit vector from each point in the world."""
        eye = self.view_to_world[:, 3 if self.is_perspective else 2]
        return unit(eye[:3] - points * eye[3])

    def may_see(self, boxes: Floats) -> NDArray:
        """Returns, for each box in the world, whether it may be in view, even as it sways."""
        # Two pixels wider, for the shift of a sample.
        margins = 1 + 4 / self.size[0], 1 + 4 / self.size[1], 1.001
        rows, bounds = self.world_to_clip[:3], np.outer(margins, self.world_to_clip[3])
        planes = np.concatenate([bounds + rows, bounds - rows]).T
        extents = (boxes[:, 1] - boxes[:, 0]) / 2 + hypot(*self.wind[:2])
        centres = (boxes[:, 0] + boxes[:, 1]) / 2
        return ~(centres @ planes[:3] + planes[3] + extents @ abs(planes[:3]) < 0).any(axis=1)

    def rect_of(self, box: Floats) -> device.Rect:
        """Returns all that a box in the world can cover as it sways, even off the picture."""
        sway, to_clip = hypot(*self.wind[:2]), Matrix(self.world_to_clip.tolist())
        spans = [(low - sway, high + sway) for low, high in zip(*box.tolist(), strict=True)]
        corners = ((to_clip @ Vector(corner))[:] for corner in product(*spans, [1]))
        xs, ys, _, ws = zip(*corners, strict=True)
        if all(w <= 0 for w in ws):
            return -2, -2, -2, -2
        if not all(1e-6 < w < inf for w in ws):  # It reaches behind the eye, or has no end.
            return device.FULL_SCREEN
        across, upward = (list(map(truediv, clip, ws)) for clip in (xs, ys))
        return min(across), min(upward), max(across), max(upward)

    def widened(self, rect: device.Rect, pixels: int) -> device.Rect:
        """Grows `rect` within the picture, by `pixels` and one more for the shift of a sample."""
        across, upward = 2 * (pixels + 1) / self.size[0], 2 * (pixels + 1) / self.size[1]
        sides = rect[0] - across, rect[1] - upward, rect[2] + across, rect[3] + upward
        left, bottom, right, top = [min(max(side, -1), 1) for side in sides]
        return left, bottom, right, top

    def pixels_of(self, rect: device.Rect) -> tuple[device.Size, device.Size]:
        """Returns the corner and the size of the pixels that `rect` touches, or of one."""
        spans = []
        for low, high, side in zip(rect[:2], rect[2:], self.size, strict=True):
            first = min(floor((low + 1) / 2 * side), side - 1)
            spans.append((first, max(ceil((high + 1) / 2 * side) - first, 1)))
        (left, width), (bottom, height) = spans
        return (left, bottom), (width, height)

    @cached_property
    def block(self) -> GPUUniformBuf:
        width, height = self.size
        shifted = self.world_to_clip
        if self.sample:
            shift = np.eye(4)
            offset = quasi_random(self.sample) - 0.5
            if self.has_tent_filter:
                offset = np.sign(offset) * (1 - np.sqrt(1 - 2 * abs(offset)))
            shift[:2, 3] = offset * 2 / self.size
            shifted = shift @ shifted
        pixel = 2 / (self.projection[1, 1] * height)
        per_depth = pixel * self.is_perspective
        record = device.record(
            "ViewRecord",
            world_to_view=self.world_to_view,
            world_to_clip=shifted,
            clip_to_sky=self.view_to_world @ self._clip_to_ray(),
            eye=self.view_to_world[:, 3 if self.is_perspective else 2],
            size=(width, height, 1 / width, 1 / height),
            pixel=(pixel - per_depth, per_depth, 0, 0),
            sampling=(self.sample, self.sample * GOLDEN_STEP % 1, 0.5 if self.sample else 1, 0),
            wind=(*self.wind, 0),
            world_to_window=(self.whole or self).world_to_clip,
        )
        return device.uniform_block(record)

    def _clip_to_ray(self) -> Floats:
        (focal_x, _, shift_x, _), (_, focal_y, shift_y, _) = self.projection[:2].tolist()
        if not self.is_perspective:
            focal = self.sky_lens / _VIEWPORT_HALF_SENSOR * max(self.size)
            focal_x, focal_y, shift_x, shift_y = focal / self.size[0], focal / self.size[1], 0, 0
        x, y = (1 / focal_x, 0, shift_x / focal_x, 0), (0, 1 / focal_y, shift_y / focal_y, 0)
        return np.array([x, y, (0, 0, -1, 0), (0, 0, 0, 0)])


def right_angled(near: float, far: float) -> Floats:
    """Returns the perspective projection of one face of a cube."""
    projection = np.diag([1, 1, (near + far) / (near - far), 0])
    projection[2, 3], projection[3, 2] = 2 * near * far / (near - far), -1
    return projection


def _inverse(matrix: Floats) -> Floats:
    """Inverts without LAPACK, whose threads take a millisecond to wake on a busy computer."""
    rough = np.array(Matrix(matrix.tolist()).inverted_safe())
    return rough @ (2 * np.eye(4) - matrix @ rough)  # Newton's step restores double precision.
