"""A probe's place and reach in an engine's axes."""

import json

import numpy as np

from ...cubemap.frames import Frame
from ..exporting.options import ProbePlacement
from .kit import KitFiles


def in_axes(probe: ProbePlacement, world: Frame) -> ProbePlacement:
    matrix = world.matrix.astype(float)

    def plain(values: np.ndarray) -> list:
        return (values.round(6) + 0.0).tolist()

    projection = probe.projection_size
    return probe._replace(
        position=plain(matrix @ probe.position),
        axes=plain(matrix @ np.array(probe.axes) @ matrix.T),
        size=plain(abs(matrix) @ probe.size),
        projection_size=None if projection is None else plain(abs(matrix) @ projection),
    )


def as_json(files: KitFiles) -> dict[str, str]:
    if files.probe is None:
        return {}
    probe = in_axes(files.probe, files.world)
    content = {
        "format": 1,
        "name": probe.name,
        "blender_axes": files.world._asdict(),
        "position": probe.position,
        "axes": probe.axes,
        "shape": "box" if probe.is_box else "ellipsoid",
        "size": probe.size,
        "blend_distance": round(probe.blend_distance, 6),
        "projection_size": probe.projection_size,
    }
    return {f"{files.stem}_probe.json": json.dumps(content, indent=2) + "\n"}
