"""`object.cubemap_studio`"""

from bpy.types import Collection, LightProbe, LightProbeSphere, Object, PropertyGroup

from . import shown
from .common import automatic_switch, face_size
from .outlines import OwnOutlineSettings
from .properties import flag, pointer

_NEW_PROBES_END = 20.0


def is_placed_probe(obj: Object) -> bool:
    """Whether an object is one of Blender's sphere light probes."""
    return isinstance(obj.data, LightProbe) and obj.data.type == "SPHERE"


def clip_end_of(probe: LightProbeSphere) -> float | None:
    """Returns a probe's Clipping End, if the user has set one."""
    return None if probe.clip_end == _NEW_PROBES_END else probe.clip_end


class ObjectSettings(OwnOutlineSettings, PropertyGroup):
    environment = shown.keyless_choice(
        "Reflects",
        "What this object's shiny surfaces show",
        ("AUTO", "Automatic", "The light probe that it stands in, or else the scene", 0),
        ("SKY", "Sky", "The sky alone", 1),
        ("SCENE", "Own Probe", "The scene as a cubemap from its centre, as a game has it", 2),
    )
    probe_update = shown.keyless_choice(
        "Update",
        "When its picture of the scene is drawn again",
        ("LIVE", "Live", "Whenever something that it can see changes", 0),
        ("FRAME", "On Frame Change", "When the frame changes", 1),
        ("MANUAL", "By Hand", "When you press Update Probes", 2),
    )
    probe_size = shown.keyless_choice(
        "Live Detail",
        "The width of one face of its picture in the viewport",
        *((str(size), f"{size} px", "", size) for size in (32, 64, 128, 256, 512)),
        default="128",
    )
    is_bake_size_automatic = automatic_switch(
        "bake_size", "Bake it at the Size of the Baking panel"
    )
    bake_size = face_size("Bake Size", "The width of a face when baking from here", options=set())
    bake_exclude = pointer(Collection, "Exclude", "Objects that are left out when baking from here")
    bake_lock = flag("Lock", "Keep its last bake: baking passes it by", options=set())
    use_bake = shown.keyless_flag(
        "Use Last Bake", "Show the last bake from this object instead of a live picture"
    )
    baked_file = shown.file_path("Last Bake", "A file of the last bake from this object")
    baked_target = shown.text(
        description="The engine that the last bake was for", options={"HIDDEN"}
    )
