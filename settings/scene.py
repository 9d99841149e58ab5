"""`scene.cubemap_studio`"""

from typing import Annotated

import bpy
from bpy.props import BoolProperty, FloatProperty, PointerProperty

from .bake import BakeSettings
from .common import redraw, typed_properties
from .effects import EffectSettings
from .outlines import SceneOutlineSettings
from .sky import SkyBeforeBake, SkySettings
from .surfaces import SurfaceSettings

_ENABLED = (
    "Show the sky and the real-time look in this scene's 3D Viewports. "
    "Renders, materials and the World stay as they are"
)


@typed_properties
class SceneSettings(
    SkySettings, SurfaceSettings, EffectSettings, SceneOutlineSettings, bpy.types.PropertyGroup
):
    enabled: Annotated[
        bool,
        BoolProperty(
            name="Cubemap Studio",
            description=_ENABLED,
            options=set(),
            update=redraw,
        ),
    ]
    enabled_by_hand: Annotated[
        bool,
        BoolProperty(
            name="Cubemap Studio",
            description=_ENABLED,
            options=set(),
            get=lambda settings: settings.enabled,
            set=lambda settings, is_on: settings.switch(is_on, by_hand=True),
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
            name="Replace World",
            description="Show the sky also where the viewport shows a World, as in Rendered mode. "
            "The World still lights the scene, and final renders are not affected",
            update=redraw,
        ),
    ]
    bake: Annotated[BakeSettings, PointerProperty(type=BakeSettings)]
    sky_before_bake: Annotated[SkyBeforeBake, PointerProperty(type=SkyBeforeBake)]

    def switch(self, is_on: bool, by_hand: bool) -> None:
        """An artist's first tick brings the sky's light. Scripts and stored scenes keep Solid's."""
        if by_hand and is_on and not any(map(self.is_property_set, ("enabled", "lighting"))):
            self.lighting = "SCENE"
        self.enabled = is_on

    @property
    def shows_a_bake(self) -> bool:
        is_file = self.sky_source == "FILE" and bool(self.sky_path)
        return is_file and self.sky_path == self.sky_before_bake.replaced_by

    @property
    def is_in_use(self) -> bool:
        """Whether anybody has switched the add-on on, or chosen a sky."""
        names = ("sky_source", "sky_bundled", "sky_rotation", "sky_strength")
        return self.enabled or any(map(self.is_property_set, names))

    @property
    def sky_to_bake(self) -> SkySettings | None:
        """None stands for the scene's World."""
        if self.shows_a_bake:
            return self.sky_before_bake if self.sky_before_bake.was_in_use else None
        return self if self.is_in_use else None
