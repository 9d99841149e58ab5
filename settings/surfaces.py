"""The scene's settings for lighting, transparency and reflections."""

from . import shown
from .properties import HasProperties


class SurfaceSettings(HasProperties):
    """The part of `SceneSettings` for lighting, transparency and reflections."""

    lighting = shown.choice(
        "Lighting",
        "What lights matte surfaces in Solid mode",
        ("SOLID", "Studio Light", "Blender's own light; plain objects stay as it draws them", 0),
        ("STUDIO", "Sky and Studio", "The studio light, and ambient light from the sky", 1),
        ("SCENE", "Sky and Lamps", "The scene's lamps and the sky", 2),
        default="SCENE",
    )
    tone_mapping = shown.choice(
        "Tone Mapping",
        "How light that is brighter than the screen is shown, in Solid mode and "
        "in saved 8-bit pictures",
        ("SOFT", "Soft", "Rolls off the highlights, and leaves darker colors as they are", 0),
        ("SCENE", "As in Renders", "The scene's view transform, look and exposure", 1),
    )
    show_reflections = shown.flag(
        "Reflections",
        "Let metal and smooth surfaces reflect, and glass refract, in Solid mode",
        default=True,
    )
    show_shadows = shown.flag(
        "Shadows", "Cast shadows and bounce light, from the sky and the lamps", default=True
    )
    show_scene_reflections = shown.flag(
        "Reflect the Scene",
        "Mirrors and glass show other objects and themselves, and not only the sky",
        default=True,
    )
    show_transparency = shown.flag(
        "Transparency", "Show the alpha of materials and their images in Solid mode", default=True
    )
    transparency = shown.choice(
        "Order",
        "How transparent surfaces are put in order",
        ("OBJECT", "By Object", "Far to near by their centres, as most game engines do", 0),
        ("TRIANGLE", "By Triangle", "Far to near, within and across meshes", 1),
        ("EXACT", "Exact", "For each pixel: right even where surfaces cross", 2),
        default="EXACT",
    )
    transparency_layers = shown.integer(
        "Layers", "How many near layers are exact. The rest go by object", default=8, min=1, max=32
    )
    show_sorting_errors = shown.flag(
        "Sorting Errors",
        "Mark in magenta where sorting by object is wrong: what will pop in an engine",
    )
