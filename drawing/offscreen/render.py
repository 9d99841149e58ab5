"""Finished pictures and cubemaps of the add-on's look, which need no window."""

from dataclasses import replace

import bpy
import numpy as np
from numpy.typing import ArrayLike

from ...blender_types import required
from ...cubemap import Cubemap, CubemapError
from ...cubemap.arrays import Floats
from ...cubemap.limits import LARGEST_PICTURE
from ...files.working_space import to_rec709
from ...settings import settings_of
from ...shaders import CompileBudget
from .. import PICTURE_SAMPLES, device
from ..accumulation import Accumulation
from ..device import context
from ..device.render_targets import RenderTargets
from ..environment import skies
from ..renderer import SceneRenderer
from ..scene import ray_scene
from ..scene.visible_set import Problems
from ..state.draw_settings import DrawSettings
from ..state.effects import Effect
from ..state.frame_context import FrameContext
from ..state.lighting import StudioLighting
from ..state.view import View


def render_picture(
    depsgraph: bpy.types.Depsgraph,
    view: View,
    tone_mapped: bool = False,
    samples: int = PICTURE_SAMPLES,
    transparent: bool = False,
    studio: StudioLighting | None = None,
    hidden: frozenset[int] = frozenset(),
    problems: Problems | None = None,
    is_for_render: bool = False,
) -> Floats:
    """Draws a picture in linear Rec.709, top row first.

    `tone_mapped` tames a bright sky as Solid mode does.
    If `transparent`, a fourth channel holds the alpha that the colours are premultiplied by.
    `problems` gains those of the materials in the picture.
    """
    if max(view.size) > LARGEST_PICTURE:
        raise CubemapError(f"A preview can be at most {LARGEST_PICTURE} pixels wide and high")
    sky = skies.require(required(depsgraph.scene))
    renderer = _prepared(depsgraph, sky)
    scene = required(depsgraph.scene_eval)
    settings = DrawSettings.of(scene, sky, is_tone_mapped=tone_mapped, studio=studio)
    settings, effect = replace(settings, is_for_render=is_for_render), Effect.of(settings_of(scene))
    with device.state_kept(), context.reliable_filtering():
        frame = renderer.frame_context(settings, view, RenderTargets(view.size), hidden)
        pixels = Accumulation(frame, with_outlines=True).resolve(samples, effect)
        if problems is not None:
            problems |= problems_of(frame)
        if not transparent:
            return to_rec709(pixels[..., :3])
        # The sky has to be there for glass to show, so its share is taken out afterwards.
        empty = renderer.frame_context(
            settings, view, frame.targets, frozenset(renderer.snapshot.objects)
        )
        behind, alpha = Accumulation(empty).resolve(1, effect), pixels[..., 3:].clip(0, 1)
    return np.dstack([to_rec709((pixels - behind * (1 - alpha))[..., :3]).clip(0), alpha])


def render_cubemap(
    depsgraph: bpy.types.Depsgraph,
    position: ArrayLike,
    size: int,
    clip: tuple[float, float],
    hidden: frozenset[int] = frozenset(),
    samples: int | None = None,
    kept: SceneRenderer | None = None,
    other_sky: skies.PlacedSky | None = None,
) -> tuple[Cubemap, Problems]:
    """Draws six faces. A renderer that a viewport has `kept` saves reading the scene again.

    Unless `samples` are given it takes one, or as many as a picture if there is light to gather.
    """
    sky = other_sky or skies.require(required(depsgraph.scene))
    renderer = _prepared(depsgraph, sky, None if other_sky else kept)
    settings = DrawSettings.of_cubemaps(required(depsgraph.scene_eval), sky)
    settings = replace(settings, is_for_render=True)
    targets, faces = RenderTargets((size, size)), np.empty((6, size, size, 3), np.float32)
    with device.state_kept(), context.reliable_filtering():
        for face in range(6):
            frame = renderer.frame_context(
                settings, View.of_face(face, position, size, clip), targets, hidden
            )
            accumulation = Accumulation(frame)
            wanted = samples or (PICTURE_SAMPLES if accumulation.refinement else 1)
            faces[face] = to_rec709(accumulation.resolve(wanted)[..., :3])
    return Cubemap(faces), problems_of(frame)


def problems_of(frame: FrameContext) -> Problems:
    problems = frame.visible.problems
    if frame.settings.lighting == "SCENE":
        problems |= frame.visible.lamp_problems
    if frame.settings.reflects_scene and len(frame.visible.traced_items):
        for name in ray_scene.names_left_out(frame.visible):
            problems[f'Object "{name}"'] = (ray_scene.LEFT_OUT,)
    return problems


def warnings_of(problems: Problems) -> list[str]:
    return [f"{subject}: {problem}" for subject, own in problems.items() for problem in own]


def hidden_from_renders(scene: bpy.types.Scene) -> frozenset[int]:
    """The uids of the objects that a render leaves out."""
    return frozenset(obj.session_uid for obj in set(scene.objects) - _rendered(scene.collection))


def _rendered(collection: bpy.types.Collection) -> set[bpy.types.Object]:
    own = {obj for obj in collection.objects if not obj.hide_render}
    return own.union(*(_rendered(child) for child in collection.children if not child.hide_render))


def _prepared(
    depsgraph: bpy.types.Depsgraph,
    sky: skies.LoadedSky | skies.PlacedSky,
    kept: SceneRenderer | None = None,
) -> SceneRenderer:
    scene = required(depsgraph.scene)
    context.start()
    renderer = kept or SceneRenderer()
    renderer.compile_budget = CompileBudget()
    with device.state_kept(), context.reliable_filtering():
        renderer.sync(depsgraph, sky)
        if skies.is_waiting(skies.SkySource.of(scene)):  # for the bakes that probes show
            skies.load(scene)
            renderer.sync(depsgraph, sky)
        renderer.draw_probes()
    return renderer
