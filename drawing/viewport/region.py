"""What one redraw of one viewport adds to Blender's picture."""

from typing import Any

from .. import skies
from ..view import View
from .layers import Layers


def draw(context: Any, scene_layer: Any, overlay: Any) -> None:
    settings, shading = context.scene.cubemap_studio, context.space_data.shading
    sky = skies.shown(context.scene)
    if not (sky and settings.show_sky) or shading.type == "RENDERED":
        return
    view = View.of_region(context)
    uniforms = sky.uniforms(settings, for_display=shading.type in ("WIREFRAME", "SOLID"))
    Layers(scene_layer, overlay, view).put_sky_behind(context, uniforms)
