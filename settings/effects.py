"""The scene's settings for effects, inspection views and wind."""

from . import shown
from .properties import HasProperties

# The values of `effect` that show another picture, instead of changing the one that is there.
INSPECTIONS = ("DEPTH", "DEPTH_BUFFER", "Z_FIGHTING", "FACING", "OVERDRAW", "MIP_LEVEL")


class EffectSettings(HasProperties):
    """The part of `SceneSettings` for effects, inspection views and wind."""

    effect = shown.choice(
        "Effect",
        "An effect on the whole picture, or a view that shows a problem",
        ("NONE", "None", "", 0),
        ("INVERT", "Invert", "The negative", 1),
        ("GRAYSCALE", "Grayscale", "Judge values without their colors", 2),
        ("SHARPEN", "Sharpen", "Raise the contrast of fine detail", 3),
        ("BLUR", "Blur", "A Gaussian blur", 4),
        ("EDGES", "Edges", "Only where the picture changes", 5),
        ("KERNEL", "Own Kernel", "Nine weights of your own", 6),
        None,
        ("DEPTH", "Depth", "From black at the near plane evenly to white at the far", 7),
        ("DEPTH_BUFFER", "Depth Buffer", "Depth as an engine stores it", 8),
        ("Z_FIGHTING", "Z-Fighting", "Magenta will flicker; red is short of precision", 9),
        ("FACING", "Front and Back", "Front faces blue, back faces red", 10),
        ("OVERDRAW", "Overdraw", "Transparent layers, from blue for 1 to red for 9", 11),
        ("MIP_LEVEL", "Mip Level", "From blue for a full-size image to red for level 6", 12),
    )
    effect_strength = shown.factor("Strength", "How much of the effect shows", default=1.0)
    effect_gray = shown.choice(
        "Weights",
        "How the three channels make one gray",
        ("REC709", "Rec.709", "As the eye weighs them", 0),
        ("AVERAGE", "Average", "All alike", 1),
    )
    effect_radius = shown.pixels(
        "Radius", "Twice the blur's standard deviation", default=6.0, min=0.5, max=64.0
    )
    effect_kernel = shown.numbers(
        "Kernel",
        "A pixel's weight, and its neighbors'. Brightness stays if they add up to 1",
        size=9,
        default=(-2, -1, 0, -1, 1, 1, 0, 1, 2),
        precision=2,
    )
    depth_near = shown.distance(
        "Near", "The engine's near plane. Raise it to cure z-fighting", default=0.1, min=1e-5
    )
    depth_far = shown.distance("Far", "The engine's far plane", default=100.0, min=1e-4)
    depth_bits = shown.choice(
        "Bits",
        "The size of the engine's depth buffer",
        ("16", "16", "Old phones and shadow maps", 16),
        ("24", "24", "The usual", 24),
        ("32", "32", "A float, with the depth reversed", 32),
        default="24",
    )
    cull = shown.choice(
        "Cull",
        "Which faces the engine leaves out",
        ("NONE", "None", "", 0),
        ("BACK", "Back", "", 1),
        ("FRONT", "Front", "", 2),
    )
    show_wind = shown.flag(
        "Wind", "Sway cut-out foliage by its vertex colors as the timeline plays"
    )
    wind_direction = shown.angle("Direction", "Where the wind blows to, from +X towards +Y")
    wind_strength = shown.distance(
        "Strength", "How far a vertex of full weight sways", default=0.2, min=0.0, soft_max=2.0
    )
    wind_speed = shown.number("Speed", "Sways in a second", default=0.5, min=0.0, soft_max=5.0)
