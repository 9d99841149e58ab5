"""`scene.cubemap_studio`, and the switch that overrules it in one viewport."""

import bpy

from ..blender_types import original_of
from . import shown
from .bake import BakeSettings
from .common import redraw
from .effects import EffectSettings
from .outlines import SceneOutlineSettings
from .properties import HasProperties, flag, group, integer, pointer
from .sky import SkyBeforeBake, SkySettings, is_lit
from .surfaces import SurfaceSettings


def _switched(settings: "SceneSettings", context: bpy.types.Context) -> None:
    """A lit scene keeps its World. That is settled now, or adding a lamp would change the sky."""
    if settings.enabled and settings.sky_source == "AUTO" and is_lit(settings.id_data):
        settings.sky_source = "WORLD"
    redraw(settings, context)


class SceneSettings(
    SkySettings, SurfaceSettings, EffectSettings, SceneOutlineSettings, bpy.types.PropertyGroup
):
    enabled = flag(
        "Cubemap Studio",
        "Show the sky and the real-time look in this scene's 3D Viewports. "
        "Renders, materials and the World stay as they are",
        options=set(),
        update=_switched,
    )
    show_sky = shown.flag("Sky", "Draw the sky behind the scene", default=True)
    sky_in_side_views = shown.flag(
        "Sky in Side Views",
        "Show the sky also in the orthographic views along the axes, where it "
        "makes the grid hard to read",
    )
    replace_world = shown.flag(
        "Sky in Rendered Mode",
        "Show the sky also where the viewport shows a World, as in Rendered mode. "
        "The World still lights the scene, and final renders are not affected",
    )
    sky_ground = shown.flag(
        "Ground", "Project the sky's lower half onto a floor round the origin, which takes shadows"
    )
    sky_ground_height = shown.distance(
        "Height", "How high above the floor the sky was photographed", default=1.7, min=0.001
    )
    sky_ground_radius = shown.distance(
        "Radius", "How far the floor reaches", default=30.0, min=0.01
    )
    sky_sun_lamp = pointer(
        bpy.types.Object,
        "Sun Lamp",
        "The lamp that gives the light of the sky's sun in its place",
        poll=lambda _settings, obj: isinstance(obj.data, bpy.types.SunLight),
        update=redraw,
    )
    bake = group(BakeSettings)
    sky_before_bake = group(SkyBeforeBake)
    # The format of all these settings: see migration.py.
    stored_format = integer(default=1, options={"HIDDEN"})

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
        return self.enabled or self.sky_source != "AUTO" or self.is_adjusted


class ViewportSettings(HasProperties, bpy.types.PropertyGroup):
    """`space.shading.cubemap_studio`, which each 3D Viewport has for itself."""

    show = shown.keyless_flag(
        "In This Viewport",
        "Show the add-on's look here, while the scene has it switched on",
        default=True,
    )
