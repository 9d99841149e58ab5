"""Telling a view that moves from one at rest."""

import time

from ..scene.changes import all_windows, is_operator_running

# In seconds: longer than the gap between two events of a mouse wheel or a dragged slider.
REST_DELAY = 0.2

_NAVIGATION = "rotate", "move", "zoom", "dolly", "walk", "fly", "view_roll"
# How the names of the operators begin that keep moving things for as long as they run.
_DRAGS = "TRANSFORM_OT", "GIZMOGROUP_OT", *(f"VIEW3D_OT_{name}" for name in _NAVIGATION)


class Motion:
    def __init__(self) -> None:
        self._last_change = 0.0

    def restart_delay(self) -> None:
        self._last_change = time.monotonic()

    @property
    def has_settled(self) -> bool:
        if time.monotonic() - self._last_change < REST_DELAY:
            return False
        is_playing = any(window.screen.is_animation_playing for window in all_windows())
        return not (is_playing or is_operator_running(_DRAGS))
