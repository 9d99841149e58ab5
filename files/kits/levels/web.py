"""A level for three.js or Babylon.js: a module that exports `loadLevel`, and a page."""

from html import escape

import numpy as np

from ..probes import in_axes
from ..source import Beside, address, code, javascript
from ..web import map_of
from .level import BakedProbe, Level, LevelTexts

# Each takes a texture unit, of which WebGL promises 16.
MOST_SHADOWS = 5


def texts(engine: str, level: Level) -> LevelTexts:
    scene, module, limits = level.scene, f"{level.stem}_level.js", []
    figures: dict[str, object] = {"probes": [_probe(probe, level) for probe in level.probes]}
    if scene:
        lightmap, (low, high) = scene.lightmap, scene.bounds @ level.world.matrix.T
        radius = float(np.linalg.norm(high - low)) / 2
        figures |= {
            "model": Beside(scene.model),
            "lightmap": lightmap and {"url": Beside(lightmap.name), "scale": lightmap.scale},
            "look": scene.look and Beside(scene.look),
            "bounds": {"centre": ((low + high) / 2).round(4).tolist(), "radius": round(radius, 4)},
            "lamps": len(scene.lamps),
        }
        if sum(lamp.casts_shadow for lamp in scene.lamps) > MOST_SHADOWS:
            limits.append(f"On the web only the {MOST_SHADOWS} strongest lamps cast shadows")
        if scene.glass:
            limits.append(f"This engine does not show glass behind other glass: {scene.glass}")
    figures["exposure"] = scene.exposure if scene else 1
    text = code(f"{engine}_level.js").replace('"./sky.js"', address(f"{level.sky}.js"), 1)
    files = {module: text.replace("const LEVEL = {};", f"const LEVEL = {javascript(figures)};")}
    if scene:
        page = code("page.html").replace("<title>Level", f"<title>{escape(level.stem)}")
        page += code(f"{engine}_page.html").replace('"./level.js"', address(module))
        files["index.html"] = page
    is_turned = (max(map(abs, own.place.axes[0])) < 0.9999 for own in level.probes)
    if engine == "babylon" and any(is_turned):
        limits.append("Babylon.js cannot project onto a turned box, so such probes have none")
    return LevelTexts(files, limits)


def _probe(probe: BakedProbe, level: Level) -> dict[str, object]:
    place = in_axes(probe.place, level.world)
    box = {name: getattr(place, name) for name in ("position", "axes", "size")}
    return map_of(probe.sky) | box | {"projection": place.projection_size if place.is_box else None}
