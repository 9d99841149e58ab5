"""What becomes of the choices in Solid mode's own popover under the add-on's lighting."""

import bpy

_OWN_COLORS = {"SINGLE": "Single color", "OBJECT": "Object color", "VERTEX": "Attribute color"}


def choice_that_wins(shading: bpy.types.View3DShading) -> str | None:
    """Returns the name of a choice with which Blender shades all objects itself, if any is made."""
    if shading.type != "SOLID":
        return None
    if shading.light == "MATCAP":
        return "MatCap"
    return "Random color" if shading.color_type == "RANDOM" else None


def note_about(shading: bpy.types.View3DShading, lighting: str) -> str | None:
    """Returns a sentence on any choice that hides our surfaces, or that they hide."""
    if choice := choice_that_wins(shading):
        return f"With {choice}, Blender shades the objects here. The sky and the outlines stay"
    if shading.type != "SOLID" or shading.show_xray or lighting == "SOLID":
        return None
    hidden = [
        "Cavity" if shading.show_cavity else None,
        "Flat lighting" if shading.light == "FLAT" else None,
        _OWN_COLORS.get(shading.color_type),
    ]
    names = " and ".join(filter(None, hidden))
    return f"The sky's light hides {names}. Set More > Lighting to Studio Light" if names else None
