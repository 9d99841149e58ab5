"""Hair and points as meshes. Particle hair goes by way of Blender's own conversion to curves."""

from typing import cast

import bpy
import numpy as np

from ....blender_types import in_scene, required
from ....scene.mesh_attributes import data_of, read
from ....scene.rendered import is_hair
from ....scene.strands import ROOT_UVS, Strands, surface_of
from ....scene.temporary import temporary_blocks
from ..shapes import mesh_from, set_uv_map


def mesh_of_strands(data: Strands) -> bpy.types.Mesh | None:
    """Returns a new mesh with the strands' attributes, or None if there are too many strands."""
    if (surface := surface_of(data)) is None:
        return None
    (mesh := mesh_from(surface.positions, surface.triangles)).shade_smooth()
    for name, layer in data.attributes.items():
        if name in mesh.attributes or name[0] == "." or (values := surface.spread(layer)) is None:
            continue
        if name == ROOT_UVS:
            set_uv_map(mesh, name, values[surface.triangles, :2])
        else:
            own = mesh.attributes.new(name, "FLOAT_COLOR", "POINT")
            data_of(own).foreach_set("color", values.ravel())
    return mesh


def hair_of(original: bpy.types.Object) -> list[tuple[int, bpy.types.Mesh | None]]:
    """Returns the material slot and the strands of each particle system that is shown as hair."""
    modifiers = (own for own in original.modifiers if own.show_render)
    shown = {getattr(modifier, "particle_system", None) for modifier in modifiers}
    return [
        (settings.material - 1, _strands(original, number))
        for number, system in enumerate(original.particle_systems)
        if system in shown and is_hair(settings := required(system.settings))
    ]


def _strands(original: bpy.types.Object, number: int) -> bpy.types.Mesh | None:
    with temporary_blocks() as created:
        created += [scene := bpy.data.scenes.new("Hair"), stage := original.copy()]
        scene.collection.objects.link(stage)
        scene.frame_current = required(bpy.context.scene).frame_current
        system = stage.particle_systems[number]
        created.append(settings := required(system.settings).copy())
        system.settings, stage.particle_systems.active_index = settings, number
        settings.child_percent, settings.display_percentage = settings.rendered_child_count, 100
        settings.display_step, stage.hide_viewport = settings.render_step, False
        for modifier in stage.modifiers:
            modifier.show_viewport = modifier.show_render
        with in_scene(scene, collection=scene.collection, object=stage, active_object=stage):
            bpy.ops.curves.convert_from_particle_system()
        (made,) = set(scene.objects) - {stage}
        created += [made, curves := cast(bpy.types.Curves, made.data)]
        if not curves.curves:
            return bpy.data.meshes.new("Level")
        if uv_map := cast(bpy.types.Mesh, stage.data).uv_layers.active:
            curves.surface, curves.surface_uv_map = stage, uv_map.name
            with in_scene(scene, active_object=made, selected_objects=[made]):
                bpy.ops.curves.snap_curves_to_surface()  # Which tells the roots their UVs.
        offsets = read(curves.curve_offset_data, "value", 1, np.int32)[:, 0]
        counts = np.diff(offsets)
        along = (np.arange(offsets[-1]) - offsets[:-1].repeat(counts)) / (counts - 1).repeat(counts)
        widths = np.interp(along, (0, 1), (settings.root_radius, settings.tip_radius))
        radii = data_of(curves.attributes.new("radius", "FLOAT", "POINT"))
        radii.foreach_set("value", (widths * settings.radius_scale / 2).astype(np.float32))
        return mesh_of_strands(curves)
