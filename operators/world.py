"""From the viewport's sky to the World that renders use, and back."""

from pathlib import Path
from typing import Any

import bpy

from ..cubemap.layouts import EQUIRECT
from ..files.formats import PICTURE_SUFFIXES
from ..files.paths import stored_path
from .common import Result, reporting
from .showing import show_as_sky


class CUBEMAP_STUDIO_OT_use_as_world(bpy.types.Operator):
    """Give the scene a new World that shows this sky, for final renders. The old World is kept"""

    bl_idname = "cubemap_studio.use_as_world"
    bl_label = "Use as World"
    bl_options = {"REGISTER", "UNDO"}

    def execute(self, context: Any) -> Result:
        from ..bake import world
        from ..drawing import skies
        from ..files.reading import Reading

        scene, source = context.scene, skies.Source.of(context.scene)
        with reporting(self):
            sky = skies.require(scene).sky
            is_as_found = sky.layout == EQUIRECT and source.reading == Reading()
            if is_as_found and source.path and source.path.suffix.lower() in PICTURE_SUFFIXES:
                image = bpy.data.images.load(str(source.path), check_existing=True)
                image.filepath = stored_path(source.path)
                if scene.cubemap_studio.sky_source == "BUNDLED":
                    image.pack()  # Its path would not survive an update of Blender.
            else:
                image = world.packed_panorama(sky.cubemap)
            if scene.world and not scene.world.library:
                scene.world.use_fake_user = True
            settings = scene.cubemap_studio
            scene.world = world.world_showing(image, settings.sky_rotation, settings.sky_strength)
            return {"FINISHED"}
        return {"CANCELLED"}


class CUBEMAP_STUDIO_OT_sky_from_world(bpy.types.Operator):
    """Show the scene's World as the sky. A procedural one is first rendered into a file"""

    bl_idname = "cubemap_studio.sky_from_world"
    bl_label = "Sky from World"
    bl_options = {"REGISTER", "UNDO"}

    @classmethod
    def poll(cls, context: Any) -> bool:
        cls.poll_message_set("The scene has no World")
        return context.scene.world is not None

    def execute(self, context: Any) -> Result:
        from ..bake import world

        scene, settings = context.scene, context.scene.cubemap_studio
        with reporting(self):
            panorama = world.plain_panorama(scene.world)
            panorama = panorama or world.baked_panorama(scene.world, _folder(settings.bake))
            show_as_sky(scene, panorama.path, layout=EQUIRECT)
            settings.sky_rotation, settings.sky_strength = panorama.rotation, panorama.strength
            return {"FINISHED"}
        return {"CANCELLED"}


def _folder(bake: Any) -> Path:
    if bake.has_folder:
        return bake.output("").folder
    return Path(bpy.utils.user_resource("DATAFILES", path="cubemap_studio"))
