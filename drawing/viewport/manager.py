"""Hooking into Blender: we draw and listen only while some scene has the add-on switched on."""

import traceback
from collections import defaultdict
from collections.abc import Hashable
from typing import cast
from weakref import WeakKeyDictionary, ref

import bpy
from gpu.types import GPUFrameBuffer

from ...blender_types import EDITS, required, start_timer, stop_timer
from ...scene import understood
from ...scene.engine_choice import is_engine_of, is_shown_by_us, renders_viewport
from ...scene.sky import world
from ...scene.sky.choice import SkySource
from ...scene.understood import Problems
from ...settings import is_shown_in, settings_of
from ...settings.effects import INSPECTIONS
from .. import device
from ..environment import skies
from ..frame import Frame, Quality
from ..materials.albedo import albedo_texture
from ..materials.image_textures import texture_of_files
from ..materials.material import Material
from ..programs import Feature, ShaderError, evict_programs, refused_graphs, release_programs
from ..renderer import SceneRenderer
from ..scene.changes import Change, all_windows
from ..state import tone_mapping
from ..state.view import View
from .compositor import Compositor
from .features import Features
from .region import RegionRenderer

# Blender does not say when a viewport closes or a drag ends, so we look.
_TIDYING_SECONDS, _WAITING_SECONDS = 1.0, 0.03


