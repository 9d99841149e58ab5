"""The Probes panel: every probe, with the state of its bake."""

import time
from contextlib import suppress

import bpy
from bpy.types import Context

from ..blender_types import Icon, required
from ..cubemap import CubemapError
from ..settings import settings_of
from ..settings.common import draw_size
from ..settings.object import is_placed_probe
from .sidebar import SidebarPanel

_ICONS: dict[str, Icon] = {
    "Not baked": "RADIOBUT_OFF",
    "Out of date": "ERROR",
    "Current": "CHECKMARK",
}
# Comparing reads the whole scene, so it waits this long, and takes at most a tenth of the time.
_LEAST_WAIT, _WAIT_PER_SECOND = 0.5, 10


class _States:
    """They are worked out in a timer after the panel was drawn, since drawing may not do that."""

    def __init__(self) -> None:
        self.by_name: dict[str, str] = {}
        self._wait = _LEAST_WAIT
        # Blender tells timers apart by identity, and each look-up makes a new bound method.
        self._timer = self._compare

    def ask(self) -> None:
        if not bpy.app.timers.is_registered(self._timer):
            bpy.app.timers.register(self._timer, first_interval=self._wait)

    def stop(self) -> None:
        if bpy.app.timers.is_registered(self._timer):
            bpy.app.timers.unregister(self._timer)

    def _compare(self) -> None:
        from ..bake.from_settings import states_of_probes

        if bpy.app.is_job_running("RENDER"):
            return
        start, found = time.monotonic(), {}
        with suppress(CubemapError):  # There is no folder yet.
            states = states_of_probes(settings_of(bpy.context).bake, bpy.context)
            found = {name: state.value for name, state in states.items()}
        self._wait = max(_LEAST_WAIT, _WAIT_PER_SECOND * (time.monotonic() - start))
        if found != self.by_name:
            self.by_name = found
            windows = required(bpy.context.window_manager).windows
            for area in (area for window in windows for area in window.screen.areas):
                for region in (each for each in area.regions if each.type == "UI"):
                    region.tag_redraw()


states = _States()


class CUBEMAP_STUDIO_PT_probes(SidebarPanel):
    bl_label = "Probes"
    bl_options = {"DEFAULT_CLOSED"}

    def draw(self, context: Context) -> None:
        layout = required(self.layout)
        row = layout.row(align=True)
        row.operator("cubemap_studio.add_probe", text="Add Probe")
        row.operator("cubemap_studio.fit_probe")
        objects = required(context.view_layer).objects
        probes = [o for o in objects if is_placed_probe(o) or settings_of(o).environment == "SCENE"]
        if not probes:
            return
        states.ask()
        for probe in sorted(probes, key=lambda each: each.name):
            own, box = settings_of(probe), layout.box().column(align=True)
            state = states.by_name.get(probe.name_full, "Not baked")
            row = box.row()
            row.label(text=probe.name, translate=False)
            row.label(text=state, icon=_ICONS[state])
            row = box.row(align=True)
            draw_size(row, own, "bake_size", "Automatic Bake Size")
            row.prop(own, "bake_lock", text="", icon="LOCKED" if own.bake_lock else "UNLOCKED")
        layout.operator("cubemap_studio.bake", text="Bake Changed").changed = True
