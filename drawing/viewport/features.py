"""Which of our features one viewport shows, in its shading mode and with its settings."""

from collections.abc import Set
from dataclasses import dataclass, replace

from bpy.types import Camera, Context, Scene, SpaceView3D

from ...blender_types import required
from ...scene.engine_choice import renders_viewport
from ...settings import settings_of
from ..environment.skies import LoadedSky
from ..programs import Feature
from ..scene.visible_set import VisibleSet
from ..state.draw_settings import DrawSettings, Theme
from ..state.effects import Effect
from ..state.lighting import StudioLighting
from .coverage import BlenderShading
from .solid_options import choice_that_wins


@dataclass(frozen=True)
class Features:
    settings: DrawSettings
    effect: Effect | None = None
    allows_surfaces: bool = True
    allows_outlines: bool = True
    # Whether Blender has drawn a World, and whether our sky is to be shown.
    has_world: bool = False
    has_sky: bool = True
    # No camera's background or blur, no brush stroke and no render engine's additions.
    shows_only_objects: bool = True
    # As Blender treats its own edges: smoothed at once, and then averaged over so many samples.
    is_smooth: bool = True
    samples: int = 1
    is_workbench: bool = False
    # None where Blender draws something that our copy of the meshes cannot stand for.
    blender_shading: BlenderShading | None = None
    uses_object_alpha: bool = False
    # The sky and its ground are left out, so that the grid can be read.
    is_bare_side_view: bool = False
    # Our render engine's Rendered mode, in which Blender draws no surface and no background.
    is_all_ours: bool = False

    @property
    def is_over_world(self) -> bool:
        return self.has_sky and self.has_world

    def predictable_shading(self, visible: VisibleSet) -> BlenderShading | None:
        """Returns how Blender has drawn these objects, or None if only its picture can tell."""
        snapshot = visible.snapshot
        if snapshot.unsupported or (self.uses_object_alpha and snapshot.see_through):
            return None
        # A render engine's own transparency is in its alpha alone.
        if len(visible.transparent()) and not (self.is_workbench or self.has_world):
            return None
        return self.blender_shading

    @classmethod
    def of(
        cls, context: Context, space: SpaceView3D, scene: Scene, sky: LoadedSky, unfit: Set[Feature]
    ) -> "Features":
        """Reads a viewport and its evaluated scene. The `unfit` features stay off."""
        shading, system = required(space.shading), required(context.preferences).system
        is_workbench = shading.type in ("WIREFRAME", "SOLID")
        is_solid = shading.type == "SOLID" and not (shading.show_xray and shading.xray_alpha < 1)
        is_all_ours = renders_viewport(context)
        studio = StudioLighting.of_shading(shading) if is_solid else None
        theme, own = Theme.of(scene, shading), settings_of(scene)
        settings = DrawSettings.of(
            scene, sky, studio, theme, is_tone_mapped=is_workbench, pixel_scale=system.ui_scale
        )
        if settings.inspection and (Feature.EFFECTS in unfit or not (is_workbench or is_all_ours)):
            settings = replace(settings, inspection=None)
        if is_all_ours and scene.render.film_transparent:
            settings = replace(settings, is_cut_out=True)
        previews_world = shading.use_scene_world or shading.studiolight_background_alpha > 0
        shows_world = shading.type == "RENDERED" or bool(previews_world)
        has_world = shows_world and not (is_workbench or is_all_ours)
        view = required(context.region_data)
        is_camera = view.view_perspective == "CAMERA"
        is_side_view = view.view_perspective == "ORTHO" and view.is_orthographic_side_view
        if is_bare := is_side_view and not own.sky_in_side_views:
            settings = replace(settings, show_sky=False)
        has_surfaces = (is_solid or is_all_ours) and not choice_that_wins(shading)
        is_predictable = is_solid or not is_workbench
        return cls(
            settings,
            None if Feature.EFFECTS in unfit else Effect.of(own, settings.pixel_scale),
            allows_surfaces=has_surfaces and Feature.MATERIALS not in unfit,
            allows_outlines=Feature.OUTLINES not in unfit,
            has_world=has_world,
            has_sky=settings.show_sky and (own.replace_world or not has_world),
            shows_only_objects=is_workbench and context.mode == "OBJECT" and not is_camera,
            is_smooth=system.viewport_aa != "OFF" and Feature.ANTIALIASING not in unfit,
            samples=int(system.viewport_aa) if system.viewport_aa.isdecimal() else 1,
            is_workbench=is_workbench,
            blender_shading=_blender_shading(context, space) if is_predictable else None,
            uses_object_alpha=is_solid and shading.color_type in ("OBJECT", "VERTEX"),
            is_bare_side_view=is_bare,
            is_all_ours=is_all_ours,
        )


def _blender_shading(context: Context, space: SpaceView3D) -> BlenderShading | None:
    shading, view = required(space.shading), required(context.region_data)
    # Brush strokes reach the screen without passing through the depsgraph.
    if view.use_clip_planes or context.mode.startswith(("SCULPT", "PAINT")):
        return None
    camera = space.camera.data if space.camera and view.view_perspective == "CAMERA" else None
    if isinstance(camera, Camera):
        is_blurred = required(camera.dof).use_dof and (shading.use_dof or shading.type != "SOLID")
        if is_blurred or (camera.show_background_images and camera.background_images):
            return None
    if shading.type != "SOLID":
        return BlenderShading(uses_solid_alpha=False, culls_back_faces=False)
    uses_solid_alpha = shading.color_type in ("MATERIAL", "TEXTURE")
    return BlenderShading(uses_solid_alpha, shading.show_backface_culling)
