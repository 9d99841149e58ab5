"""`scene.cubemap_studio.bake`"""

import bpy
from bpy.props import BoolProperty, EnumProperty, FloatProperty, IntProperty, StringProperty

from ..bake.request import Request, Viewpoint
from ..cubemap import CubemapError
from ..cubemap.cube import MAX_FACE_SIZE
from .output import OutputSettings


class BakeSettings(OutputSettings, bpy.types.PropertyGroup):
    origin: EnumProperty(
        name="From",
        description="The point that the six faces are seen from",
        items=[
            ("CURSOR", "3D Cursor", "From the 3D cursor", "CURSOR", 0),
            ("OBJECT", "Active Object", "From its origin, leaving it out", "OBJECT_DATA", 1),
            (
                "CAMERA",
                "Camera",
                "From where the camera is, whichever way it looks",
                "CAMERA_DATA",
                2,
            ),
        ],
    )
    engine: EnumProperty(
        name="Engine",
        description="What renders the faces",
        items=[
            ("SCENE", "Scene's", "The scene's own render engine", 0),
            ("CYCLES", "Cycles", "Path tracing: the faces join exactly", 1),
            ("EEVEE", "EEVEE", "Fast, but screen-space effects can differ between faces", 2),
            ("WORKBENCH", "Workbench", "The look of Solid mode, without a sky", 3),
            ("PREVIEW", "Preview", "The add-on's own real-time look and sky, at once", 4),
        ],
    )
    size: IntProperty(
        name="Size",
        description="The width of one face. Engines like powers of two",
        subtype="PIXEL",
        default=512,
        min=4,
        max=MAX_FACE_SIZE,
        soft_max=4096,
    )
    samples: IntProperty(
        name="Samples",
        description="Samples for each pixel; 0 uses the scene's own number",
        default=32,
        min=0,
        soft_max=4096,
    )
    clip_start: FloatProperty(
        name="Clip Start",
        description="Anything nearer is left out. Raise it to see out of a small enclosure",
        subtype="DISTANCE",
        default=0.05,
        min=1e-5,
    )
    clip_end: FloatProperty(
        name="Clip End",
        description="Anything farther is left out",
        subtype="DISTANCE",
        default=1000.0,
        min=1e-4,
    )
    color: EnumProperty(
        name="Color",
        description="How light becomes 8-bit color. Float files always hold the light itself",
        items=[
            ("LOOK", "Scene's Look", "As a render looks: view transform, look and exposure", 0),
            ("SRGB", "Plain sRGB", "For an engine that tone-maps by itself. Clips at 1", 1),
        ],
    )
    name: StringProperty(
        name="Name", description="What the files' names begin with", default="cubemap"
    )
    show_result: BoolProperty(
        name="Show as Sky", description="Afterwards, make the new cubemap the viewport's sky"
    )

    def request(self, context: bpy.types.Context, origin: str) -> Request:
        return Request(
            context.scene,
            context.view_layer,
            self.viewpoint(context, origin),
            hide_viewpoint=origin == "OBJECT",
            engine=self.engine.lower(),
            size=self.size,
            samples=self.samples or None,
            clip_start=self.clip_start,
            clip_end=self.clip_end,
            use_look=self.color == "LOOK",
        )

    def viewpoint(self, context: bpy.types.Context, origin: str) -> Viewpoint:
        if origin == "CURSOR":
            return context.scene.cursor.location.to_tuple()  # type: ignore[return-value]
        if origin == "CAMERA":
            if context.scene.camera is None:
                raise CubemapError(f'The scene "{context.scene.name}" has no camera to bake from')
            return context.scene.camera
        if context.view_layer.objects.active is None:
            raise CubemapError("There is no active object to bake from")
        return context.view_layer.objects.active
