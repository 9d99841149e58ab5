"""`object.cubemap_studio`"""

import bpy

from ..cubemap.limits import MAX_FACE_SIZE
from .common import RELATIVE_PATH, automatic_switch, redraw
from .outlines import OwnOutlineSettings
from .properties import choice, flag, integer, pointer, text, typed_properties

_NEW_PROBES_END = 20.0


def is_placed_probe(obj: bpy.types.Object) -> bool:
    """Whether an object is one of Blender's sphere light probes."""
    return isinstance(obj.data, bpy.types.LightProbe) and obj.data.type == "SPHERE"


def clip_end_of(probe: bpy.types.LightProbeSphere) -> float | None:
    """Returns a probe's Clipping End, if the user has set one."""
    return None if probe.clip_end == _NEW_PROBES_END else probe.clip_end


@typed_properties
class ObjectSettings(OwnOutlineSettings, bpy.types.PropertyGroup):
    environment = choice(
        "Reflects",
        "What this object's shiny surfaces show",
        items=[
            ("AUTO", "Automatic", "The light probe that it stands in, or else the scene", 0),
            ("SKY", "Sky", "The sky alone", 1),
            ("SCENE", "Own Probe", "The scene as a cubemap from its centre, as a game has it", 2),
        ],
        options=set(),
        update=redraw,
    )
    probe_update = choice(
        "Update",
        "When its picture of the scene is drawn again",
        items=[
            ("LIVE", "Live", "Whenever something that it can see changes", 0),
            ("FRAME", "On Frame Change", "When the frame changes", 1),
            ("MANUAL", "By Hand", "When you press Update Probes", 2),
        ],
        options=set(),
        update=redraw,
    )
    probe_size = choice(
        "Live Detail",
        "The width of one face of its picture in the viewport",
        items=[(str(size), f"{size} px", "", size) for size in (32, 64, 128, 256, 512)],
        default="128",
        options=set(),
        update=redraw,
    )
    is_bake_size_automatic = automatic_switch(
        "bake_size", "Bake it at the Size of the Baking panel"
    )
    bake_size = integer(
        "Bake Size",
        "The width of a face when baking from here",
        subtype="PIXEL",
        min=0,
        max=MAX_FACE_SIZE,
        options=set(),
    )
    bake_exclude = pointer(
        bpy.types.Collection, "Exclude", "Objects that are left out when baking from here"
    )
    bake_lock = flag("Lock", "Keep its last bake: baking passes it by", options=set())
    use_bake = flag(
        "Use Last Bake",
        "Show the last bake from this object instead of a live picture",
        options=set(),
        update=redraw,
    )
    baked_file = text(
        "Last Bake",
        "A file of the last bake from this object",
        subtype="FILE_PATH",
        options=RELATIVE_PATH,
        update=redraw,
    )
    baked_target = text(
        description="The engine that the last bake was for", options={"HIDDEN"}, update=redraw
    )
