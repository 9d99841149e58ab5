"""What a level's entry point is made from. Places are in Blender's axes."""

import json
from collections.abc import Sequence
from html import escape
from typing import NamedTuple
from urllib.parse import quote

from ....cubemap.arrays import Floats
from ....cubemap.frames import Frame
from ...exporting.options import ProbePlacement
from ..probes import in_axes


class BakedProbe(NamedTuple):
    place: ProbePlacement
    # The names of its kit's textures, and the mean of their light.
    sky: Sequence[str]
    specular: str
    diffuse: str
    mean: Sequence[float]


class Lamp(NamedTuple):
    name: str
    # SUN, POINT or SPOT.
    kind: str
    matrix: Floats
    # Linear, at a distance of 1 but for a sun.
    irradiance: Sequence[float]
    casts_shadow: bool
    # The whole angle of a spot's cone, and the share of it that is soft.
    cone: float
    blend: float


class Camera(NamedTuple):
    matrix: Floats
    # The vertical angle of view, or for an orthographic camera the height.
    extent: float
    is_orthographic: bool
    clip: tuple[float, float]


class Scene(NamedTuple):
    model: str
    lamps: Sequence[Lamp]
    camera: Camera | None
    # "soft", "standard", "agx", "filmic" or "neutral"; and what the soft curve shows as white.
    tone_mapping: str
    white: float
    # What light is multiplied by.
    exposure: float


class Level(NamedTuple):
    stem: str
    # What the names of the sky's kit begin with.
    sky: str
    has_sun: bool
    world: Frame
    # The smallest first.
    probes: Sequence[BakedProbe]
    scene: Scene | None
    # The mean light of the probes, or else of the sky.
    ambient: float
    has_ground: bool


class LevelTexts(NamedTuple):
    # By their file names.
    files: dict[str, str]
    # What the engine cannot do.
    limits: list[str]


def address(name: str) -> str:
    """Returns a JavaScript string for a file beside a script or a page."""
    return json.dumps("./" + quote(name))


def probe_table(level: Level) -> str:
    """Returns JavaScript that lists the probes, and that finds the one for a point."""
    rows = []
    for probe in level.probes:
        place = in_axes(probe.place, level.world)
        row = {
            "files": ["./" + quote(name) for name in probe.sky],
            "position": place.position,
            "axes": place.axes,
            "size": place.size,
            "projection": place.projection_size if place.is_box else None,
        }
        rows.append(f"  {json.dumps(row)},\n")
    return f"""\
// The smallest first.
const probes = [
{"".join(rows)}];

function probeAt({{ x, y, z }}) {{
  return probes.find(({{ position: [px, py, pz], axes, size }}) => axes.every(
    ([a, b, c], i) => Math.abs((x - px) * a + (y - py) * b + (z - pz) * c) <= size[i] / 2 + 0.25));
}}
"""


def page(level: Level, head: str, script: str) -> str:
    return f"""\
<!doctype html>
<meta charset="utf-8">
<title>{escape(level.stem)}</title>
<style>
  body {{ margin: 0 }}
  canvas {{ display: block; width: 100vw; height: 100vh; touch-action: none }}
</style>
<canvas></canvas>
{head}
<script type="module">
{script}</script>
"""


def soft_curve(name: str, white: float) -> str:
    """Returns the viewport's Soft tone mapping as a GLSL function."""
    return f"""vec3 {name}(vec3 light) {{
    light = max(light, 0.1 * (max(light.r, max(light.g, light.b)) - 1.0));
    vec3 over = max(2.0 * light - 1.0, 0.0);
    return min(light, 0.5) + 0.5 * over * (1.0 + over / {(2 * white - 1) ** 2:.3f}) / (1.0 + over);
  }}"""
