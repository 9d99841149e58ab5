"""View > Save Preview Image and Animation."""

from typing import Any

import bpy
from bpy.props import BoolProperty, EnumProperty, IntProperty, IntVectorProperty, StringProperty

from ..cubemap import CubemapError
from ..cubemap.limits import LARGEST_PICTURE
from ..drawing import PICTURE_SAMPLES
from ..files.paths import real_path
from ..settings.common import RELATIVE_PATH
from .common import Result, report_all, reporting


class CUBEMAP_STUDIO_OT_save_preview(bpy.types.Operator):
    """Save the add-on's look, which Blender's own viewport render leaves out"""

    bl_idname = "cubemap_studio.save_preview"
    bl_label = "Save Preview"

    filepath: StringProperty(
        subtype="FILE_PATH", default="preview.png", options={"HIDDEN"} | RELATIVE_PATH
    )
    filter_image: BoolProperty(default=True, options={"HIDDEN"})
    filter_folder: BoolProperty(default=True, options={"HIDDEN"})
    animation: BoolProperty(
        name="Animation",
        description="One numbered picture for each frame of the scene's range",
        options={"SKIP_SAVE"},
    )
    source: EnumProperty(
        name="From",
        description="Where the picture is seen from",
        items=[("CAMERA", "Camera", "The scene's camera", 0), ("VIEW", "View", "This viewport", 1)],
    )
    size: IntVectorProperty(
        name="Size",
        description="0 takes the scene's resolution, or the viewport's size",
        subtype="XYZ",
        size=2,
        min=0,
        max=LARGEST_PICTURE,
    )
    samples: IntProperty(
        name="Samples", description="For smooth edges", default=PICTURE_SAMPLES, min=1, max=256
    )
    transparent: BoolProperty(name="Transparent", description="Leave the sky out, as alpha")
    overwrite: BoolProperty(
        name="Overwrite", description="Replace files of the same names", options={"SKIP_SAVE"}
    )

    def invoke(self, context: Any, _event: bpy.types.Event) -> Result:
        is_free = context.region_data and context.region_data.view_perspective != "CAMERA"
        self.source = "VIEW" if is_free else "CAMERA"
        self.filepath = self.filepath  # The browser leaves out a name that is only the default.
        context.window_manager.fileselect_add(self)
        return {"RUNNING_MODAL"}

    def draw(self, _context: Any) -> None:
        layout: Any = self.layout
        layout.use_property_split = True
        layout.prop(self, "source")
        layout.prop(self, "size")
        if not all(self.size):
            whose = "viewport" if self.source == "VIEW" else "scene"
            layout.label(text=f"0 takes the {whose}'s size", icon="INFO")
        for name in ("samples", "transparent", "animation", "overwrite"):
            layout.prop(self, name)

    def execute(self, context: Any) -> Result:
        from ..bake.picture import Picture
        from ..bake.request import frames_of
        from ..drawing.lighting import Studio

        scene, space = context.scene, context.space_data
        in_viewport = space and space.type == "VIEW_3D"
        with reporting(self):
            if self.source == "VIEW" and not (in_viewport and context.region_data):
                raise CubemapError("There is no 3D Viewport here to save the view of")
            path = real_path(self.filepath)
            path = path / "preview" if path.is_dir() else path
            picture = Picture(
                path if path.suffix else path.with_suffix(".png"),
                self.overwrite,
                self.samples,
                self.transparent,
                Studio.of_shading(space.shading)
                if in_viewport and space.shading.type == "SOLID"
                else None,
                _hidden_in(space, context.view_layer) if self.source == "VIEW" else frozenset(),
            )
            frames = frames_of(scene) if self.animation else None
            saved = picture.save(lambda: self._view(context), frames)
            return report_all(self, f"Saved {saved[-1]}")
        return {"CANCELLED"}

    def _view(self, context: Any) -> Any:
        from ..drawing.view import View

        size = self.size[:] if all(self.size) else None
        if self.source == "VIEW":
            return View.of_region(context).resized(size)
        return View.of_scene(context.evaluated_depsgraph_get(), size)


def _hidden_in(space: Any, view_layer: Any) -> frozenset[int]:
    """By local view, local collections or the filter by type."""
    # What a keyframe has disabled may come back in the course of an animation.
    enabled = (thing for thing in view_layer.objects if not thing.hide_viewport)
    return frozenset(each.session_uid for each in enabled if not each.visible_get(viewport=space))
