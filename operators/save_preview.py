"""View > Save Preview Image and Animation."""

from typing import TYPE_CHECKING

import bpy
from bpy.types import Context

from ..blender_types import OperatorResult, required
from ..cubemap import CubemapError
from ..cubemap.limits import LARGEST_PICTURE
from ..drawing import PICTURE_SAMPLES
from ..files.paths import real_path
from ..settings.common import RELATIVE_PATH
from ..settings.properties import choice, flag, integer, integers, one_time_flag, text
from .common import Operator, busy_cursor, report_all

if TYPE_CHECKING:
    from ..drawing.state.view import View


class CUBEMAP_STUDIO_OT_save_preview(Operator, label="Save Preview"):
    """Save the add-on's look, which Blender's own viewport render leaves out"""

    filepath = text(subtype="FILE_PATH", default="preview.png", options={"HIDDEN"} | RELATIVE_PATH)
    filter_image = flag(default=True, options={"HIDDEN"})
    filter_folder = flag(default=True, options={"HIDDEN"})
    animation = one_time_flag(
        "Animation", "One numbered picture for each frame of the scene's range"
    )
    source = choice(
        "From",
        "Where the picture is seen from",
        ("CAMERA", "Camera", "The scene's camera", 0),
        ("VIEW", "View", "This viewport", 1),
    )
    size = integers(
        "Size",
        "0 takes the scene's resolution, or the viewport's size",
        subtype="XYZ",
        size=2,
        min=0,
        max=LARGEST_PICTURE,
    )
    samples = integer("Samples", "More give less noise", default=PICTURE_SAMPLES, min=1, max=256)
    transparent = flag("Transparent", "Leave the sky out, as alpha")
    overwrite = one_time_flag("Overwrite", "Replace files of the same names")

    def invoke(self, context: Context, _event: bpy.types.Event) -> OperatorResult:
        is_free = context.region_data and context.region_data.view_perspective != "CAMERA"
        self.source = "VIEW" if is_free else "CAMERA"
        self.filepath = self.filepath  # The browser leaves out a name that is only the default.
        required(context.window_manager).fileselect_add(self)
        return {"RUNNING_MODAL"}

    def draw(self, _context: Context) -> None:
        layout = required(self.layout)
        layout.use_property_split = True
        layout.prop(self, "source")
        layout.prop(self, "size")
        if not all(self.size):
            whose = "viewport" if self.source == "VIEW" else "scene"
            layout.label(text=f"0 takes the {whose}'s size", icon="INFO")
        for name in ("samples", "transparent", "animation", "overwrite"):
            layout.prop(self, name)

    def run(self, context: Context) -> OperatorResult:
        from ..bake.options import frames_of
        from ..drawing.offscreen.saving import Picture
        from ..drawing.state.lighting import StudioLighting

        scene = required(context.scene)
        editor = context.space_data
        space = editor if isinstance(editor, bpy.types.SpaceView3D) else None
        shading = space.shading if space else None
        with busy_cursor(context):
            if self.source == "VIEW" and not (space and context.region_data):
                raise CubemapError("There is no 3D Viewport here to save the view of")
            path = real_path(self.filepath)
            path = path / "preview" if path.is_dir() else path
            path = path if path.suffix else path.with_suffix(".png")
            studio = hidden = None
            if shading and shading.type == "SOLID":
                studio = StudioLighting.of_shading(shading)
            if space and self.source == "VIEW":
                hidden = _hidden_in(space, required(context.view_layer))
            picture = Picture(path, self.overwrite, self.samples, self.transparent, studio, hidden)
            frames = frames_of(scene) if self.animation else None
            saved, warnings = picture.save(lambda: self._view(context), frames)
            return report_all(self, f"Saved {saved[-1]}", warnings)

    def _view(self, context: Context) -> "View":
        from ..drawing.state.view import View

        size = (self.size[0], self.size[1]) if all(self.size) else None
        if self.source == "VIEW":
            return View.of_region(context).resized(size)
        return View.of_scene(context.evaluated_depsgraph_get(), size)


def _hidden_in(space: bpy.types.SpaceView3D, view_layer: bpy.types.ViewLayer) -> frozenset[int]:
    """The objects that local view, local collections or the filter by type hide. Lamps shine on."""
    # What a keyframe has disabled may come back in the course of an animation.
    enabled = (obj for obj in view_layer.objects if not (obj.hide_viewport or obj.type == "LIGHT"))
    return frozenset(obj.session_uid for obj in enabled if not obj.visible_get(viewport=space))
