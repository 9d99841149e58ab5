"""Which sky a scene has: in the viewport, and in what is rendered or exported."""

from functools import cache
from pathlib import Path
from typing import NamedTuple, cast

import bpy
from bpy.types import ID, Object, PropertyGroup, Scene, ViewLayer, World

from ...cubemap import Cubemap
from ...cubemap.finishing import Finish
from ...cubemap.orientation_sky import orientation_sky
from ...files.converting import Placement, finished, placed
from ...files.exporting.options import Ground
from ...files.importing.discovery import likely_files
from ...files.importing.options import ImportOptions
from ...files.importing.reader import read_sky
from ...files.importing.sky import Sky
from ...files.paths import real_path
from ...settings import settings_of
from ...settings.sky import SkySettings, is_lit
from ..materials.nodes.reader import Ray
from .world import SkyAndPlacement, WorldState, has_own_sky


class SkySource(NamedTuple):
    """All that decides a sky's texels."""

    # None is a World, or else the orientation sky.
    path: Path | None
    options: ImportOptions = ImportOptions()
    world: WorldState | None = None

    @classmethod
    def of(cls, scene: Scene) -> "SkySource":
        """Returns the sky that the viewport shows. An evaluated scene has its frame's World."""
        return cls.of_settings(settings_of(scene), scene.world)

    @classmethod
    def of_settings(cls, settings: SkySettings, world: World | None) -> "SkySource":
        source = source_of(settings, world)
        if source == "ORIENTATION":
            return cls(None)
        if source == "WORLD":
            return cls(None, world=WorldState.of(world))
        if source == "FILE" and settings.sky_path:
            library = cast(ID, cast(PropertyGroup, settings).id_data).library
            return cls(real_path(settings.sky_path, library), settings.sky_reading.import_options())
        return cls(_bundled(settings.sky_bundled))

    @classmethod
    def of_bake(cls, probe: Object) -> "SkySource | None":
        """Returns the last bake of a probe, if the probe is to show it."""
        own = settings_of(probe)
        if not (own.use_bake and own.baked_file):
            return None
        path = real_path(own.baked_file, probe.library)
        return cls(path, ImportOptions(own.baked_target or None))

    @property
    def files(self) -> frozenset[Path]:
        """The files that it is read from, as their names tell."""
        if self.world:
            return self.world.files
        edits = (edit.path for edit in self.options.edits)
        return frozenset(likely_files(filter(None, [self.path]))).union(filter(None, edits))

    @property
    def depends_on_ray(self) -> bool:
        return bool(self.world and self.world.depends_on_ray)

    def read(self, size: int, ray: Ray = "CAMERA", limit: int | None = None) -> SkyAndPlacement:
        """Returns the sky at its own resolution, or at `size` if it has none, and how it lies.

        A caller that needs no faces above some `limit` saves memory by giving it.
        """
        if self.world:
            size = self.world.own_size or size
            return self.world.read(min(size, limit or size), ray)
        if self.path is None:
            return Sky(orientation_sky(size), (), is_8bit=True), Placement()
        return read_sky(self.path, self.options, limit), Placement()


class ChosenSky(NamedTuple):
    """A sky, finished, turned and scaled."""

    source: SkySource
    placement: Placement = Placement()
    finish: Finish = Finish()
    blur: float = 0.0

    @classmethod
    def of(cls, settings: SkySettings, world: World | None) -> "ChosenSky":
        source = SkySource.of_settings(settings, world)
        placement = Placement(settings.sky_rotation, settings.sky_strength)
        return cls(source, placement, finish_of(settings), settings.sky_blur)

    @property
    def is_just_the_world(self) -> bool:
        return bool(self.source.world) and (self.placement, self.finish) == (Placement(), Finish())

    def read(self, size: int, ray: Ray = "CAMERA", limit: int | None = None) -> SkyAndPlacement:
        read, own = finished(*self.source.read(size, ray, limit), self.finish, limit)
        rotation, strength = self.placement
        return read, Placement(own.rotation + rotation, own.strength * strength)

    def light(self, size: int) -> Cubemap | None:
        """Returns what it lights with, as it lies, if that is not what it shows."""
        if not self.source.depends_on_ray:
            return None
        read, placement = self.read(size, "DIFFUSE", size)
        return placed(read, size, placement).cubemap


def finish_of(settings: SkySettings) -> Finish:
    tint, tilt = tuple(settings.sky_tint), tuple(settings.sky_tilt)
    return Finish(tint, settings.sky_saturation, tilt, settings.sky_fill_below)


def source_of(settings: SkySettings, world: World | None) -> str:
    """Returns the Source setting, with Automatic decided."""
    if settings.sky_source != "AUTO":
        return settings.sky_source
    scene = cast(Scene, cast(PropertyGroup, settings).id_data)
    is_as_it_came = is_lit(scene) and not settings_of(scene).enabled
    return "WORLD" if has_own_sky(world) or is_as_it_came else "BUNDLED"


def name_of_sky(settings: SkySettings, world: World | None) -> str:
    """Returns what the sky is, as a part of a sentence."""
    source = source_of(settings, world)
    if source == "FILE" and settings.sky_path:
        return f'the file "{bpy.path.basename(settings.sky_path)}"'
    names = {"WORLD": "the World", "ORIENTATION": "the orientation sky"}
    return names.get(source, f'the built-in sky "{settings.sky_bundled.title()}"')


def sky_of_bakes(scene: Scene, view_layer: ViewLayer, as_shown: bool = True) -> ChosenSky | None:
    """Returns the sky of all that is made from a scene: probes, cubemaps and levels alike.

    It is the World, unless the add-on has a sky to show and `as_shown` asks for that. None stands
    for the black of a scene without a World.
    """
    settings, world = settings_of(scene), view_layer.world_override or scene.world
    own: SkySettings = settings
    is_in_use = settings.show_sky and settings.is_in_use
    if settings.shows_a_bake:  # A bake must not show the bake before it.
        own, is_in_use = settings.sky_before_bake, settings.sky_before_bake.was_in_use
    if as_shown and (is_in_use or world is None):
        return ChosenSky.of(own, world)
    return ChosenSky(SkySource(None, world=WorldState.of(world))) if world else None


def ground_of(scene: Scene) -> Ground | None:
    settings = settings_of(scene)
    if not (settings.sky_ground and settings.show_sky):
        return None
    height = settings.sky_ground_height
    return Ground(height, max(settings.sky_ground_radius, 1.5 * height))


@cache
def _bundled(name: str) -> Path:
    folder = bpy.utils.system_resource("DATAFILES", path="studiolights/world")  # type: ignore[attr-defined]
    return Path(folder, f"{name.lower()}.exr")
