"""The add-on as a render engine: for F12, for Rendered mode, and to get a render's depsgraph."""

from collections.abc import Callable
from functools import partial

import bpy

from ..blender_types import required
from ..cubemap import CubemapError
from ..scene.engine_choice import ENGINE

# Its materials, lamps and cameras have the panels that they have in EEVEE.
_EEVEE = frozenset(["BLENDER_EEVEE", "BLENDER_EEVEE_NEXT"])
_WAITING_SECONDS = 0.02


class CUBEMAP_STUDIO_RE_engine(bpy.types.RenderEngine):
    bl_idname = ENGINE
    bl_label = "Cubemap Studio"
    bl_use_shading_nodes_custom = False
    bl_use_eevee_viewport = True
    bl_use_postprocess = True
    # The main thread draws, in its own context. With one of ours Blender would keep no depsgraph.
    bl_use_gpu_context = False

    def render(self, depsgraph: bpy.types.Depsgraph) -> None:  # type: ignore[override]
        from ..scene.rendered import takers

        if take := takers.get(required(depsgraph.scene).session_uid):
            take(depsgraph)
            return
        try:
            _on_main_thread(partial(self._draw, depsgraph), self.test_break)
        except CubemapError as error:
            self.error_set(str(error))
            self.report({"ERROR"}, str(error))

    def update_render_passes(  # type: ignore[override]
        self, scene: bpy.types.Scene, layer: bpy.types.ViewLayer
    ) -> None:
        from .offscreen.frames import DATA_PASSES

        self.register_pass(scene, layer, "Combined", 4, "RGBA", "COLOR")
        for switch, (name, channels) in DATA_PASSES.items():
            if getattr(layer, switch):
                kind = "VECTOR" if channels == "XYZ" else "VALUE"
                self.register_pass(scene, layer, name, len(channels), channels, kind)  # type: ignore[arg-type]

    def view_update(self, _context: bpy.types.Context, _depsgraph: object) -> None:
        """Does nothing: the viewport manager hears of every update by itself."""

    def view_draw(self, context: bpy.types.Context, _depsgraph: object) -> None:
        from .viewport.manager import manager

        manager.draw_rendered_mode(context)

    def _draw(self, depsgraph: bpy.types.Depsgraph) -> None:
        from ..scene.understood import warnings_of
        from .device import context
        from .offscreen.frames import rendered_passes
        from .offscreen.render import Offscreen

        context.start()
        # Blender keeps the depsgraph from frame to frame only with Persistent Data.
        scene, layer = required(depsgraph.scene), required(depsgraph.view_layer)
        layer_count = sum(own.use for own in scene.view_layers)
        is_kept = scene.render.use_persistent_data and layer_count == 1
        offscreen: Offscreen = (is_kept and getattr(self, "offscreen", None)) or Offscreen()
        self.offscreen = offscreen if is_kept else None
        offscreen.record(depsgraph)
        passes = rendered_passes(offscreen, depsgraph, self.camera_override)
        height, width = passes["Combined"].shape[:2]
        result = self.begin_result(0, 0, width, height, layer=layer.name)
        for name, pixels in passes.items():
            result.layers[0].passes[name].rect.foreach_set(pixels.ravel())  # type: ignore[attr-defined]
        self.end_result(result)
        for warning in warnings_of(offscreen.problems):
            self.report({"WARNING"}, warning)


def _on_main_thread(work: Callable[[], object], is_stopped: Callable[[], bool]) -> None:
    """Runs work where our shaders and textures are at home, while a render's thread waits."""
    if not bpy.app.is_job_running("RENDER"):
        work()
        return
    from concurrent.futures import Future, wait

    def run() -> None:
        if outcome.set_running_or_notify_cancel():
            try:
                outcome.set_result(work())
            except Exception as error:
                outcome.set_exception(error)

    outcome = Future[object]()
    bpy.app.timers.register(run, persistent=True)
    while not wait([outcome], _WAITING_SECONDS).done:
        if is_stopped() and outcome.cancel():  # To open a file, the main thread waits for us.
            return
    outcome.result()


def _shared_panels() -> list[set[str]]:
    """Returns the engines of each of Blender's panels that applies to ours too."""
    return [
        engines
        for panel in bpy.types.Panel.__subclasses__()
        if isinstance(engines := getattr(panel, "COMPAT_ENGINES", None), set)
        and not _EEVEE.isdisjoint(engines)
        and ("BLENDER_WORKBENCH" in engines or not panel.__name__.startswith(("RENDER", "VIEW")))
    ]


def register() -> None:
    bpy.utils.register_class(CUBEMAP_STUDIO_RE_engine)
    for engines in _shared_panels():
        engines.add(ENGINE)


def unregister() -> None:
    for engines in _shared_panels():
        engines.discard(ENGINE)
    bpy.utils.unregister_class(CUBEMAP_STUDIO_RE_engine)
