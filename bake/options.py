"""What to bake."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple, cast

import bpy
from mathutils import Vector

from ..blender_types import is_alive, required
from ..cubemap import Cubemap
from ..files.exporting.options import ProbePlacement, SunLamp
from ..scene.engine_choice import ENGINE
from ..scene.sky.choice import ChosenSky, sky_of_bakes
from ..scene.sky.world import look_again
from ..scene.temporary import temporary_blocks
from ..settings import settings_of
from ..settings.object import is_placed_probe

# A point in the world, or an object that is followed from frame to frame.
Viewpoint = tuple[float, ...] | bpy.types.Object


class LevelSky(NamedTuple):
    """A sky's light without its sun, and the lamp for that if the scene lacks one."""

    light: Cubemap
    sun: SunLamp | None


@dataclass(frozen=True)
class BakeOptions:
    scene: bpy.types.Scene
    view_layer: bpy.types.ViewLayer
    viewpoint: Viewpoint
    # Whether a viewpoint that is an object is left out of the map.
    hide_viewpoint: bool = True
    engine: str = "scene"  # or cycles, eevee, workbench, preview
    size: int = 512
    samples: int | None = None  # None keeps the scene's
    # At 0 each is left to the scene: see `Survey.fitted`.
    clip_start: float = 0.0
    clip_end: float = 0.0
    # Whether 8-bit files get the scene's view transform, look and exposure, or plain sRGB.
    use_look: bool = True
    # How far a face that may have seams is rendered beyond its edges, as a share of its width.
    overlap: float = 0.1
    excluded: frozenset[bpy.types.Object] = frozenset()
    frames: range | None = None  # None is the current frame
    # Whether Cycles and EEVEE get the viewport's sky and surfaces.
    as_shown: bool = False
    # The share of the light that spreads into a glow.
    bloom: float = 0.0
    # Whether the sky is left out, as alpha.
    transparent: bool = False
    # The files of the glTF model that the scene was imported from.
    model_files: frozenset[Path] = frozenset()
    # Whether `size` holds even for a probe that has a size of its own.
    is_size_fixed: bool = False
    # Those of the flags "color", "lighting" and "overlap" that the user has given or set.
    chosen: tuple[str, ...] = ()
    # The probe that a level has placed at the `viewpoint` by itself.
    own_probe: ProbePlacement | None = None
    # What a level with its scene is lit by, in place of the `sky`. It follows from that.
    level_sky: LevelSky | None = field(default=None, repr=False, compare=False)

    def __post_init__(self) -> None:
        if self.engine == "scene" and self.scene.render.engine == ENGINE:
            object.__setattr__(self, "engine", "preview")

    @property
    def is_mirror(self) -> bool:
        """Whether it is to hold what a mirror would show, as a probe does, and not a camera."""
        is_object = isinstance(self.viewpoint, bpy.types.Object)
        return bool(self.own_probe) or (self.hide_viewpoint and is_object)

    @property
    def light_probe(self) -> bpy.types.LightProbeSphere | None:
        """The data of the sphere light probe that it is seen from, if it is."""
        if isinstance(self.viewpoint, bpy.types.Object) and is_placed_probe(self.viewpoint):
            return cast(bpy.types.LightProbeSphere, self.viewpoint.data)
        return None

    def sky(self) -> ChosenSky | None:
        """Returns the sky that the bake sees, at the scene's present frame."""
        self.depsgraph()  # Only an active one gives a frame's values to the World and the settings.
        look_again()
        return sky_of_bakes(self.scene, self.view_layer, self.as_shown or self.engine == "preview")

    def world(self) -> bpy.types.World | None:
        """Returns the World that is the bake's sky, if one is."""
        return sky.source.world.world if (sky := self.sky()) and sky.source.world else None

    @property
    def is_orphaned(self) -> bool:
        """Whether a script has deleted the object that it is seen from."""
        return isinstance(self.viewpoint, bpy.types.Object) and not is_alive(self.viewpoint)

    def position(self) -> tuple[float, ...]:
        """Where the cameras stand. An object that reflects the scene sees it from its centre."""
        if not isinstance(self.viewpoint, bpy.types.Object):
            return self.viewpoint
        with _evaluated(self.viewpoint, self.depsgraph()) as obj:
            is_mirror = self.hide_viewpoint and settings_of(obj).environment == "SCENE"
            centre = sum(map(Vector, obj.bound_box), Vector()) / 8 if is_mirror else Vector()
            return (obj.matrix_world @ centre)[:]

    def placement(self) -> ProbePlacement | None:
        """Where the probe that it is seen from stands, and how far it reaches."""
        if not (isinstance(self.viewpoint, bpy.types.Object) and is_probe(self.viewpoint)):
            return self.own_probe
        with _evaluated(self.viewpoint, self.depsgraph()) as obj:
            _, rotation, scale = obj.matrix_world.decompose()
            name, axes = obj.name, [axis[:] for axis in rotation.to_matrix().col]
            if not is_placed_probe(obj):
                return ProbePlacement(name, self.position(), axes, obj.dimensions[:], True, 0, None)
            probe = cast(bpy.types.LightProbeSphere, obj.data)
            reach = probe.influence_distance
            parallax = probe.parallax_distance if probe.use_custom_parallax else reach
            size = [2 * reach * abs(factor) for factor in scale[:]]
            projection = [2 * parallax * abs(factor) for factor in scale[:]]
            is_box, blend = probe.influence_type == "BOX", probe.falloff * min(size) / 2
            return ProbePlacement(name, self.position(), axes, size, is_box, blend, projection)

    def depsgraph(self) -> bpy.types.Depsgraph:
        with bpy.context.temp_override(scene=self.scene, view_layer=self.view_layer):
            return bpy.context.evaluated_depsgraph_get()


@contextmanager
def _evaluated(obj: bpy.types.Object, depsgraph: bpy.types.Depsgraph) -> Iterator[bpy.types.Object]:
    """Blender does not place an excluded or disabled object until something depends on it."""
    if (evaluated := obj.evaluated_get(depsgraph)).is_evaluated:
        yield evaluated
        return
    with temporary_blocks() as created:
        created.append(scene := bpy.data.scenes.new("Cubemap"))
        created.append(follower := bpy.data.objects.new("Cubemap", None))
        constraint = follower.constraints.new("COPY_LOCATION")
        cast(bpy.types.CopyLocationConstraint, constraint).target = obj
        scene.collection.objects.link(follower)
        scene.frame_current = required(depsgraph.scene).frame_current
        scene.view_layers[0].update()
        yield obj.evaluated_get(required(scene.view_layers[0].depsgraph))


def is_probe(obj: bpy.types.Object) -> bool:
    return is_placed_probe(obj) or settings_of(obj).environment == "SCENE"


def frames_of(scene: bpy.types.Scene) -> range:
    return range(scene.frame_start, scene.frame_end + 1, scene.frame_step)
