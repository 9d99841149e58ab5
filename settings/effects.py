"""The scene's settings for effects, inspection views and wind."""

from .common import redraw
from .properties import choice, flag, number, numbers, typed_properties

# The values of `effect` that show another picture, instead of changing the one that is there.
INSPECTIONS = ("DEPTH", "DEPTH_BUFFER", "Z_FIGHTING", "FACING", "OVERDRAW", "MIP_LEVEL")


@typed_properties
class EffectSettings:
    """The part of `SceneSettings` for effects, inspection views and wind."""

    effect = choice(
        "Effect",
        "An effect on the whole picture, or a view that shows a problem",
        items=[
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
        ],
        update=redraw,
    )
    effect_strength = number(
        "Strength",
        "How much of the effect shows",
        subtype="FACTOR",
        default=1.0,
        min=0.0,
        max=1.0,
        update=redraw,
    )
    effect_gray = choice(
        "Weights",
        "How the three channels make one gray",
        items=[
            ("REC709", "Rec.709", "As the eye weighs them", 0),
            ("AVERAGE", "Average", "All alike", 1),
        ],
        update=redraw,
    )
    effect_radius = number(
        "Radius",
        "Twice the blur's standard deviation",
        subtype="PIXEL",
        default=6.0,
        min=0.5,
        max=64.0,
        update=redraw,
    )
    effect_kernel = numbers(
        "Kernel",
        "A pixel's weight, and its neighbors'. Brightness stays if they add up to 1",
        size=9,
        default=(-2, -1, 0, -1, 1, 1, 0, 1, 2),
        precision=2,
        update=redraw,
    )
    depth_near = number(
        "Near",
        "The engine's near plane. Raising it is the best cure for z-fighting",
        subtype="DISTANCE",
        default=0.1,
        min=1e-5,
        update=redraw,
    )
    depth_far = number(
        "Far", "The engine's far plane", subtype="DISTANCE", default=100.0, min=1e-4, update=redraw
    )
    depth_bits = choice(
        "Bits",
        "The size of the engine's depth buffer",
        items=[
            ("16", "16", "Old phones and shadow maps", 16),
            ("24", "24", "The usual", 24),
            ("32", "32", "A float, with the depth reversed", 32),
        ],
        default="24",
        update=redraw,
    )
    cull = choice(
        "Cull",
        "Which faces the engine leaves out",
        items=[("NONE", "None", "", 0), ("BACK", "Back", "", 1), ("FRONT", "Front", "", 2)],
        update=redraw,
    )
    show_wind = flag(
        "Wind", "Sway cut-out foliage by its vertex colors as the timeline plays", update=redraw
    )
    wind_direction = number(
        "Direction",
        "Where the wind blows to, from +X towards +Y",
        subtype="ANGLE",
        step=100,
        update=redraw,
    )
    wind_strength = number(
        "Strength",
        "How far a vertex of full weight sways",
        subtype="DISTANCE",
        default=0.2,
        min=0.0,
        soft_max=2.0,
        update=redraw,
    )
    wind_speed = number(
        "Speed", "Sways in a second", default=0.5, min=0.0, soft_max=5.0, update=redraw
    )
