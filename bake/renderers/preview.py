"""The quick bake: the viewport's own pipeline, six times."""

from ...blender_types import required
from ...cubemap.arrays import Floats
from ...drawing.environment import skies
from ...drawing.offscreen.render import load
from ...drawing.offscreen.sources import Source
from ...drawing.state.view import View
from ...scene.rendered import RenderedScene
from ...scene.sky.choice import SkySource
from ...scene.understood import warnings_of
from ..options import BakeOptions
from .scene_copy import margin_of


class Preview:
    """Draws what a render would show. It keeps the scene and its light from map to map."""

    def __init__(self, rendered: RenderedScene) -> None:
        self._source = Source.of(rendered)
        self._sky: tuple[SkySource, skies.LoadedSky] | None = None

    def faces(self, options: BakeOptions) -> Floats:
        """Returns six faces with their margins, for options that a survey has fitted."""
        load(options.scene)
        sky, source = self._sky_of(options), self._source
        depsgraph, visibility = source.depsgraph(), source.visibility()
        hidden = visibility.hidden | {obj.session_uid for obj in options.excluded}
        lens = options.position(), options.size, (options.clip_start, options.clip_end)
        views = [View.of_face(face, *lens).with_margin(margin_of(options)) for face in range(6)]
        offscreen, visible = source.offscreen, visibility._replace(hidden=hidden)
        return offscreen.faces(depsgraph, sky, views, visible, options.samples, options.transparent)

    @property
    def warnings(self) -> list[str]:
        return warnings_of(self._source.offscreen.problems)

    def _sky_of(self, options: BakeOptions) -> skies.PlacedSky:
        source, placement, finish, _ = required(options.sky())
        if self._sky is None or self._sky[0] != source:
            is_shown = source == SkySource.of(options.scene)
            sky = skies.require(options.scene) if is_shown else skies.loaded(source)
            if options.is_mirror and source.depends_on_ray:
                sky = skies.LoadedSky(sky.reflected.sky)
            self._sky = source, sky
        return skies.PlacedSky(self._sky[1], *placement, finish)
