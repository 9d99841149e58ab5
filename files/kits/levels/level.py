"""What a level's entry point is made from. Places are in Blender's axes."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from ....cubemap.arrays import Floats
from ....cubemap.frames import Frame
from ...exporting.options import ProbePlacement, SunLamp


class BakedProbe(NamedTuple):
    place: ProbePlacement
    # The names of its kit's textures, and the mean of their light.
    sky: Sequence[str]
    specular: str
    diffuse: str
    mean: Sequence[float]


class Lamp(NamedTuple):
    name: str
    # SUN, POINT or SPOT. For Godot also AREA, whose matrix scales a square of side 1.
    kind: str
    matrix: Floats
    # Linear, at a distance of 1 but for a sun.
    irradiance: Sequence[float]
    casts_shadow: bool
    # The cosines at which a spot's light begins, and at which it is whole.
    cone: tuple[float, float]


class Camera(NamedTuple):
    matrix: Floats
    # The vertical angle of view, or for an orthographic camera the height.
    extent: float
    aspect: float
    is_orthographic: bool
    clip: tuple[float, float]
    # How far a perspective's middle is moved right and up, in halves of the picture's height.
    shift: tuple[float, float]


class Lightmap(NamedTuple):
    name: str
    # What its values are multiplied by, to give the irradiance over pi.
    scale: float
    # By the names of nodes: left, top, width and height.
    rectangles: dict[str, list[float]]


class Scene(NamedTuple):
    model: str
    lamps: Sequence[Lamp]
    camera: Camera | None
    # The low and the high corner of all but any backdrop.
    bounds: Floats
    lightmap: Lightmap | None
    # The view transform's table, unless that is plain sRGB; and what light is multiplied by first.
    look: str | None
    exposure: float
    # The names of its flat mirrors, and of its kinds of glass if there are several, for a sentence.
    mirrors: str = ""
    glass: str = ""


class Level(NamedTuple):
    folder: Path
    stem: str
    # What the names of the sky's kit begin with.
    sky: str
    sun: SunLamp | None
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
