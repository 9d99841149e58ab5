"""Finished pictures and cubemaps of the add-on's look, which need no window."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace

import bpy
import numpy as np

from ...blender_types import required
from ...cubemap import CubemapError
from ...cubemap.arrays import Floats
from ...cubemap.limits import LARGEST_PICTURE
from ...files.working_space import to_rec709
from ...scene import understood
from ...scene.sky.choice import SkySource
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
from ..state.effects import Effect, Inspection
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
        scene = required(depsgraph.scene_eval)
        sky = required(skies.shown(scene))
        settings = DrawSettings.of(
            scene,
            sky,
            look.studio,
            is_tone_mapped=look.tone_mapped,
            pixel_scale=view.pixel_scale,
            depsgraph=depsgraph,
        )
        settings = replace(settings, is_cut_out=look.transparent)
        effect = Effect.of(settings_of(scene), view.pixel_scale)
        with self._synced(depsgraph, sky):
            for frame in self._frames(settings, [view], visibility):
                pixels = resolve(Accumulation(self.renderer.pipeline, frame), look.samples, effect)
        colors, alpha = to_rec709(pixels[..., :3]), pixels[..., 3:].clip(0, 1)
        if not look.transparent:
            return colors
        # An effect may have painted what is clear.
        return np.dstack([colors.clip(0) * (alpha > 0 if effect else 1), alpha])

    def geometry(
        self, depsgraph: bpy.types.Depsgraph, view: View, visibility: Visibility
    ) -> tuple[Floats, Floats]:
        """Returns each pixel's normal in the world, and its depth, which for the sky is endless."""
        scene = required(depsgraph.scene_eval)
        sky = required(skies.shown(scene))
        inspection = Inspection("NORMAL", (1, 2, 24), 0)
        settings = replace(DrawSettings.of(scene, sky), inspection=inspection)
        with self._synced(depsgraph, sky):
            targets = RenderTargets(view.size)
            frame = self.renderer.frame(settings, view, targets, visibility, Quality.DRAFT)
            device.finish(self.renderer.pipeline.draw(frame))
            normals, depths = map(device.read_texture, (targets.radiance, targets.opaque_depth))
        return normals[::-1, :, :3], np.where(normals[..., 3] > 0, depths[..., 0], np.inf)[::-1]

    def faces(
        self,
        depsgraph: bpy.types.Depsgraph,
        sky: skies.LoadedSky | skies.PlacedSky,
        views: list[View],
        visibility: Visibility,
        samples: int | None,
        is_transparent: bool = False,
    ) -> Floats:
        """Draws six faces: with one sample, or as many as a picture if those gather light.

        Transparent ones have a fourth channel, with the alpha that they are premultiplied by.
        """
        settings = replace(DrawSettings.of_cubemaps(depsgraph, sky), is_cut_out=is_transparent)
        faces = []
        with self._synced(depsgraph, sky):
            for frame in self._frames(settings, views, visibility):
                picture = Accumulation(self.renderer.pipeline, frame, with_outlines=False)
                wanted = samples or (PICTURE_SAMPLES if picture.gains_at_rest else 1)
                pixels = resolve(picture, wanted)
                alpha = pixels[..., 3 : 3 + is_transparent].clip(0, 1)
                faces.append(np.dstack([to_rec709(pixels[..., :3]), alpha]))
        return np.array(faces, np.float32)

    @contextmanager
    def _synced(
        self, depsgraph: bpy.types.Depsgraph, sky: skies.LoadedSky | skies.PlacedSky
    ) -> Iterator[None]:
        self.renderer.compiling.renew()
        with device.state_kept(), context.reliable_filtering():
            self.renderer.sync(depsgraph, sky, engine=self._engine)
            yield
        scene, layer = required(depsgraph.scene), required(depsgraph.view_layer)
        self.problems |= understood.of_scene(scene, layer)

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
    for source in filter(None, map(SkySource.of_bake, scene.objects)):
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
