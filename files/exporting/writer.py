"""Writing a cubemap, its lighting maps and its side files: all of them or none."""

from contextlib import nullcontext
from dataclasses import replace

from ...cubemap import Cubemap
from ...cubemap.arrays import Floats
from ...cubemap.filtering import harmonics, roughness
from ..staging import Reservation, reserved
from .format_writers import WRITERS, Level
from .output import Output
from .sun_lamp import sun_lamp_of, without_sun
from .warnings import export_warnings
from .workers import IN_NUMPY, Light, Workers

_DIFFUSE_SIZE = 32


def export(
    cubemap: Cubemap,
    output: Output,
    workers: Workers = IN_NUMPY,
    shown: Cubemap | None = None,
    alpha: Cubemap | None = None,
    reservation: Reservation | None = None,
    panorama: Floats | None = None,
) -> list[str]:
    """Writes `output.all_paths`, and returns warnings.

    An 8-bit sky takes the colours of `shown`, if given; lighting never does. `cubemap` is
    premultiplied by any `alpha`, which has the opacity in each channel. A job of several maps
    passes the `reservation` that it holds for them all. A `panorama` is written in place of the one
    that the cube would give.
    """
    output.check_choices(cubemap.size)
    sky = Level(shown if shown and output.has_8bit_sky else cubemap, alpha, panorama)
    output = replace(output, sun=sun_lamp_of(cubemap, output.sun) if output.wants_sun else None)
    paths, light = output.all_paths(cubemap.size), Light(cubemap, workers)
    sunless = Light(without_sun(cubemap, output.sun), workers) if output.sun else light
    own = (
        nullcontext(reservation)
        if reservation
        else reserved(paths, output.overwrite, output.inputs)
    )
    with own as held, held.staged(paths, output.overwrite):
        temporary = replace(output, folder=held.scratch)
        output.writer.write_sky(sky, light, temporary)
        if second := temporary.second_sky(cubemap.size):
            small = sunless.cubemap.resized(output.light_size(cubemap.size))
            second.writer.write_sky(Level(small), Light(small, workers), second)
        _write_lighting(sunless, temporary)
        for name, text in output.side_files(cubemap.size, sunless.cubemap).items():
            (held.scratch / name).write_bytes(text.encode(errors="surrogateescape"))
    return export_warnings(output, cubemap, sky, held.found)


def _write_lighting(light: Light, output: Output) -> None:
    size, target = light.cubemap.size, output.target
    writer = WRITERS[output.lighting_format]
    chain = roughness.chain(target.roughness_at, size, writer.is_container)
    if parts := output.specular(size):
        levels = [Level(cubemap) for cubemap in light.chain(chain)]
        for level, part in parts.items():
            writer.write_levels(
                levels if writer.is_container else [levels[level]], part, light.workers
            )
    if diffuse := output.diffuse:
        writer.write_levels([Level(light.filtered(1.0, _DIFFUSE_SIZE))], diffuse, light.workers)
    if path := output.harmonics_path:
        path.write_text(
            harmonics.as_json(light.cubemap, target.world, chain, target.negates_odd_harmonics)
        )
