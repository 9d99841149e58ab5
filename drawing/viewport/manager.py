"""Hooking into Blender: we draw and listen only while some scene has the add-on switched on."""

import traceback
from typing import Any

import bpy

from ...shaders import ShaderError, release_programs
from .. import device, skies
from ..live import LiveScene
from ..view import View
from .features import EVERYTHING, Features, feature_of
from .layers import Layers
from .region import Region

_draw_handlers: list[object] = []
# Blender offers its scene layer only before it draws, and we need it afterwards.
_scene_layer: Any = None
# By the feature that has been switched off for it, until a setting changes.
_failures: dict[str, str] = {}
# By the depsgraph's address, and by the region's.
_scenes: dict[int, LiveScene] = {}
_regions: dict[int, Region] = {}


def failures() -> list[str]:
    return list(_failures.values())


def live_scenes() -> dict[int, LiveScene]:
    """By the address of their depsgraphs."""
    return dict(_scenes)


def follow_settings(is_wanted: bool) -> None:
    _failures.clear()
    if is_wanted and not _draw_handlers:
        _start()
    elif _draw_handlers and not is_wanted:
        stop()
    for live in _scenes.values():
        live.snapshot.invalidate()
    _redraw()


def _start() -> None:
    for callback, stage in ((_before_scene, "PRE_VIEW"), (_after_scene, "POST_VIEW")):
        _draw_handlers.append(bpy.types.SpaceView3D.draw_handler_add(callback, (), "WINDOW", stage))
    for event in _update_events():
        event.append(_on_update)


def stop() -> None:
    while _draw_handlers:
        bpy.types.SpaceView3D.draw_handler_remove(_draw_handlers.pop(), "WINDOW")
    for event in _update_events():
        if _on_update in event:
            event.remove(_on_update)
    for timer in filter(bpy.app.timers.is_registered, (_load_skies, _redraw, _redraw_unfinished)):
        bpy.app.timers.unregister(timer)
    _scenes.clear()
    _regions.clear()
    skies.release()


def _update_events() -> list[Any]:
    return [bpy.app.handlers.depsgraph_update_post, bpy.app.handlers.frame_change_post]


def _on_update(_scene: bpy.types.Scene, depsgraph: bpy.types.Depsgraph) -> None:
    if live := _scenes.get(depsgraph.as_pointer()):
        live.snapshot.note(depsgraph)


def _viewports() -> list[Any]:
    windows = (window for manager in bpy.data.window_managers for window in manager.windows)
    return [area for window in windows for area in window.screen.areas if area.type == "VIEW_3D"]


def _redraw() -> None:
    for area in _viewports():
        area.tag_redraw()


def _redraw_unfinished() -> None:
    for region in (region for area in _viewports() for region in area.regions):
        if (ours := _regions.get(region.as_pointer())) and ours.is_unfinished:
            region.tag_redraw()


def _before_scene() -> None:
    global _scene_layer
    _scene_layer = device.bound()


def _after_scene() -> None:
    global _scene_layer
    scene_layer, _scene_layer = _scene_layer, None
    if (
        not bpy.context.scene.cubemap_studio.enabled  # type: ignore[attr-defined]
        or EVERYTHING in _failures
        or scene_layer is None
    ):
        return
    try:
        with device.state_kept():
            _draw(bpy.context, scene_layer)
    except Exception as error:
        # Once, and then as a line in the panel: not on every redraw.
        feature = feature_of(error.file) if isinstance(error, ShaderError) else EVERYTHING
        _failures[feature] = f"{feature} switched off: {error}"
        is_ours = not isinstance(error, ShaderError)
        print(traceback.format_exc() if is_ours else _failures[feature], flush=True)
        _scenes.clear()
        _regions.clear()
        _soon(_redraw)


def _draw(context: Any, scene_layer: Any) -> None:
    source = skies.Source.of(context.scene)
    stand_in = skies.blank() if skies.problem(source) else None
    if sky := skies.shown(context.scene, source) or stand_in:
        depsgraph, live, region = (
            context.evaluated_depsgraph_get(),
            live_scene_of(context),
            _region_of(context),
        )
        live.sync(depsgraph, sky)
        features = Features.of(context, depsgraph.scene_eval, sky, _failures.keys())
        overlay, view = device.bound(), View.of_region(context)
        layers = Layers(scene_layer, overlay, view, features.is_smooth, features.shows_only_objects)
        region.draw(context.space_data, layers, live, features)
        if region.is_unfinished:
            _soon(_redraw_unfinished)  # A request made while drawing would be forgotten.
    if skies.is_waiting(source):
        _soon(_load_skies)


def _soon(callback: Any) -> None:
    if not bpy.app.timers.is_registered(callback):
        bpy.app.timers.register(callback)


def live_scene_of(context: Any) -> LiveScene:
    address = context.evaluated_depsgraph_get().as_pointer()
    if address not in _scenes:
        # A view layer that no window shows gets no updates, so its copy cannot be kept.
        shown = {window.view_layer.depsgraph for window in context.window_manager.windows}
        for gone in _scenes.keys() - {each.as_pointer() for each in shown if each}:
            del _scenes[gone]
        _scenes[address] = LiveScene()
    return _scenes[address]


def _region_of(context: Any) -> Region:
    address = context.region.as_pointer()
    if address not in _regions:
        for gone in _regions.keys() - {r.as_pointer() for a in _viewports() for r in a.regions}:
            del _regions[gone]
        _regions[address] = Region()
    return _regions[address]


def _load_skies() -> None:
    for window in bpy.context.window_manager.windows:
        if window.scene.cubemap_studio.enabled:  # type: ignore[attr-defined]
            skies.load(window.scene)
    _redraw()


def forget_scenes() -> None:
    """After an undo, which makes every reference into Blender's data void."""
    _scenes.clear()


def release() -> None:
    stop()
    device.release()
    release_programs()
    _redraw()
