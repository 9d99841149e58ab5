"""Runs inside the windowed Blender: executes the snippets that `session.Window` leaves for it."""

import json
import os
import traceback
from pathlib import Path

import bpy

MAILBOX = Path(os.environ["CUBEMAP_TEST_MAILBOX"])


def names_for_snippets():
    window = bpy.context.window_manager.windows[0]
    area = max(
        (area for area in window.screen.areas if area.type == "VIEW_3D"),
        key=lambda area: area.width * area.height,
    )
    region = [region for region in area.regions if region.type == "WINDOW"][-1]
    space = area.spaces.active
    return dict(window=window, area=area, region=region, space=space, scene=window.scene)


def answer(source):
    names = names_for_snippets()
    scope.update(names, result=None)
    with bpy.context.temp_override(**{key: names[key] for key in ("window", "area", "region")}):
        exec(source, scope)
    return scope["result"]


def serve():
    request = MAILBOX / "request.py"
    if request.exists():
        source = request.read_text()
        request.unlink()
        try:
            reply = json.dumps({"result": answer(source)}, default=list)
        except Exception:
            reply = json.dumps({"error": traceback.format_exc()})
        (MAILBOX / "reply.part").write_text(reply)
        (MAILBOX / "reply.part").rename(MAILBOX / "reply.json")
    return 0.01


scope = {"bpy": bpy}
bpy.context.preferences.view.show_splash = False
bpy.context.preferences.view.smooth_view = 0
bpy.context.preferences.view.show_tooltips = False
bpy.app.timers.register(serve, first_interval=0.1, persistent=True)
