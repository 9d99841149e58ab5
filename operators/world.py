"""From the viewport's sky to the World that renders use, and back."""

from pathlib import Path

import bpy
from bpy.types import Context

from ..blender_types import OperatorResult, required
from ..cubemap.layouts.grids import EQUIRECT
from ..settings import settings_of
from ..settings.bake import BakeSettings
from .common import reporting
from .sky_display import show_as_sky


class CUBEMAP_STUDIO_OT_use_as_world(bpy.types.Operator):
    """Give the scene a new World that shows this sky, for final renders. The old World is kept"""

    bl_idname = "cubemap_studio.use_as_world"
    bl_label = "Make a World of This Sky"
    bl_options = {"REGISTER", "UNDO"}

    def execute(self, context: Context) -> OperatorResult:
        from ..cubemap.sun import find_sun
        from ..drawing.environment import skies, world

        scene, source = required(context.scene), skies.SkySource.of(required(context.scene))
        with reporting(self):
            # A built-in sky's path would not survive an update of Blender.
            packs = settings_of(scene).sky_source == "BUNDLED"
            sky = skies.require(scene).sky
            image = world.image_of_sky(sky, source.path, packs)
            if scene.world and not scene.world.library:
                scene.world.use_fake_user = True
            settings = settings_of(scene)
            sun = find_sun(sky.cubemap) if settings.shining_sun_lamp else None
            scene.world = world.world_showing(
                image, settings.sky_rotation, settings.sky_strength, sun
            )
            if source.world:  # The new World is turned and scaled already.
                settings.sky_rotation, settings.sky_strength = 0, 1
            return {"FINISHED"}
        return {"CANCELLED"}


class CUBEMAP_STUDIO_OT_sky_from_world(bpy.types.Operator):
    """Show the scene's World as the sky. A procedural one is first rendered into a file"""

    bl_idname = "cubemap_studio.sky_from_world"
    bl_label = "Sky from World"
    bl_options = {"REGISTER", "UNDO"}

    @classmethod
    def poll(cls, context: Context) -> bool:
        cls.poll_message_set("The scene has no World")
        return required(context.scene).world is not None

    def execute(self, context: Context) -> OperatorResult:
        from ..bake.world_panorama import baked_panorama
        from ..drawing.environment import world

        scene, settings = required(context.scene), settings_of(context)
        with reporting(self):
            panorama = world.plain_panorama(required(scene.world))
            panorama = panorama or baked_panorama(required(scene.world), _folder(settings.bake))
            show_as_sky(scene, panorama.path, layout=EQUIRECT, by_hand=self.options.is_invoke)
            settings.sky_rotation, settings.sky_strength = panorama.rotation, panorama.strength
            return {"FINISHED"}
        return {"CANCELLED"}


def _folder(bake: BakeSettings) -> Path:
    if bake.has_folder:
        return bake.export_options("").folder
    return Path(bpy.utils.user_resource("DATAFILES", path="cubemap_studio"))
