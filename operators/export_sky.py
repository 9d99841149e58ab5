"""Export Sky, and Add Sun Lamp."""

from typing import cast

import bpy
from bpy.types import Context
from mathutils import Vector

from ..blender_types import OperatorResult, required
from ..settings import settings_of
from ..settings.common import USUAL_SIZE, draw_size
from ..settings.export import ExportSettings, SkyExportSettings
from ..settings.properties import hidden_flag
from .common import Operator, ask_to_overwrite, busy_cursor, own_operators, report_all
from .sky_display import show_anew

# For a sky whose sun cannot be measured: about that of a clear day, beside a sky of 1.
_GUESSED_STRENGTH = 3.0
_SUN_ANGLE = 0.00925


class CUBEMAP_STUDIO_OT_export_sky(SkyExportSettings, Operator, label="Export Sky"):
    """Save the sky for a game engine, turned and as bright as it is shown, without the scene"""

    at_once = hidden_flag(
        description="When invoked, write as the Export panel says, without a dialog"
    )

    def invoke(self, context: Context, _event: bpy.types.Event) -> OperatorResult:
        """Begins with the Export panel's choices. Scripts get only what they ask for."""
        panel = settings_of(context).bake
        choices = {name: getattr(panel, name) for name in ExportSettings.__annotations__}
        choices |= {"kit": panel.sky_kit, "sun": panel.takes_sun_out(panel.sky_kit)}
        choices |= {"size": panel.sky_size, "stem": panel.name_of_sky}
        for name, value in choices.items():
            # What Blender remembers of the last press, its ghosts, must not count as set.
            if not self.properties.is_property_set(name, ghost=True):
                setattr(self, name, value)
        if not self.at_once:
            manager = required(context.window_manager)
            return manager.invoke_props_dialog(self, width=360, confirm_text="Export")
        if not self.has_folder:
            own_operators().bake_to_folder("INVOKE_DEFAULT", for_sky=True)
            return {"CANCELLED"}
        return self.execute(context)

    def draw(self, context: Context) -> None:
        layout = required(self.layout)
        layout.use_property_split = True
        for name in ("target", "kit", "folder", "stem"):
            layout.prop(self, name)
        draw_size(layout, self, "size", "Sky's Own Size")
        self.draw_file_choices(layout, ["animation"])
        size = size_of_files(self, context, self.size, self.kit)
        layout.label(text=f"About {size}", icon="DISK_DRIVE")

    def run(self, context: Context) -> OperatorResult:
        from ..bake.sky_export import export_skies
        from ..files.staging import FileInTheWayError

        with busy_cursor(context):
            files = self.export_options(self.stem)
            try:
                paths, warnings = export_skies(context, files, self.size, self.animation)
            except FileInTheWayError as error:
                if not (self.at_once and self.options.is_invoke):
                    raise
                ask_to_overwrite("cubemap_studio.export_sky", error.paths, at_once=True)
                return {"CANCELLED"}
            show_anew(paths)
            return report_all(self, f"Saved the sky into {files.folder}", warnings)


def size_of_files(settings: ExportSettings, context: Context, size: int, is_kit: bool) -> str:
    """Returns about how large the files of the scene's sky would be, such as "150 kB"."""
    from ..bake.sky_export import named_frames
    from ..drawing.environment import skies
    from ..scene.sky.choice import SkySource

    scene = required(context.scene)
    shown, most, source = skies.shown(scene), size or USUAL_SIZE, SkySource.of(scene)
    if source.world and source.world.uid:
        most = source.world.own_size or most
    elif shown and source.path:
        most = shown.sky.stored_size or most
    maps = len(named_frames(scene)) if settings.animation else 1
    return settings.estimated_size(min(size or most, most), maps, is_kit)


class CUBEMAP_STUDIO_OT_add_sun_lamp(Operator, label="Add Sun Lamp", undo=True):
    """Add a lamp that gives the light of the sky's sun in its place, and that turns with the sky"""

    def run(self, context: Context) -> OperatorResult:
        import numpy as np

        from ..cubemap.frames import NATIVE
        from ..cubemap.sun import find_sun, strongest_light
        from ..drawing.environment import skies
        from ..files.exporting.sun_lamp import why_no_sun
        from ..files.working_space import to_working_space
        from ..scene.sky.choice import finish_of

        scene, settings = required(context.scene), settings_of(context)
        sky = skies.require(scene).sky
        sun, finish = find_sun(sky.cubemap), finish_of(settings)
        direction = (sun or strongest_light(sky.cubemap)).direction @ NATIVE.matrix
        direction = finish.tilt_matrix @ direction
        irradiance = finish.colored(sun.irradiance) if sun else np.full(3, _GUESSED_STRENGTH)
        irradiance = to_working_space(irradiance.clip(1e-9)[None, None])[0, 0]
        lamp = settings.shining_sun_lamp or _new_lamp(scene)
        light = cast(bpy.types.SunLight, lamp.data)
        turn = Vector(direction.tolist()).to_track_quat("Z", "Y").to_euler()
        lamp.rotation_mode, lamp.rotation_euler = "XYZ", turn
        light.color, light.energy = (irradiance / irradiance.max()).tolist(), irradiance.max()
        _drive(lamp.driver_add("delta_rotation_euler", 2), scene, "sky_rotation", "value")
        light.driver_remove("energy")
        if sun:
            _drive(light.driver_add("energy"), scene, "sky_strength", f"{light.energy} * value")
        else:
            reason = why_no_sun(sky.cubemap, sky.is_8bit)
            self.report({"WARNING"}, f"{reason}. Turn the lamp and set its strength by eye")
        settings.sky_sun_lamp, settings.lighting = lamp, "SCENE"
        return {"FINISHED"}


def _new_lamp(scene: bpy.types.Scene) -> bpy.types.Object:
    light = cast(bpy.types.SunLight, bpy.data.lights.new("Sun", "SUN"))
    light.angle = _SUN_ANGLE
    lamp = bpy.data.objects.new("Sun", light)
    lamp.location.z = 5
    scene.collection.objects.link(lamp)
    return lamp


def _drive(curve: object, scene: bpy.types.Scene, setting: str, expression: str) -> None:
    """Has a value follow one of our settings. So simple an expression needs no Python."""
    driver = required(cast(bpy.types.FCurve, curve).driver)
    variable = driver.variables[0] if driver.variables else driver.variables.new()
    variable.name, driver.expression = "value", expression
    target = variable.targets[0]
    target.id_type, target.id, target.data_path = "SCENE", scene, f"cubemap_studio.{setting}"
