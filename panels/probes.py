"""The Probes panel: every probe, with the state of its bake."""

import time
from collections.abc import Hashable
from contextlib import suppress

import bpy
from bpy.types import Context

from ..blender_types import EDITS, Icon, required, start_timer, stop_timer
from ..cubemap import CubemapError
from ..files.paths import real_path
from ..settings import settings_of
from ..settings.common import draw_size
from ..settings.object import is_placed_probe
from .sidebar import FoldedPanel

_ICONS: dict[str, Icon] = {
    "Not baked": "RADIOBUT_OFF",
    "Out of date": "ERROR",
    "Current": "CHECKMARK",
    "Edited since": "QUESTION",
}
_EDITING = ("TRANSFORM_OT", "SCULPT_OT", "PAINT_OT", "MESH_OT", "VIEW3D_OT", "CUBEMAP_STUDIO_OT")
# In seconds: how long edits must rest before they are compared, and how long comparing may take
# before it is left to Bake Changed, so as not to hold the interface up.
_REST, _LONGEST_COMPARISON = 0.7, 0.3
_UNCHECKED = "Edited since"


class _States:
    """They are worked out in a timer after the panel was drawn, and only after an edit."""

    def __init__(self) -> None:
        self.by_name: dict[str, str] = {}
        self._edited_at: float | None = 0.0
        self._compared: Hashable = None
        self._seconds = 0.0
        # Blender tells callbacks apart by identity, and each look-up makes a new bound method.
        self._timer, self._listener = self._compare, self._note_edit

    def ask(self, context: Context) -> None:
        if self._listener not in EDITS[0]:  # Opening a file removes it.
            self._seconds, self._compared = 0.0, None
            for event in EDITS:
                event.append(self._listener)
        if self._edited_at is not None or self._compared != _subject_of(context):
            start_timer(self._timer, _REST)

    def stop(self) -> None:
        stop_timer(self._timer)
        for event in EDITS:
            if self._listener in event:
                event.remove(self._listener)

    def take(self, found: dict[str, str]) -> None:
        """Shows states that hold for the scene as it is now."""
        bpy.context.evaluated_depsgraph_get()  # Reading the scene has left updates of its own.
        self._edited_at, self._compared = None, _subject_of(bpy.context)
        if found != self.by_name:
            self.by_name = found
            for area in _areas():
                for region in (region for region in area.regions if region.type == "UI"):
                    region.tag_redraw()

    def _note_edit(self, *_: object) -> None:
        self._edited_at = time.monotonic()

    def _compare(self) -> float | None:
        from ..bake.from_settings import states_of_probes
        from ..drawing.scene.changes import is_operator_running

        start, context = time.monotonic(), bpy.context
        is_busy = bpy.app.is_job_running("RENDER") or is_operator_running(_EDITING)
        if is_busy or start - (self._edited_at or 0) < _REST:
            return _REST
        # Reading the scene would start a rendered viewport's picture anew.
        shadings = (getattr(area.spaces.active, "shading", None) for area in _areas())
        is_rendered = any(own and own.type == "RENDERED" for own in shadings)
        is_costly = self._seconds > _LONGEST_COMPARISON or is_rendered
        if is_costly and self._compared == _subject_of(context):
            current = (name for name, state in self.by_name.items() if state == "Current")
            self.take(self.by_name | dict.fromkeys(current, _UNCHECKED))
            return None
        found = {}
        with suppress(CubemapError):  # There is no folder yet.
            compared = states_of_probes(settings_of(context).bake, context)
            found = {name: state.value for name, state in compared.items()}
        self._seconds = time.monotonic() - start
        self.take(found)
        return None


def _subject_of(context: Context) -> Hashable:
    """Returns what tells a new bake, folder or view layer, none of which is an edit."""
    bake = settings_of(context).bake
    folder = real_path(bake.folder)
    written = folder.stat().st_mtime_ns if folder.is_dir() else 0
    choices = bake.target, bake.engine, bake.size, bake.kit, bake.with_scene, bake.name
    return required(context.view_layer).as_pointer(), folder, written, *choices


def _areas() -> list[bpy.types.Area]:
    windows = required(bpy.context.window_manager).windows
    return [area for window in windows for area in window.screen.areas]


states = _States()


class CUBEMAP_STUDIO_PT_probes(FoldedPanel, label="Probes"):
    def draw(self, context: Context) -> None:
        layout = required(self.layout)
        row = layout.row(align=True)
        row.operator("cubemap_studio.add_probe", text="Add Probe")
        row.operator("cubemap_studio.fit_probe")
        objects = required(context.view_layer).objects
        probes = [o for o in objects if is_placed_probe(o) or settings_of(o).environment == "SCENE"]
        if probes:
            states.ask(context)
        elif not settings_of(context).bake.with_scene:  # A level places probes of its own.
            return
        for probe in sorted(probes, key=lambda obj: obj.name):
            own, box = settings_of(probe), layout.box().column(align=True)
            state = states.by_name.get(probe.name_full, "Not baked")
            row = box.row()
            row.label(text=probe.name, translate=False)
            row.label(text=state, icon=_ICONS[state])
            row = box.row(align=True)
            draw_size(row, own, "bake_size", "Automatic Bake Size")
            row.prop(own, "bake_lock", text="", icon="LOCKED" if own.bake_lock else "UNLOCKED")
        row = layout.row(align=True)
        row.operator("cubemap_studio.bake", text="Bake Changed").changed = True
        row.operator("cubemap_studio.update_probes", text="", icon="FILE_REFRESH")
