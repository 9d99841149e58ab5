"""Which of our features one viewport shows, in its shading mode and with its settings."""

from collections.abc import Set
from dataclasses import dataclass, replace
from typing import Any

from ..effect import Effect
from ..lighting import Studio
from ..look import Look, Theme
from ..skies import LoadedSky

EVERYTHING, _SURFACES, _OUTLINES, _EFFECTS = "Drawing", "Materials", "Outlines", "Effects"
_SMOOTHING = "Anti-aliasing"
# How the names of each feature's shaders begin. The rest are for materials.
_SHADERS = {
    _OUTLINES: ("outline", "viewport_ink", "depth"),
    _EFFECTS: ("effect", "blur", "inspection", "fighting", "counts"),
    _SMOOTHING: ("smooth",),
    EVERYTHING: ("viewport", "copy", "scatter", "prefilter", "claim"),
}


def feature_of(shader_file: str) -> str:
    named = (name for name, starts in _SHADERS.items() if shader_file.startswith(starts))
    return next(named, _SURFACES)


@dataclass(frozen=True)
class Features:
    look: Look
    effect: Effect | None
    allows_surfaces: bool
    allows_outlines: bool
    # Whether Blender has drawn a World, and whether our sky is to be shown.
    has_world: bool
    has_sky: bool
    # No camera's background or blur, no brush stroke and no render engine's additions.
    shows_only_objects: bool
    # As Blender treats its own edges: smoothed at once, and then averaged over so many samples.
    is_smooth: bool
    samples: int

    @classmethod
    def of(cls, context: Any, scene: Any, sky: LoadedSky, broken: Set[str]) -> "Features":
        """`scene` is evaluated. The `broken` features stay off."""
        shading, system = context.space_data.shading, context.preferences.system
        is_workbench = shading.type in ("WIREFRAME", "SOLID")
        is_solid = shading.type == "SOLID" and not (shading.show_xray and shading.xray_alpha < 1)
        look = Look.of(
            scene,
            sky,
            studio=Studio.of_shading(shading) if is_solid else None,
            theme=Theme.of(scene, shading),
            is_tone_mapped=is_workbench,
            pixel_scale=system.ui_scale,
        )
        if look.inspection and (_EFFECTS in broken or not is_workbench):
            look = replace(look, inspection=None)
        has_world = not is_workbench and _shows_world(shading)
        is_camera = context.region_data.view_perspective == "CAMERA"
        return cls(
            look,
            None if _EFFECTS in broken else Effect.of(scene.cubemap_studio, look.pixel_scale),
            allows_surfaces=is_solid and _SURFACES not in broken,
            allows_outlines=_OUTLINES not in broken,
            has_world=has_world,
            has_sky=look.show_sky and (scene.cubemap_studio.replace_world or not has_world),
            shows_only_objects=is_workbench and context.mode == "OBJECT" and not is_camera,
            is_smooth=system.viewport_aa != "OFF" and _SMOOTHING not in broken,
            samples=int(system.viewport_aa) if system.viewport_aa.isdecimal() else 1,
        )


def _shows_world(shading: Any) -> bool:
    if shading.type == "RENDERED":
        return True
    return bool(shading.use_scene_world or shading.studiolight_background_alpha > 0)
