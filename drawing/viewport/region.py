"""What one redraw of one viewport adds to Blender's picture."""

from collections.abc import Hashable, Set
from dataclasses import replace
from typing import Any

from ..canvas import Canvas
from ..effect import Effect
from ..frame import Exposure
from ..lighting import Studio
from ..live import LiveScene
from ..look import Look, Theme
from ..passes import claims
from ..skies import LoadedSky
from ..snapshot.materials import Shading
from .layers import Layers

# For each redraw: about half a frame at 60 Hz.
_PROBE_SECONDS = 0.008

EVERYTHING, _SURFACES, _OUTLINES, _EFFECTS = "Drawing", "Materials", "Outlines", "Effects"
# How the names of each feature's shaders begin. The rest are for materials.
_SHADERS = {
    EVERYTHING: ("viewport_sky", "viewport_backdrop", "copy", "scatter", "prefilter", "claim"),
    _OUTLINES: ("outline", "viewport_ink", "depth"),
    _EFFECTS: ("effect", "blur", "inspection", "fighting", "counts"),
}


def feature_of(shader_file: str) -> str:
    return next(
        (name for name, starts in _SHADERS.items() if shader_file.startswith(starts)), _SURFACES
    )


class Region:
    """Remembers its picture, which it refines on each redraw for as long as nothing changes."""

    def __init__(self) -> None:
        # Whether another redraw would improve the picture.
        self.is_unfinished = False
        self._exposure: Exposure | None = None
        self._pictured: Hashable = None
        self._canvas = Canvas((1, 1))
        self._hidden: tuple[Hashable, frozenset[int]] = None, frozenset()

    def draw(
        self, context: Any, layers: Layers, live: LiveScene, sky: LoadedSky, broken: Set[str]
    ) -> None:
        shading, settings = context.space_data.shading, context.scene.cubemap_studio
        is_workbench = shading.type in ("WIREFRAME", "SOLID")
        is_solid = shading.type == "SOLID" and not (shading.show_xray and shading.xray_alpha < 1)
        is_solid &= _SURFACES not in broken
        depsgraph = context.evaluated_depsgraph_get()
        look = Look.of(
            depsgraph.scene_eval,
            sky,
            studio=Studio.of_shading(shading) if is_solid else None,
            theme=Theme.of(context.scene, shading),
            is_tone_mapped=is_workbench,
            pixel_scale=context.preferences.system.ui_scale,
        )
        look = look if is_workbench and _EFFECTS not in broken else replace(look, inspection=None)
        effect = Effect.of(depsgraph.scene_eval.cubemap_studio, look.pixel_scale)
        effect = None if _EFFECTS in broken else effect
        live.sync(depsgraph, sky)
        if is_solid:
            live.draw_probes(_PROBE_SECONDS)
        if self._canvas.size != layers.view.size:
            self._canvas = Canvas(layers.view.size)
        shot = live.shot(look, layers.view, self._canvas, self._hidden_in(context, live))

        has_surfaces = is_solid and (shot.relights_all or shot.cast.most_shading > Shading.SOLID)
        has_surfaces = has_surfaces or look.inspection is not None
        shows_world = not is_workbench and _shows_world(context)
        has_sky = look.show_sky and (settings.replace_world or not shows_world)
        over_world = has_sky and shows_world
        has_claims = has_surfaces or over_world
        versions = live.snapshot.version, live.probes.version
        pictured = shot.cast, look, layers.view.key, versions, has_surfaces, has_claims
        if self._exposure is None or pictured != self._pictured:
            self._pictured, self._exposure = (
                pictured,
                Exposure(shot, has_surfaces, _OUTLINES not in broken),
            )
            if has_claims:
                claims.draw(shot)
        exposure = self._exposure
        wanted = _samples(context) if exposure.has_surfaces or exposure.has_outlines else 0
        if exposure.samples < wanted:
            exposure.add_sample()

        if has_sky or has_surfaces or (effect and not shows_world):
            layers.put_under(
                look,
                over_world,
                self._canvas("claims") if has_claims else None,
                exposure if has_surfaces else None,
                has_claims and live.snapshot.has_foreign,
            )
        if effect:
            layers.apply(effect, self._canvas)
        if exposure.has_outlines:
            layers.put_over(exposure)
        self.is_unfinished = exposure.samples < wanted or (is_solid and live.probes.is_busy)

    def _hidden_in(self, context: Any, live: LiveScene) -> frozenset[int]:
        """What local view, local collections and the filter by type hide in this viewport alone."""
        space = context.space_data
        kinds = ("mesh", "curve", "surf", "meta", "font", "empty")
        filters = tuple(getattr(space, f"show_object_viewport_{kind}") for kind in kinds)
        if all(filters) and not (space.local_view or space.use_local_collections):
            return frozenset()
        key = live, live.snapshot.layout, filters, bool(space.local_view)
        if self._hidden[0] != key:
            residents = live.snapshot.residents.items()
            hidden = (
                uid for uid, each in residents if not each.original.visible_get(viewport=space)
            )
            self._hidden = key, frozenset(hidden)
        return self._hidden[1]


def _shows_world(context: Any) -> bool:
    shading = context.space_data.shading
    if shading.type == "RENDERED":
        return True
    return bool(shading.use_scene_world or shading.studiolight_background_alpha > 0)


def _samples(context: Any) -> int:
    """As many as Blender takes for its own edges."""
    choice = context.preferences.system.viewport_aa
    return int(choice) if choice.isdecimal() else 1 if choice == "OFF" else 4
