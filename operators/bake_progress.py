"""What a window shows while it bakes."""

from typing import cast

import bpy

from ..blender_types import required


class BakeProgress:
    """Shows the render in the viewports' place, since Blender draws none while it is locked."""

    def __init__(self, window: bpy.types.Window) -> None:
        self._window = window
        # By the address of each viewport: the image that its Image Editor had.
        self._former_images: dict[int, bpy.types.Image | None] = {}

    def show(self, text: str) -> None:
        self._window.workspace.status_text_set(text)
        if not bpy.app.is_job_running("RENDER"):
            return
        result = next((image for image in bpy.data.images if image.type == "RENDER_RESULT"), None)
        for area in self._window.screen.areas:
            if area.type == "VIEW_3D":
                area.type = "IMAGE_EDITOR"
                editor = cast(bpy.types.SpaceImageEditor, area.spaces.active)
                self._former_images[area.as_pointer()], editor.image = editor.image, result
            if area.as_pointer() in self._former_images:
                area.header_text_set(text)

    def close(self) -> None:
        if self._window not in required(bpy.context.window_manager).windows.values():
            return
        self._window.workspace.status_text_set(None)
        for area in self._window.screen.areas:
            if area.as_pointer() in self._former_images and area.type == "IMAGE_EDITOR":
                editor = cast(bpy.types.SpaceImageEditor, area.spaces.active)
                editor.image = self._former_images[area.as_pointer()]
                area.header_text_set(None)
                # Until it is drawn again it points at the bake's deleted scene, and Blender 5
                # would crash on that when it next opens a file.
                with bpy.context.temp_override(window=self._window, area=area):
                    bpy.ops.wm.redraw_timer(type="DRAW_WIN", iterations=1)
                area.type = "VIEW_3D"
