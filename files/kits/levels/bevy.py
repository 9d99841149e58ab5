"""A level for Bevy: one Rust function."""

import numpy as np

from ..probes import in_axes
from ..source import code, rust
from .level import BakedProbe, Level, LevelTexts


def texts(level: Level) -> LevelTexts:
    constants = {"PROBES": _slice([_probe(probe, level) for probe in level.probes])}
    limits = ["Bevy takes only the probes' lighting maps"] if level.probes else []
    if scene := level.scene:
        constants["MODEL"] = rust(scene.model)
        if lightmap := scene.lightmap:
            constants["LIGHTMAP"] = rust((lightmap.name, lightmap.scale))
            constants["LIT"] = _slice(list(lightmap.rectangles.items()))
        limits.append("Bevy gets the model without its camera, outlines or the view transform")
    text = code("bevy_level.rs", **constants).replace('"sky.rs"', rust(f"{level.sky}.rs"), 1)
    return LevelTexts({f"{level.stem}_level.rs": text}, limits)


def _slice(rows: list[tuple[object, ...]]) -> str:
    return "&[\n" + "".join(f"    {rust(row)},\n" for row in rows) + "]"


def _probe(probe: BakedProbe, level: Level) -> tuple[object, ...]:
    place, columns = in_axes(probe.place, level.world), np.eye(4)
    columns[:, :3] = *np.multiply(place.axes, np.c_[place.size]), place.position
    return probe.specular, probe.diffuse, columns.ravel().tolist()
