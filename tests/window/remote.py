"""Runs inside the windowed Blender: executes the snippets that `session.Window` leaves for it."""

import json
import os
import sys
import traceback
from pathlib import Path

import bpy

MANAGER = "cubemap_studio.drawing.viewport.manager"
MAILBOX = Path(os.environ["CUBEMAP_TEST_MAILBOX"])


def names_for_snippets():
    window = bpy.context.window_manager.windows[0]
    # While a bake runs there is no viewport.
    area = max(window.screen.areas, key=lambda a: (a.type == "VIEW_3D", a.width * a.height))
    region = [region for region in area.regions if region.type == "WINDOW"][-1]
    space = area.spaces.active
    names = {"window": window, "area": area, "region": region, "space": space}
    settings = getattr(window.scene, "cubemap_studio", None)
    return names | {"scene": window.scene, "settings": settings}


def remember():
    space = names_for_snippets()["space"]
    for path in ("", ".shading", ".overlay", ".region_3d"):
        struct = eval("space" + path, {"space": space})
        for each in struct.bl_rna.properties:
            if not each.is_readonly and each.type not in ("POINTER", "COLLECTION"):
                remembered[path, each.identifier] = copy(getattr(struct, each.identifier))


def start_afresh():
    """Loading the interface too, from a timer, would cost Blender its window."""
    space = names_for_snippets()["space"]
    if space.region_quadviews:
        bpy.ops.screen.region_quadview()
    for (path, name), value in remembered.items():
        struct = eval("space" + path, {"space": space})
        is_fixed = name == "is_orthographic_side_view" or struct.is_property_readonly(name)
        if copy(getattr(struct, name)) != value and not is_fixed:
            setattr(struct, name, value)
    bpy.ops.wm.read_homefile(load_ui=False)
    # It is quick to draw and to judge. Tests of the scene's light choose that.
    if settings := getattr(bpy.data.scenes[0], "cubemap_studio", None):
        settings.lighting = "SOLID"


def copy(value):
    return (
        value[:]
        if isinstance(value, bpy.types.bpy_prop_array)
        else getattr(value, "copy", lambda: value)()
    )


def is_busy():
    """Whether the add-on means to draw again."""
    ours = (module.manager for name, module in sys.modules.items() if name.endswith(MANAGER))
    calls = (call for own in ours for call in (own._sky_loading, own._redrawing, own._refining))
    return any(map(bpy.app.timers.is_registered, calls))


def ours(name):
    """One of the add-on's modules, wherever it is installed."""
    return next(each for key, each in sys.modules.items() if key.endswith(f"cubemap_studio.{name}"))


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


remembered = {}
scope = {"bpy": bpy} | {each.__name__: each for each in (remember, start_afresh, is_busy, ours)}
bpy.context.preferences.view.show_splash = False
bpy.context.preferences.view.smooth_view = 0
bpy.context.preferences.view.show_tooltips = False
bpy.app.timers.register(serve, first_interval=0.1, persistent=True)
