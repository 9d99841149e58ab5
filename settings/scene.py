"""`scene.cubemap_studio`"""

from typing import Annotated

import bpy
from bpy.props import BoolProperty, EnumProperty, FloatProperty, PointerProperty, StringProperty

from .bake import BakeSettings
from .common import RELATIVE_PATH, redraw, typed_properties
from .effects import EffectSettings
from .outlines import SceneOutlineSettings
from .remapping import is_remapping
from .sky_import import ImportSettings
from .surfaces import SurfaceSettings

# Only ever append: the position is the stored number.
_BUNDLED = ("city", "courtyard", "forest", "interior", "night", "studio", "sunrise", "sunset")


def _path_changed(settings: "SceneSettings", context: bpy.types.Context) -> None:
    if settings.sky_path and not is_remapping():
        settings.sky_source = "FILE"
        settings.sky_reading.reset()  # It was about the previous file.
    redraw(settings, context)


@typed_properties
class SceneSettings(SurfaceSettings, EffectSettings, SceneOutlineSettings, bpy.types.PropertyGroup):
    enabled: Annotated[
        bool,
        BoolProperty(
            name="Cubemap Studio",
            description="Show the sky and the real-time look in this scene's 3D Viewports. "
            "Renders, materials and the World stay as they are",
            options=set(),
            update=redraw,
        ),
    ]
    show_sky: Annotated[
        bool,
        BoolProperty(
            name="Sky",
            description="Draw the sky behind the scene",
            default=True,
            update=redraw,
        ),
    ]
    sky_source: Annotated[
        str,
        EnumProperty(
            name="Source",
            description="Where the sky comes from",
            items=[
                ("BUNDLED", "Built-in", "One of the panoramas that come with Blender", 0),
                ("FILE", "File", "Six faces, a panorama or another cubemap on disk", 1),
                ("ORIENTATION", "Orientation", "Labelled faces that show any turn or mirror", 2),
            ],
            options=set(),
            update=redraw,
        ),
    ]
    sky_bundled: Annotated[
        str,
        EnumProperty(
            name="Panorama",
            description="Which of Blender's own panoramas to show",
            items=[
                (name.upper(), name.title(), "", number) for number, name in enumerate(_BUNDLED)
            ],
            default="FOREST",
            options=set(),
            update=redraw,
        ),
    ]
    sky_path: Annotated[
        str,
        StringProperty(
            name="Sky File",
            description="A panorama, a cross, a DDS or KTX file, or any one of six faces",
            subtype="FILE_PATH",
            options=RELATIVE_PATH,
            update=_path_changed,
        ),
    ]
    sky_rotation: Annotated[
        float,
        FloatProperty(
            name="Rotation",
            description="Turn the sky about Z, anticlockwise as seen from above",
            subtype="ANGLE",
            step=100,
            update=redraw,
        ),
    ]
    sky_strength: Annotated[
        float,
        FloatProperty(
            name="Strength",
            description="Multiply the sky's light. At 1 an 8-bit sky shows its own colors",
            default=1.0,
            min=0.0,
            soft_max=10.0,
            update=redraw,
        ),
    ]
    sky_blur: Annotated[
        float,
        FloatProperty(
            name="Blur",
            description="Blur the sky behind the scene, as a surface of this roughness would. "
            "Reflections stay sharp",
            subtype="FACTOR",
            min=0.0,
            max=1.0,
            update=redraw,
        ),
    ]
    sky_reading: Annotated[ImportSettings, PointerProperty(type=ImportSettings)]
    replace_world: Annotated[
        bool,
        BoolProperty(
            name="Replace World",
            description="Show the sky also where the viewport shows a World, as in Rendered mode. "
            "The World still lights the scene, and final renders are not affected",
            update=redraw,
        ),
    ]
    bake: Annotated[BakeSettings, PointerProperty(type=BakeSettings)]
