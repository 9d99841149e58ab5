"""Makes the manual's pictures: tools/run python tools/screenshots.py [NAME …]

Each recipe is followed in a fresh Blender with the zip installed, through the operators and the
settings that its buttons stand for. The first picture needs what `tools/run engines` installs.
"""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from PIL import Image

CHECKOUT = Path(__file__).resolve().parent.parent
sys.path.append(str(CHECKOUT / "tests"))

from engines.runners import level_in_chromium  # noqa: E402
from window import session  # noqa: E402

session.PATIENCE = 1800  # A software driver takes that long to refine the picture.

NODE_MODULES = Path.home() / ".cache/cubemap-studio/engines/node_modules"
SIDEBAR = "[region for region in area.regions if region.type == 'UI'][0]"
VIEWS = (
    "settings.show_sorting_errors = True",
    "settings.show_sorting_errors, settings.effect = False, 'OVERDRAW'",
    "settings.effect = 'MIP_LEVEL'",
    "settings.effect, settings.depth_near, settings.depth_far = 'DEPTH', 5, 25",
    "settings.effect, settings.depth_near, settings.depth_bits = 'Z_FIGHTING', 0.1, '16'",
    "settings.effect = 'EDGES'",
)
PREPARING = f"""
    import sys
    from math import radians
    sys.path.append({str(CHECKOUT / "tests")!r})
    sys.modules["cubemap_studio"] = sys.modules["bl_ext.user_default.cubemap_studio"]
    import levels, scenes
    from node_graphs import Graph
    ops = bpy.ops.cubemap_studio
    bpy.data.batch_remove(scene.objects)
    space.show_region_ui, space.show_region_toolbar = True, False
    space.show_region_tool_header = space.show_gizmo = space.overlay.show_overlays = False
"""
THROUGH_CAMERA = """
    view, scene.camera.data.passepartout_alpha = space.region_3d, 0
    view.view_perspective, view.view_camera_zoom, view.view_camera_offset = "CAMERA", 24, (0.1, 0)
"""
BAKE_LEVEL_BUTTON = 830, 476
EXPORT_SKY = "ops.export_sky('INVOKE_DEFAULT', at_once=True)"


def save(name, pixels, width=900):
    picture = Image.fromarray(pixels.astype(np.uint8))
    picture.thumbnail((width, width), Image.Resampling.LANCZOS)
    picture.save(CHECKOUT / "docs/pictures" / f"{name}.jpg", quality=86)


def furnish_with_demo(window):
    window.run("""
        import importlib
        importlib.import_module("bl_ext.user_default.cubemap_studio.cli.demo").furnish(scene)
    """)
    window.run(THROUGH_CAMERA)


