"""One real window for all these tests, with the extension's zip installed in it."""

import os
import shlex
import time

import pytest
from PIL import ImageGrab

from window.session import Window


@pytest.fixture(scope="session")
def blender():
    command = shlex.split(os.environ.get("CUBEMAP_BLENDER", "blender"))
    return [*command, "--gpu-backend", os.environ.get("BACKEND", "opengl")]


# On lavapipe Blender 5.2 maps more memory with each redraw, add-on or not, and crashes at the
# kernel's limit of 65,530 mappings. So there each file of tests gets a new window.
@pytest.fixture(scope="module" if os.environ.get("BACKEND") == "vulkan" else "session")
def installed(blender, extension_zip, tmp_path_factory):
    opened = Window(blender, tmp_path_factory.mktemp("window"), size=(800, 560))
    try:
        opened.install(extension_zip)
        opened.run("""
            bpy.context.preferences.system.viewport_aa = "5"
            bpy.ops.wm.save_userpref()
            space.region_3d.view_distance, space.show_region_toolbar = 9, False
            space.region_3d.update()
            # These two take their colours from the background.
            space.overlay.show_text = space.show_gizmo_navigate = False
            space.show_region_header = False
        """)
        opened.refine_briefly()
        time.sleep(1)  # Regions slide away.
        opened.run("remember()")
        yield opened
    finally:
        opened.close()


@pytest.fixture
def window(installed, tmp_path):
    """With the start-up scene: a cube, which is selected, a camera and a lamp."""
    installed.run("start_afresh()")
    if os.environ.get("BACKEND") == "vulkan":
        # On lavapipe Blender's own grid is scattered blocks, add-on or not.
        installed.run("""
            for part in ("floor", "ortho_grid", "axis_x", "axis_y"):
                setattr(space.overlay, "show_" + part, False)
        """)
    logged = len(installed.log.read_text())
    yield installed
    ImageGrab.grab(xdisplay=installed.display).save(tmp_path / "screen.png")  # For a failure.
    for fault in ("Traceback", "Validation Error"):
        assert fault not in installed.log.read_text()[logged:]