class ViewportManager:
    """Owns all that the add-on keeps for Blender's viewports."""

    def __init__(self) -> None:
        # The message for each feature that has been switched off, until a setting changes.
        self.failures: dict[Feature, str] = {}
        # By the address of the depsgraph, and by that of the region.
        self.renderers: dict[int, SceneRenderer] = {}
        self.regions: dict[int, RegionRenderer] = defaultdict(RegionRenderer)
        self._draw_handlers: list[object] = []
        self._problems: WeakKeyDictionary[SceneRenderer, Problems] = WeakKeyDictionary()
        self._checked_state: Hashable = None
        self._last_source: SkySource | None = None
        # Blender offers its scene layer only before it draws, and we need it afterwards.
        self._scene_layer: GPUFrameBuffer | None = None
        # Timers, since Blender forgets what is asked while it draws. One that returns a number
        # runs again after so many seconds.
        self._sky_loading = self._load_skies
        self._redrawing = _redraw
        self._refining = self._redraw_unfinished
        self._tidying = self._free_unused

    def follow_settings(self, is_wanted: bool, changed: bpy.types.ID | None) -> None:
        """Starts or stops drawing, and notes the datablock whose setting has `changed`."""
        self.failures.clear()
        if is_wanted and not self._draw_handlers:
            self._start()
        elif self._draw_handlers and not is_wanted:
            self.stop()
        for renderer in self.renderers.values():
            renderer.snapshot.log.record_block(changed)
        _redraw()

    def _start(self) -> None:
        add = bpy.types.SpaceView3D.draw_handler_add
        self._draw_handlers = [
            add(self._before_scene, (), "WINDOW", "PRE_VIEW"),
            add(self._after_scene, (), "WINDOW", "POST_VIEW"),
        ]
        for event in EDITS:
            event.append(self._on_update)

    def stop(self) -> None:
        while self._draw_handlers:
            bpy.types.SpaceView3D.draw_handler_remove(self._draw_handlers.pop(), "WINDOW")
        for event in EDITS:
            if self._on_update in event:
                event.remove(self._on_update)
        for timer in (self._sky_loading, self._redrawing, self._refining, self._tidying):
            stop_timer(timer)
        self.renderers.clear()
        self.regions.clear()
        skies.release()
        tone_mapping.release()

    def forget_references(self) -> None:
        """To be called after an undo, which makes every reference into Blender's data void."""
        for renderer in self.renderers.values():
            renderer.snapshot.forget_references()

    def release(self) -> None:
        self.stop()
        device.release()
        albedo_texture.cache_clear()
        texture_of_files.cache_clear()
        release_programs()
        _redraw()

    def renderer_of(self, context: bpy.types.Context) -> SceneRenderer:
        address = context.evaluated_depsgraph_get().as_pointer()
        if address not in self.renderers:
            # A view layer that no window shows gets no updates, so its snapshot cannot be kept.
            shown = {window.view_layer.depsgraph for window in all_windows()}
            addresses = {depsgraph.as_pointer() for depsgraph in shown if depsgraph}
            for gone in self.renderers.keys() - addresses:
                del self.renderers[gone]
            self.renderers[address] = SceneRenderer()
        return self.renderers[address]

    def materials_of(self, context: bpy.types.Context) -> list[Material]:
        """Returns the materials as they were last drawn."""
        renderer = self._known_renderer(context)
        return list(renderer.snapshot.materials) if renderer else []

    def problems_of(self, context: bpy.types.Context) -> Problems:
        """Returns what the last picture of this view layer does not show as a render would."""
        renderer = self._known_renderer(context)
        return self._problems.get(renderer, {}) if renderer else {}

    def _known_renderer(self, context: bpy.types.Context) -> SceneRenderer | None:
        depsgraph = required(context.view_layer).depsgraph
        return self.renderers.get(depsgraph.as_pointer()) if depsgraph else None

    def _free_unused(self) -> float | None:
        """Gives back the video memory of closed viewports, and of a sky that none shows."""
        for gone in self.regions.keys() - {region.as_pointer() for region in _regions()}:
            del self.regions[gone]
        if not any(region.uses_sky for region in self.regions.values()):
            skies.free_textures()
        if self.regions:
            return _TIDYING_SECONDS
        self.renderers.clear()
        return None

    def _on_update(self, _scene: bpy.types.Scene, depsgraph: bpy.types.Depsgraph) -> None:
        world.follow(depsgraph)
        if renderer := self.renderers.get(depsgraph.as_pointer()):
            renderer.snapshot.log.record(depsgraph)

    def _redraw_unfinished(self) -> float | None:
        is_waiting = False
        for region in _regions():
            if (ours := self.regions.get(region.as_pointer())) and ours.is_unfinished:
                if ours.motion.has_settled:
                    region.tag_redraw()
                else:
                    is_waiting = True
        return _WAITING_SECONDS if is_waiting else None

    def _load_skies(self) -> float | None:
        """Opening a World renders or reads back, so it waits for the end of a drag or of play."""
        scenes = [window.scene for window in all_windows() if is_shown_by_us(window.scene)]
        has_world = any(SkySource.of(scene).world and skies.shown(scene) for scene in scenes)
        is_moving = not all(region.motion.has_settled for region in self.regions.values())
        if has_world and (is_moving or bpy.app.is_job_running("RENDER")):
            return _WAITING_SECONDS
        for scene in scenes:
            skies.load(scene)
            tone_mapping.load_table(scene)
        _redraw()
        return None

    def _before_scene(self) -> None:
        self._scene_layer = device.bound()

    def _after_scene(self) -> None:
        scene_layer, self._scene_layer = self._scene_layer, None
        if renders_viewport(bpy.context):
            return
        if not is_shown_in(bpy.context):
            self.regions.pop(required(bpy.context.region).as_pointer(), None)
        elif scene_layer:
            self._draw_or_switch_off(bpy.context, scene_layer)

    def draw_rendered_mode(self, context: bpy.types.Context) -> None:
        """Draws for our render engine, whether or not the scene has the add-on switched on."""
        if not self._draw_handlers:
            self._start()
        self._draw_or_switch_off(context, device.bound())

    def _draw_or_switch_off(self, context: bpy.types.Context, scene_layer: GPUFrameBuffer) -> None:
        if Feature.DRAWING in self.failures:
            return
        try:
            with device.state_kept():
                self.draw(context, scene_layer)
        except ShaderError as error:
            print(self._switch_off(error.feature, error), flush=True)
        except Exception as error:
            self._switch_off(Feature.DRAWING, error)
            print(traceback.format_exc(), flush=True)

    def _note_problems(self, renderer: SceneRenderer, frame: Frame) -> None:
        """Looks for problems at rest, and has the sidebar drawn again if they are others now."""
        snapshot, context = renderer.snapshot, bpy.context
        counts = renderer.revision, snapshot.readings, snapshot.listings, len(refused_graphs)
        state = ref(renderer), counts
        if frame.quality is not Quality.MOVING and state != self._checked_state:
            self._checked_state, problems = state, renderer.problems(frame)
            problems |= understood.of_scene(required(context.scene), required(context.view_layer))
            if problems != self._problems.get(renderer, {}):
                start_timer(self._redrawing)
            self._problems[renderer] = problems

    def _switch_off(self, feature: Feature, error: Exception) -> str:
        """Turns a failure into a line in the panel, so that it does not recur on every redraw."""
        # A shader may serve a second feature, which goes on asking for it.
        while feature in self.failures and feature is not Feature.DRAWING:
            feature = Feature.DRAWING if feature is Feature.MATERIALS else Feature.MATERIALS
        self.failures[feature] = f"{feature.value} switched off: {error}"
        self.renderers.clear()
        self.regions.clear()
        start_timer(self._redrawing)
        return self.failures[feature]

    def draw(self, context: bpy.types.Context, scene_layer: GPUFrameBuffer) -> None:
        scene, space = required(context.scene), cast(bpy.types.SpaceView3D, context.space_data)
        source = SkySource.of(scene)
        stand_in = skies.blank() if skies.problem(source) else None
        if sky := skies.shown_now(scene, source) or stand_in:
            depsgraph = context.evaluated_depsgraph_get()
            renderer = self.renderer_of(context)
            region = self.regions[required(context.region).as_pointer()]
            evaluated = required(depsgraph.scene_eval)
            changes = renderer.sync(depsgraph, sky, _shades_all(evaluated))
            if changes.kinds & Change.ITEMS:
                used = (own for each in self.renderers.values() for own in each.snapshot.materials)
                evict_programs({graph for material in used for graph in material.sources})
            features = Features.of(context, space, evaluated, sky, self.failures.keys())
            compositor = Compositor(scene_layer, device.bound(), View.of_region(context), features)
            region.draw(space, compositor, renderer)
            self._note_problems(renderer, required(region.picture).frame)
            start_timer(self._tidying, _TIDYING_SECONDS)
            if region.is_unfinished:
                start_timer(self._refining)
            if source.world and source != self._last_source:
                region.motion.restart_delay()
            self._last_source = source
        if skies.is_waiting(source) or tone_mapping.awaits_table(scene):
            start_timer(self._sky_loading)


def _shades_all(scene: bpy.types.Scene) -> bool:
    """Whether its settings need more of every mesh than its positions."""
    settings = settings_of(scene)
    has_more = settings.effect in INSPECTIONS or settings.replace_world or settings.sky_ground
    return settings.lighting != "SOLID" or has_more or is_engine_of(scene)


def _viewports() -> list[bpy.types.Area]:
    areas = (area for window in all_windows() for area in window.screen.areas)
    return [area for area in areas if area.type == "VIEW_3D"]


def _regions() -> list[bpy.types.Region]:
    return [region for area in _viewports() for region in area.regions]


def _redraw() -> None:
    for area in _viewports():
        area.tag_redraw()


manager = ViewportManager()
