"""The user's own targets, kept by Blender's presets."""

from bl_operators.presets import AddPresetBase

from .common import Operator

FOLDER = "cubemap_studio/bake"
_KEPT = "target file_layout format encoding zstandard dither prefilter kit sky_kit compact sun"
_KEPT += " color size"


class CUBEMAP_STUDIO_OT_add_preset(AddPresetBase, Operator, label="Add Bake Preset"):  # type: ignore[misc]
    """Save or remove a preset of the target, the size and the kind of files"""

    preset_menu = "CUBEMAP_STUDIO_PT_presets"
    preset_subdir = FOLDER
    # In full, since on Python 3.13 Blender 4 forgets the names of `preset_defines`.
    preset_values = [f"bpy.context.scene.cubemap_studio.bake.{name}" for name in _KEPT.split()]
