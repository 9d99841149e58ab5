"""`scene.cubemap_studio`"""

from typing import Annotated, cast

import bpy
from bpy.props import BoolProperty, FloatProperty, PointerProperty

from ..blender_types import original_of, required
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
    sky_in_side_views: Annotated[
        bool,
        BoolProperty(
            name="Sky in Side Views",
            description="Show the sky also in the orthographic views along the axes, where it "
            "makes the grid hard to read",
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

    def switch(self, is_on: bool, by_hand: bool) -> None:
        """An artist's first tick brings newer defaults. Scripts and stored scenes keep theirs."""
        if by_hand and is_on and not any(map(self.is_property_set, ("enabled", "lighting"))):
            self.lighting = "SCENE"
            self.sky_in_side_views = False
            for name in ("kit", "sun"):
                if not self.bake.is_property_set(name):
                    setattr(self.bake, name, True)
            if self.hides_own_world:
                self.sky_source = "WORLD"
        self.enabled = is_on

    @property
    def shining_sun_lamp(self) -> bpy.types.Object | None:
        """The lamp that stands for the sky's sun, unless it was deleted or hidden."""
        lamp = self.sky_sun_lamp
        is_there = lamp and original_of(lamp).users_collection and not lamp.hide_viewport
        return lamp if is_there else None

    @property
    def hides_own_world(self) -> bool:
        """Whether the default sky is shown, though the scene's World has a sky of its own."""
        is_chosen = self.sky_source != "BUNDLED" or self.is_property_set("sky_bundled")
        return not is_chosen and _has_own_sky(cast(bpy.types.Scene, self.id_data).world)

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
        is_as_world = (self.sky_source, self.sky_rotation, self.sky_strength) == ("WORLD", 0, 1)
        return self if self.is_in_use and (self.shining_sun_lamp or not is_as_world) else None


def _has_own_sky(world: bpy.types.World | None) -> bool:
    """Whether a World shows a picture, a Sky Texture or a pattern, and not one plain colour."""
    links = world.node_tree.links if world and world.node_tree else ()
    return any(required(link.from_node).type.startswith(("TEX_", "GROUP")) for link in links)
