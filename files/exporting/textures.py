"""Encoding one cube, with its levels, in each format."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...cubemap import Cubemap
from ...cubemap.arrays import Floats
from ...cubemap.containers import env, vtf
from ...cubemap.containers.packing import PACKINGS, R11G11B10, PackingOptions
from ...cubemap.containers.writing import dds_bytes, ktx1_bytes, ktx2_bytes
from ...cubemap.filtering import harmonics
from ...cubemap.layouts import equirect
from ...cubemap.layouts.grids import EQUIRECT, FACES, GRIDS
from ...cubemap.layouts.projections import PROJECTIONS
from ..codecs.pictures import png_bytes, write_picture
from ..formats import ENCODED_CONTAINERS, FORMATS_WITH_ALPHA
from .output import Output
from .workers import Workers


class Level(NamedTuple):
    # Premultiplied.
    colours: Cubemap
    alpha: Cubemap | None = None


def holds_alpha(output: Output) -> bool:
    if output.format in ENCODED_CONTAINERS:
        return PACKINGS[output.encoding].opaque is not None
    return output.format in FORMATS_WITH_ALPHA


def write_levels(levels: Sequence[Level], output: Output, workers: Workers) -> None:
    """Pictures take the first level alone."""
    sharp, alpha = levels[0]
    if not output.is_container:
        pictures = _pictures(sharp, output)
        if alpha and holds_alpha(output):
            pairs = zip(pictures, _pictures(alpha, output), strict=True)
            pictures = [
                np.dstack([colours, opacity[..., 0].clip(0, 1)]) for colours, opacity in pairs
            ]
        for path, picture in zip(output.paths, pictures, strict=True):
            write_picture(path, picture, output.format, output.dither)
        return
    packing = R11G11B10 if output.format == "ktx" else PACKINGS[output.encoding]
    frame, how = (
        output.target.frame_in(output.format),
        PackingOptions(output.dither, workers.fit_lines),
    )
    texels = [
        packing.packed(
            colours.in_frame(frame), how, alpha.in_frame(frame)[..., :1] if alpha else None
        )
        for colours, alpha in levels
    ]
    if output.format == "dds":
        content = dds_bytes(texels, sharp.size, packing.encoding)
    elif output.format == "ktx":
        content = ktx1_bytes(texels, harmonics.for_filament(sharp, output.target.frame))
    else:
        content = ktx2_bytes(texels, sharp.size, packing.encoding, output.zstandard)
    output.paths[0].write_bytes(content)


def write_env(chain: Sequence[Cubemap], output: Output) -> None:
    faces = (face for level in chain for face in level.in_frame(output.target.frame))
    pictures = [png_bytes(env.to_rgbd(face[::-1])) for face in faces]
    irradiance = harmonics.for_babylon(Cubemap(chain[0].in_frame(output.target.frame)))
    output.paths[0].write_bytes(env.file_bytes(chain[0].size, pictures, irradiance))


def write_vtf(shown: Cubemap, light: Cubemap, output: Output) -> None:
    frame, how, floats = output.target.frame, PackingOptions(output.dither), output.hdr_paths
    for face, (path, colours) in enumerate(zip(output.paths, shown.in_frame(frame), strict=True)):
        path.write_bytes(
            vtf.face_bytes(PACKINGS["srgb8"].packed(colours, how)[..., 2::-1], vtf.BGR888)
        )
        material = vtf.material_text(path.stem, floats[face].stem if floats else None)
        path.with_suffix(".vmt").write_text(material, encoding="utf-8")
    for path, colours in zip(floats, light.in_frame(frame), strict=False):
        path.write_bytes(vtf.face_bytes(PACKINGS["rgba16f"].packed(colours, how), vtf.RGBA16F))


def _pictures(cubemap: Cubemap, output: Output) -> list[Floats]:
    layout = output.layout
    if layout == EQUIRECT:
        return [equirect.from_cubemap(cubemap, cubemap.size, output.target.heading)]
    if layout == FACES:
        return list(cubemap.in_frame(output.target.frame))
    if layout in PROJECTIONS:
        return [PROJECTIONS[layout].picture_of(cubemap, output.target.heading)]
    grid = GRIDS[layout]
    return [grid.pack(cubemap.in_frame(grid.frame or output.target.frame))]
