"""Adding, fitting and updating probes."""

from typing import cast

import bpy
from bpy.types import Context

from ..blender_types import OperatorResult, required
from ..drawing import viewport
from ..settings.object import is_placed_probe
from .common import Operator


class CUBEMAP_STUDIO_OT_add_probe(Operator, label="Cubemap Probe", undo=True):
    """Add a sphere light probe with a box around it. Shiny objects in the box reflect what it sees.
    Indoors the box is fitted to the room, so that reflections line up"""

    @classmethod
    def poll(cls, context: Context) -> bool:
        return bool(context.mode == "OBJECT")

    def run(self, context: Context) -> OperatorResult:
        bpy.ops.object.lightprobe_add(type="SPHERE")
        obj = required(required(context.view_layer).objects.active)
        obj.name, probe = "Probe", cast(bpy.types.LightProbeSphere, obj.data)
        probe.influence_type = probe.parallax_type = "BOX"
        probe.falloff, probe.clip_start = 0, 0.05
        if not _fit(obj, context):
            self.report({"INFO"}, "No room was found round the cursor, so scale the box by hand")
        return {"FINISHED"}


class CUBEMAP_STUDIO_OT_fit_probe(Operator, label="Fit to Room", undo=True):
    """Move, turn and size the active probe's box to the walls round it"""

    @classmethod
    def poll(cls, context: Context) -> bool:
        cls.poll_message_set("Select a sphere light probe of this file")
        obj = context.object
        is_linked = obj and obj.data and (obj.library or obj.data.library)
        return bool(obj and is_placed_probe(obj) and not is_linked)

    def run(self, context: Context) -> OperatorResult:
        obj = required(context.object)
        if _fit(obj, context):
            return {"FINISHED"}
        self.report({"WARNING"}, f'"{obj.name}" has no room round it, so it was left as it is')
        return {"CANCELLED"}


def _fit(obj: bpy.types.Object, context: Context) -> bool:
    import numpy as np

    from ..bake.room_fitting import in_the_air, room_round
    from ..scene.rendered import rendered_scene

    view = getattr(context.space_data, "region_3d", None)
    eye = np.array(view.view_matrix.inverted().translation) if view else None
    context.evaluated_depsgraph_get()
    point = np.array(obj.matrix_world.translation)
    with rendered_scene(required(context.scene), required(context.view_layer)) as rendered:
        rendered.evaluate()
        # A click puts the 3D cursor on a floor or a wall.
        room = room_round(rendered, in_the_air(rendered, point, eye))
    if room is None:
        return False
    obj.matrix_world, probe = room, cast(bpy.types.LightProbeSphere, obj.data)
    probe.influence_type = probe.parallax_type = "BOX"
    probe.influence_distance, probe.use_custom_parallax = 1, False
    return True


class CUBEMAP_STUDIO_OT_update_probes(Operator, label="Update Probes"):
    """Draw every probe's picture of the scene again"""

    def run(self, _context: Context) -> OperatorResult:
        from ..drawing.viewport.manager import manager

        for renderer in manager.renderers.values():
            renderer.pipeline.probes.refresh()
        viewport.refresh()
        return {"FINISHED"}
