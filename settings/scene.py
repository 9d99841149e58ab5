"""`scene.cubemap_studio`"""

from typing import Annotated

import bpy
from bpy.props import BoolProperty, FloatProperty, IntProperty, PointerProperty

from ..blender_types import original_of
from .bake import BakeSettings
from .common import redraw, typed_properties
from .effects import EffectSettings
from .outlines import SceneOutlineSettings
from .sky import SkyBeforeBake, SkySettings
from .surfaces import SurfaceSettings


@typed_properties
class SceneSettings(
    SkySettings, SurfaceSettings, EffectSettings, SceneOutlineSettings, bpy.types.PropertyGroup
):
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
    sky_in_side_views: Annotated[
        bool,
        BoolProperty(
            name="Sky in Side Views",
            description="Show the sky also in the orthographic views along the axes, where it "
            "makes the grid hard to read",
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
    replace_world: Annotated[
        bool,
        BoolProperty(
            name="Sky in Rendered Mode",
            description="Show the sky also where the viewport shows a World, as in Rendered mode. "
            "The World still lights the scene, and final renders are not affected",
            update=redraw,
        ),
    ]
    sky_ground: Annotated[
        bool,
        BoolProperty(
            name="Ground",
            description="Project the sky's lower half onto a floor round the origin, which takes "
            "shadows",
            update=redraw,
        ),
    ]
    sky_ground_height: Annotated[
        float,
        FloatProperty(
            name="Height",
            description="How high above the floor the sky was photographed",
            subtype="DISTANCE",
            default=1.7,
            min=0.001,
            update=redraw,
        ),
    ]
    sky_ground_radius: Annotated[
        float,
        FloatProperty(
            name="Radius",
            description="How far the floor reaches",
            subtype="DISTANCE",
            default=30.0,
            min=0.01,
            update=redraw,
        ),
    ]
    sky_sun_lamp: Annotated[
        bpy.types.Object | None,
        PointerProperty(
            name="Sun Lamp",
            description="The lamp that gives the light of the sky's sun in its place",
            type=bpy.types.Object,
            poll=lambda _settings, obj: isinstance(obj.data, bpy.types.SunLight),
            update=redraw,
        ),
    ]
    bake: Annotated[BakeSettings, PointerProperty(type=BakeSettings)]
    sky_before_bake: Annotated[SkyBeforeBake, PointerProperty(type=SkyBeforeBake)]
    # The format of all these settings: see migration.py.
    stored_format: Annotated[int, IntProperty(default=1, options={"HIDDEN"})]

    @property
    def shining_sun_lamp(self) -> bpy.types.Object | None:
        """The lamp that stands for the sky's sun in viewports, unless it is deleted or disabled."""
        lamp = self.sky_sun_lamp
        is_there = lamp and original_of(lamp).users_collection and not lamp.hide_viewport
        return lamp if is_there else None

    @property
    def shows_a_bake(self) -> bool:
        is_file = self.sky_source == "FILE" and bool(self.sky_path)
        return is_file and self.sky_path == self.sky_before_bake.replaced_by

    @property
    def is_in_use(self) -> bool:
        """Whether anybody has switched the add-on on, or chosen a sky."""
        sky = self.sky_source, self.sky_rotation, self.sky_strength
        return self.enabled or sky != ("AUTO", 0, 1)
