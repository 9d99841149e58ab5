"""From the viewport's sky to the World that renders use, and back."""

from pathlib import Path

import bpy
from bpy.types import Context

from ..blender_types import OperatorResult, required
from ..cubemap.layouts.grids import EQUIRECT
from ..settings import settings_of
from .common import Operator
from .sky_display import show_as_sky


class CUBEMAP_STUDIO_OT_use_as_world(Operator, label="Make a World of This Sky", undo=True):
    """Give the scene a new World that shows this sky, for final renders. The old World is kept"""

    def run(self, context: Context) -> OperatorResult:
        from ..cubemap.sun import find_sun
        from ..drawing.environment import skies
        from ..files.converting import Placement, finished_sky
        from ..scene.sky.choice import SkySource, finish_of, source_of
        from ..scene.sky.world_nodes import image_of_sky, world_showing

        scene, settings = required(context.scene), settings_of(context)
        lit, source, finish = skies.require(scene), SkySource.of(scene), finish_of(settings)
        shown, light = (finished_sky(own.sky, finish) for own in (lit.background, lit))
        # A built-in sky's path would not survive an update of Blender.
        packs = source_of(settings, scene.world) == "BUNDLED"
        image = image_of_sky(shown, source.path, packs)
        lighting = image_of_sky(light, None, packs) if source.depends_on_ray else None
        if scene.world and not scene.world.library:
            scene.world.use_fake_user = True
        sun = find_sun(light.cubemap) if settings.shining_sun_lamp else None
        placement = Placement(settings.sky_rotation, settings.sky_strength)
        # Automatic would take the new World, and turn it a second time.
        settings.sky_source = source_of(settings, scene.world)
        scene.world = world_showing(image, placement, sun, lighting)
        if source.world:
            settings.leave_as_stored()
        return {"FINISHED"}


class CUBEMAP_STUDIO_OT_sky_from_world(Operator, label="Sky from World", undo=True):
    """Show the scene's World as the sky. A procedural one is first rendered into a file"""

    @classmethod
    def poll(cls, context: Context) -> bool:
        cls.poll_message_set("The scene has no World")
        return required(context.scene).world is not None

    def run(self, context: Context) -> OperatorResult:
        from ..bake.sky_export import picture_of_world

        scene, settings = required(context.scene), settings_of(context)
        own = Path(bpy.utils.user_resource("DATAFILES", path="cubemap_studio"))
        folder = settings.bake.export_options("").folder if settings.bake.has_folder else own
        path, placement = picture_of_world(required(scene.world), folder)
        show_as_sky(scene, path, layout=EQUIRECT)
        settings.sky_rotation, settings.sky_strength = placement
        return {"FINISHED"}
