"""Finished pictures and cubemaps of the add-on's look, which need no window."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

import bpy
import numpy as np
from numpy.typing import ArrayLike

from ...blender_types import required
from ...cubemap import Cubemap, CubemapError
from ...cubemap.arrays import Floats
from ...cubemap.limits import LARGEST_PICTURE
from ...files.working_space import rec709_to_working_matrix, to_rec709
from ...scene import understood
from ...scene.understood import Problems
from ...settings import settings_of
from .. import PICTURE_SAMPLES, device
from ..accumulation import Accumulation
from ..device import context
from ..device.render_targets import RenderTargets
from ..display import post_effect
from ..environment import skies
from ..frame import Frame, Quality
from ..renderer import SceneRenderer
from ..scene.visible_set import Visibility
from ..state import tone_mapping
from ..state.draw_settings import DrawSettings
from ..state.effects import Effect
from ..state.lighting import StudioLighting
from ..state.view import View

# More samples of an outline would not make it smoother.
_MOST_OUTLINE_SAMPLES = 16


@dataclass(frozen=True)
class Look:
    """How a picture is to be drawn."""

    samples: int = PICTURE_SAMPLES
    # Whether it is tone-mapped as in Solid mode.
    tone_mapped: bool = False
    # Whether a fourth channel holds the alpha that the colours are premultiplied by.
    transparent: bool = False
    studio: StudioLighting | None = None


class Offscreen:
    """Draws pictures of one depsgraph, and keeps the scene and its light from one to the next.

    Its owner has it `record` the depsgraph's updates in between.
    """

    def __init__(self, engine: str | None = None) -> None:
        """Materials and lamps are read as for the render `engine`, or else the scene's."""
        context.start()
        self.renderer = SceneRenderer()
        # What the pictures so far do not show as a render would.
        self.problems: Problems = {}
        self._engine = engine

    def record(self, depsgraph: bpy.types.Depsgraph) -> None:
        self.renderer.snapshot.log.record(depsgraph)

    def picture(
        self, depsgraph: bpy.types.Depsgraph, view: View, look: Look, visibility: Visibility
    ) -> Floats:
        """Draws a picture in linear Rec.709, top row first. `load` must have run."""
        if max(view.size) > LARGEST_PICTURE:
            raise CubemapError(f"A preview can be at most {LARGEST_PICTURE} pixels wide and high")
        sky, scene = (
            required(skies.shown(required(depsgraph.scene))),
            required(depsgraph.scene_eval),
        )
        settings = DrawSettings.of(scene, sky, is_tone_mapped=look.tone_mapped, studio=look.studio)
        with self._synced(depsgraph, sky):
            for frame in self._frames(settings, [view], visibility):
                picture = Accumulation(self.renderer.pipeline, frame, is_cut_out=look.transparent)
                pixels = resolve(picture, look.samples, Effect.of(settings_of(scene)))
        colors, alpha = to_rec709(pixels[..., :3]), pixels[..., 3:].clip(0, 1)
        if not look.transparent:
            return colors
        # An effect may have painted what is clear.
        return np.dstack(
            [colors.clip(0) * (alpha > 0 if settings_of(scene).effect != "NONE" else 1), alpha]
        )

    def cubemap(
        self,
        depsgraph: bpy.types.Depsgraph,
        sky: skies.LoadedSky | skies.PlacedSky,
        views: list[View],
        visibility: Visibility,
        samples: int | None,
    ) -> Cubemap:
        """Draws six faces: with one sample, or as many as a picture if those gather light."""
        settings, faces = DrawSettings.of_cubemaps(required(depsgraph.scene_eval), sky), []
        with self._synced(depsgraph, sky):
            for frame in self._frames(settings, views, visibility):
                picture = Accumulation(self.renderer.pipeline, frame, with_outlines=False)
                wanted = samples or (PICTURE_SAMPLES if picture.gains_at_rest else 1)
                faces.append(to_rec709(resolve(picture, wanted)[..., :3]))
        return Cubemap(np.array(faces, np.float32))

    @contextmanager
    def _synced(
        self, depsgraph: bpy.types.Depsgraph, sky: skies.LoadedSky | skies.PlacedSky
    ) -> Iterator[None]:
        self.renderer.compiling.renew()
        with device.state_kept(), context.reliable_filtering():
            self.renderer.sync(depsgraph, sky, engine=self._engine)
            yield
        self.problems |= understood.of_scene(
            required(depsgraph.scene), required(depsgraph.view_layer)
        )

    def _frames(
        self, settings: DrawSettings, views: list[View], visibility: Visibility
    ) -> Iterator[Frame]:
        """Gives a frame for each view, with all that they share ready."""
        renderer, targets = self.renderer, RenderTargets(views[0].size)
        frames = [renderer.frame(settings, v, targets, visibility, Quality.DRAFT) for v in views]
        renderer.focus(frames[0], views)
        renderer.prepare(frames[0], device.Budget(renderer.compiling))
        yield from frames
        self.problems |= renderer.problems(frames[0])


def load(scene: bpy.types.Scene) -> None:
    """Opens what a picture of a scene needs: its sky, its probes' bakes and its view transform."""
    for source in filter(None, map(skies.SkySource.of_bake, scene.objects)):
        skies.baked(source)
    skies.require(scene)
    tone_mapping.load_table(scene)


def resolve(picture: Accumulation, samples: int, effect: Effect | None = None) -> Floats:
    """Draws a picture's samples and reads it back, top row first.

    The channels are RGB in the working colour space, and the coverage by objects.
    """
    budget = device.Budget(picture.frame.compiling)
    while picture.samples < samples + (picture.gains_at_rest and samples > 1):
        picture.add_sample(budget)
    if effect:
        with post_effect.applied(effect, picture.show(), picture.frame.targets) as result:
            pixels = device.read_texture(result)
    else:
        pixels = device.read_texture(picture.show())
    while picture.has_outlines and picture.outlines.samples < min(samples, _MOST_OUTLINE_SAMPLES):
        picture.add_outline_sample()
    if picture.outlines.texture:
        outlines = device.read_texture(picture.outlines.texture)
        pixels = pixels * (1 - outlines[..., 3:]) + outlines
    picture.give_back()
    return pixels[::-1]


def faces_from(position: ArrayLike, size: int, clip: tuple[float, float]) -> list[View]:
    return [View.of_face(face, position, size, clip) for face in range(6)]


def rendered_frame(
    offscreen: Offscreen, depsgraph: bpy.types.Depsgraph, camera: bpy.types.Object | None
) -> Floats:
    """Draws a frame as a render engine delivers it: RGBA in the working space, bottom row first."""
    scene = required(depsgraph.scene)
    load(scene)
    view, is_clear = View.of_scene(depsgraph, None, camera), scene.render.film_transparent
    visibility = Visibility(is_for_render=True)
    pixels = offscreen.picture(depsgraph, view, Look(transparent=is_clear), visibility)[::-1]
    offscreen.problems |= understood.of_camera(scene, required(camera or scene.camera))
    if scene.render.use_border:
        (left, right), (bottom, top) = (
            (int(low * side), int(high * side))
            for low, high, side in (
                (scene.render.border_min_x, scene.render.border_max_x, view.size[0]),
                (scene.render.border_min_y, scene.render.border_max_y, view.size[1]),
            )
        )
        pixels = pixels[bottom:top, left:right]
    alpha = pixels[..., 3] if is_clear else np.ones(pixels.shape[:2])
    return np.dstack([pixels[..., :3] @ rec709_to_working_matrix().T, alpha]).astype(np.float32)