def blender_and_engine(window):
    furnish_with_demo(window)
    window.run("settings.bake.samples = 32")
    window.run("ops.bake('INVOKE_DEFAULT', with_scene=True)")
    window.wait_until("not window.modal_operators")
    ours = window.viewport("area")
    theirs = level_in_chromium(
        window.folder / "cubemaps", NODE_MODULES, (len(ours) * 16 // 9, len(ours))
    )
    margin = theirs.shape[1] // 20
    save("blender-and-engine", np.hstack([ours, theirs[:, margin:-margin]]), 1700)


def views(window):
    furnish_with_demo(window)
    window.run("settings.show_shadows = settings.show_scene_reflections = False")
    window.run("bpy.context.preferences.system.viewport_aa = 'OFF'")
    shots = []
    for change in VIEWS:
        window.run(change)
        shots.append(window.viewport()[60:-60, 5:700])
    save("views", np.vstack([np.hstack(shots[:3]), np.hstack(shots[3:])]), 1350)


def sky(window):
    window.run("levels.yard()")
    window.run(THROUGH_CAMERA)
    window.run("""
        scene.camera.location.z, scene.camera.rotation_euler.x = 3, radians(86)
        import shutil
        downloaded = shutil.copy(scenes.bundled("sunrise"), bpy.path.abspath("//"))
        ops.open_sky("INVOKE_DEFAULT", filepath=downloaded)
        settings.sky_rotation, settings.sky_strength = radians(-75), 0.6
        settings.bake.compact = True
    """)
    window.run(EXPORT_SKY)
    save("recipe-sky", window.viewport("area"))


def interior(window):
    window.run("settings.enabled = True; levels.three_rooms()")
    window.run(THROUGH_CAMERA)
    window.run("settings.bake.engine = 'PREVIEW'")
    window.screen()
    window.xdotool("mousemove", *BAKE_LEVEL_BUTTON, "sleep", 1, "click", 1)
    window.wait_until("len(window.modal_operators)")
    window.wait_until("not window.modal_operators")
    window.xdotool("mousemove", 0, 0)
    save("recipe-interior", window.viewport("area"))


def toon(window):
    window.run("""
        settings.enabled, settings.sky_bundled, settings.sky_strength = True, "SUNSET", 0.3
        levels.lamp("SUN", rotation=(0.9, 0, -1), energy=3)
        g = Graph()
        ramp = g("ValToRGB", g("ShaderToRGB", g("BsdfDiffuse")))
        colors = ramp.node.color_ramp
        colors.interpolation, colors.elements[1].position = "CONSTANT", 0.5
        colors.elements[0].color, colors.elements[1].color = (0.3, 0.07, 0.1, 1), (1, 0.4, 0.12, 1)
        head = scenes.add("monkey", g.show(ramp), True, location=(0, 0, 1))
        head.modifiers.new("Smooth", "SUBSURF").levels = 2
        own = head.cubemap_studio
        own.outline, own.outline_color, own.outline_width = True, (0, 0, 0), 4
        floor = levels.matte((0.2, 0.45, 0.5))
        scenes.add("circle", floor, radius=3, vertices=96, fill_type="NGON")
        scenes.camera((1.5, -7.5, 2), (0, 0, 0.9))
    """)
    window.run(THROUGH_CAMERA)
    save("recipe-toon", window.viewport("area"))


def product(window):
    window.run("""
        settings.enabled, settings.sky_bundled, settings.sky_ground = True, "CITY", True
        settings.tone_mapping, settings.sky_rotation = "SCENE", radians(100)
        gold = scenes.material(Base_Color=(1, 0.7, 0.3), Metallic=1, Roughness=0.2)
        ring = {"major_radius": 0.35, "minor_radius": 0.1, "minor_segments": 32}
        scenes.add("torus", gold, True, location=(0, 0, 0.45), rotation=(1.57, 0, 0.5), **ring)
        paint = scenes.material(Base_Color=(0.6, 0.02, 0.02), Roughness=0.15)
        scenes.add("uv_sphere", paint, True, radius=0.2, location=(0.65, -0.2, 0.2), segments=64)
        scenes.camera((0.3, -2.6, 1.3), (0.1, 0, 0.45), lens=35)
    """)
    window.run(THROUGH_CAMERA)
    picture = str(window.folder / "cubemaps/product.png")
    window.run(f"ops.save_preview(filepath={picture!r}, size=(160, 90), transparent=True)")
    save("recipe-product", window.viewport("area"))


def day_and_night(window):
    window.run("""
        tree, color = scenes.world_nodes()
        tree.links.new((air := tree.nodes.new("ShaderNodeTexSky")).outputs[0], color)
        air.sun_disc, tree.nodes["Background"].inputs["Strength"].default_value = False, 0.2
        air.sun_rotation = radians(70)
        for frame, name, height in ((1, "day", 30), (20, "night", -2)):
            air.sun_elevation = radians(height)
            air.keyframe_insert("sun_elevation", frame=frame)
            scene.timeline_markers.new(name, frame=frame)
        scene.frame_set(1)
        settings.enabled = settings.bake.animation = True
        scenes.add("uv_sphere", levels.chrome(), True, location=(0, 0, 1), segments=64)
        scenes.add("circle", levels.matte(0.4), radius=3, vertices=96, fill_type="NGON")
        scenes.camera((0, -6, 1.2), (0, 0, 1.5), lens=26)
    """)
    window.run(THROUGH_CAMERA)
    window.run(EXPORT_SKY)
    day = window.viewport()[30:, 60:640]
    window.run("scene.frame_set(20)")
    save("recipe-day-and-night", np.hstack([day, window.viewport()[30:, 60:]]), 1200)


PICTURES = blender_and_engine, views, sky, interior, toon, product, day_and_night

with tempfile.TemporaryDirectory() as scratch:
    subprocess.run([sys.executable, CHECKOUT / "tools/build_zip.py", scratch], check=True)
    for make in (one for one in PICTURES if one.__name__ in sys.argv[1:] or not sys.argv[1:]):
        (folder := Path(scratch, make.__name__)).mkdir()
        window = session.Window([CHECKOUT / "tools/debian-blender", "trixie"], folder, (1200, 700))
        try:
            window.install(Path(scratch, "cubemap_studio.zip"))
            window.refine_briefly(12)
            window.run(PREPARING)
            window.run(f"bpy.ops.wm.save_as_mainfile(filepath={str(folder / 'level.blend')!r})")
            time.sleep(1)  # The sidebar slides in.
            window.screen()
            window.run(f"{SIDEBAR}.active_panel_category = 'Cubemap'; area.tag_redraw()")
            make(window)
            assert "Traceback" not in window.log.read_text(), window.log.read_text()
            print(
                make.__name__, *sorted(path.name for path in folder.glob("cubemaps/*")), flush=True
            )
        finally:
            window.close()
