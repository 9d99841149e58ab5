"""The light without shadows: the sky, and the lamps or the studio light."""

from ...shaders import Uniforms
from .. import device
from ..frame import Frame, Pass
from ..light.irradiance_grid import no_grid
from ..light.ray_bundles import no_bundles
from ..light.shadow_atlas import no_shadows
from ..materials.albedo import albedo_texture
from ..state.lighting import lighting_record


class Lighting(Pass):
    """Gives a frame all that lit shaders need. Later passes replace parts of it."""

    def draw(self, frame: Frame) -> device.Steps:
        if frame.is_shaded:
            frame.light = unshadowed_light(frame)
            yield


def unshadowed_light(frame: Frame) -> Uniforms:
    settings = frame.settings
    linkings = frame.visible.snapshot.table.linkings
    lamps = [lamp.packed(linkings) for lamp in frame.visible.lamps] if settings.has_lamps else []
    record = lighting_record(settings.lighting, settings.studio, lamps, frame.view.world_to_view)
    light = frame.background | {
        "lighting": device.uniform_block(record),
        "albedo": albedo_texture(),
    }
    if frame.is_lit_by_sky:
        light |= {"sky_faces": settings.sky.background.texture, "sky_levels": settings.sky.levels}
    return light | no_shadows() | no_grid() | no_bundles() if settings.has_shadows else light
