"""The active object and its material."""

from bpy.types import Context

from ..blender_types import required
from ..settings import settings_of
from ..settings.object import is_placed_probe
from .sidebar import FoldedPanel, SidebarPanel, draw_settings, outline_style, paragraph

_MASKS = ("reflection_mask", "opacity_mask")
_GLASS = ("refraction", "dispersion", "depth_color", "depth_distance")
# For each kind of surface: its own settings, and the images that it can take.
_SETTINGS = {
    "AUTO": ("blend", *_GLASS),
    "OFF": (),
    "REFLECT": ("tint", "reflectivity", "roughness", "reflection_mask"),
    "REFRACT": ("ior_preset", "ior", "tint", "roughness", *_GLASS),
    "TRANSPARENT": ("opacity", "blend", "opacity_mask"),
    "CUTOUT": ("threshold", "opacity_mask"),
}


class CUBEMAP_STUDIO_PT_object(FoldedPanel, label="Object"):
    @classmethod
    def poll(cls, context: Context) -> bool:
        return context.object is not None

    def draw(self, context: Context) -> None:
        layout, obj = self.form(), required(context.object)
        settings = settings_of(obj)
        is_probe = is_placed_probe(obj)
        if is_probe:
            layout.prop(obj.data, "influence_type", text="Volume")
            layout.prop(obj.data, "influence_distance", text="Reach")
            layout.prop(obj.data, "falloff")
        else:
            outline_style(layout, settings, "outline", "Outline")
            layout.prop(settings, "environment")
        if is_probe or settings.environment == "SCENE":
            draw_settings(layout, settings, "probe_size probe_update bake_exclude")
            layout.operator("cubemap_studio.bake", text="Bake Probe").for_probe = True
            if settings.baked_file:
                from ..drawing.environment import skies

                layout.prop(settings, "use_bake")
                if (source := skies.SkySource.of_bake(obj)) and (problem := skies.problem(source)):
                    paragraph(layout, context, problem, "ERROR")


class CUBEMAP_STUDIO_PT_material(SidebarPanel, label="Material", parent="object"):
    @classmethod
    def poll(cls, context: Context) -> bool:
        return bool(context.object and context.object.active_material)

    def draw(self, context: Context) -> None:
        layout, material = self.form(), required(required(context.object).active_material)
        settings = settings_of(material)
        layout.label(text=material.name, icon="MATERIAL", translate=False)
        layout.prop(settings, "surface")
        if settings_of(context).enabled:
            from ..drawing.viewport.manager import manager

            drawn = (own for own in manager.materials_of(context) if own.name == material.name)
            for problem in dict.fromkeys(line for known in drawn for line in known.all_problems):
                paragraph(layout, context, problem)
        # A mask that is set acts on any surface, and so must stay within reach.
        in_use = [name for name in _MASKS if getattr(settings, name) and settings.surface != "OFF"]
        for name in dict.fromkeys([*_SETTINGS[settings.surface], *in_use]):
            if name in _MASKS:
                layout.label(text=settings.bl_rna.properties[name].name)
                layout.template_ID(settings, name, open="image.open")
            else:
                layout.prop(settings, name)
        if settings.surface not in ("AUTO", "OFF"):
            layout.operator("cubemap_studio.surface_to_nodes", icon="NODETREE")
        if settings_of(context).show_wind and settings.surface != "OFF":
            layout.prop(settings, "wind")
