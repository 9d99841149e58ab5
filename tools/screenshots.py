"""Makes the manual's pictures from the sample scene: tools/run python tools/screenshots.py"""

import sys
import tempfile
from pathlib import Path

import numpy as np
from PIL import Image

CHECKOUT = Path(__file__).resolve().parent.parent
sys.path.append(str(CHECKOUT / "tests"))

from window import session  # noqa: E402

session.PATIENCE = 1800  # A software driver takes that long to refine the picture.

SIDEBAR = "[region for region in area.regions if region.type == 'UI'][0]"
VIEWS = (
    "settings.show_sorting_errors = True",
    "settings.show_sorting_errors, settings.effect = False, 'OVERDRAW'",
    "settings.effect = 'MIP_LEVEL'",
    "settings.effect, settings.depth_near, settings.depth_far = 'DEPTH', 5, 25",
    "settings.effect, settings.depth_near, settings.depth_bits = 'Z_FIGHTING', 0.1, '16'",
    "settings.effect = 'EDGES'",
)


def save(name, pixels, width):
    picture = Image.fromarray(pixels.astype(np.uint8))
    picture.thumbnail((width, width), Image.Resampling.LANCZOS)
    picture.save(CHECKOUT / "docs/pictures" / name, quality=88)


with tempfile.TemporaryDirectory() as folder:
    window = session.Window([CHECKOUT / "tools/debian-blender", "trixie"], folder, size=(1400, 760))
    try:
        window.load_checkout()
        window.refine_briefly(14)
        window.run("""
            from cubemap_studio.cli import demo
            demo.furnish(scene)
            space.show_region_ui, space.show_region_toolbar = True, False
            space.show_region_tool_header = space.overlay.show_extras = False
            space.overlay.show_cursor = space.overlay.show_text = space.show_gizmo = False
            space.region_3d.view_camera_zoom, space.region_3d.view_camera_offset = 15, (0.08, 0)
            scene.camera.data.passepartout_alpha = 0
            space.overlay.show_overlays = False
            settings.show_shadows = settings.show_scene_reflections = False
        """)
        window.screen()
        window.run(f"{SIDEBAR}.active_panel_category = 'Cubemap'; area.tag_redraw()")
        window.screen()
        window.run("settings.show_shadows = settings.show_scene_reflections = True")
        picture = window.viewport("area")
        save("screenshot.jpg", picture, 1400)
        save("panels.jpg", picture[:, -520:], 700)
        window.run("settings.show_shadows = settings.show_scene_reflections = False")
        window.run("bpy.context.preferences.system.viewport_aa = 'OFF'")
        views = []
        for change in VIEWS:
            window.run(change)
            views.append(window.viewport()[60:-60, 5:860])
        save("views.jpg", np.vstack([np.hstack(views[:3]), np.hstack(views[3:])]), 1350)
    finally:
        window.close()
