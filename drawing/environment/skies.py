"""The skies that scenes ask for and the bakes that probes ask for, each opened once."""

from collections.abc import Collection, Iterable
from dataclasses import replace
from functools import cache, cached_property, lru_cache
from pathlib import Path
from typing import NamedTuple, cast

import bpy
import numpy as np
from gpu.types import GPUTexture

from ...blender_types import original_of
from ...cubemap import Cubemap, CubemapError
from ...cubemap.orientation_sky import orientation_sky
from ...cubemap.sun import SkyLight, find_sun, strongest_light
from ...files.converting import Placement
from ...files.importing.discovery import likely_files
from ...files.importing.options import ImportOptions
from ...files.importing.reader import open_sky, read_sky
from ...files.importing.sky import Choice, Panorama, Sky, UnknownLayoutError
from ...files.paths import real_path
from ...settings import settings_of
from ...settings.sky import SkySettings
from .. import device
from . import live_world, sky_sampling
from .compiled_world import CompiledWorld
from .live_world import WorldState
from .prefilter import GpuFilter, roughness_levels
from .sky_sampling import SkySampler
from .sky_texture import sky_texture

# 400 MB on the graphics card; a 4K screen shows no more than this.
LARGEST_FACE = 4096
_LEVELS_SIZE = 256
_CHANGING_FILTER_SIZE = 64
_BLANK_GREY = 0.18


class SkySource(NamedTuple):
    """All that decides a sky's texels."""

    # None is a World, or else the orientation sky.
    path: Path | None
    options: ImportOptions = ImportOptions()
    world: WorldState | None = None

    @classmethod
    def of(cls, scene: bpy.types.Scene) -> "SkySource":
        return cls.of_settings(settings_of(scene), scene.library)

    @classmethod
    def of_settings(cls, settings: SkySettings, library: bpy.types.Library | None) -> "SkySource":
        if settings.sky_source == "ORIENTATION":
            return cls(None)
        if settings.sky_source == "WORLD":
            scene = original_of(
                cast(bpy.types.Scene, cast(bpy.types.PropertyGroup, settings).id_data)
            )
            return cls(None, world=WorldState.of(scene.world))
        if settings.sky_source == "FILE" and settings.sky_path:
            path = real_path(settings.sky_path, library)
            return cls(path, settings.sky_reading.import_options())
        return cls(_bundled(settings.sky_bundled))

    @classmethod
    def of_bake(cls, probe: bpy.types.Object) -> "SkySource | None":
        """The last bake of a probe, if the probe is to show it."""
        own = settings_of(probe)
        if not (own.use_bake and own.baked_file):
            return None
        return cls(
            real_path(own.baked_file, probe.library), ImportOptions(own.baked_target or None)
        )

    @property
    def has_own_size(self) -> bool:
        """Whether it is a picture, and not something that can be made at any size."""
        return self.world.is_picture if self.world else self.path is not None

    def read(self, size: int) -> tuple[Sky | Panorama, Placement]:
        """Returns the sky at its own resolution, or at `size` if it has none, and how it lies."""
        if self.world:
            return self.world.read(size)
        if self.path is None:
            return Sky(orientation_sky(size), (), is_8bit=True), Placement()
        return read_sky(self.path, self.options), Placement()

    def open(self) -> Sky:
        """Returns the sky at a size for showing."""
        if self.world:
            return self.world.open()
        if self.path is None:
            return Sky(orientation_sky(), ("Blender's axes",))
        return open_sky(self.path, self.options, display_limit=LARGEST_FACE)


@cache
def _bundled(name: str) -> Path:
    folder = bpy.utils.system_resource("DATAFILES", path="studiolights/world")  # type: ignore[attr-defined]
    return Path(folder, f"{name.lower()}.exr")


class LoadedSky:
    """An opened sky, and what drawing derives from it when it first needs that."""

    # Whether the first of its `levels` stands in for its `texture`.
    has_only_levels = False

    def __init__(self, sky: Sky) -> None:
        self.sky = sky
        self.peak = sky.cubemap.peak

    @property
    def background(self) -> "LoadedSky":
        """The sky that is seen behind the scene and in mirrors."""
        return self

    @cached_property
    def texture(self) -> GPUTexture:
        return sky_texture(self.sky.cubemap.pixels)

    @cached_property
    def levels(self) -> GPUTexture:
        return roughness_levels(self.sky.cubemap.resized(_LEVELS_SIZE))

    @cached_property
    def sampler(self) -> SkySampler:
        return SkySampler.of(self._coarse)

    @cached_property
    def strongest_light(self) -> SkyLight:
        return strongest_light(self._coarse)

    @cached_property
    def sunless_sampler(self) -> SkySampler:
        """Samples the sky without its strongest light."""
        return SkySampler.of(self.strongest_light.taken_from(self._coarse))

    @cached_property
    def _coarse(self) -> Cubemap:
        return self.sky.cubemap.resized(sky_sampling.SIZE)

    @cached_property
    def without_sun(self) -> "LoadedSky":
        """The sky for use beside a sun lamp: it still shows its sun, but has no light from it."""
        sun = find_sun(self.sky.cubemap)
        return _SunlessSky(self, sun) if sun else self

    def free_textures(self) -> None:
        """They are made again when something asks for them."""
        for name in ("texture", "levels"):
            vars(self).pop(name, None)


class _SunlessSky(LoadedSky):
    def __init__(self, whole: LoadedSky, sun: SkyLight) -> None:
        small = whole.sky.cubemap.resized(_LEVELS_SIZE)
        super().__init__(replace(whole.sky, cubemap=sun.taken_from(small)))
        self._whole, self.peak = whole, whole.peak

    @property
    def background(self) -> LoadedSky:
        return self._whole


class _ChangingSky(LoadedSky):
    """A World in the middle of an edit or an animation, drawn without reading from the GPU.

    Its picture and its blurred light are new. Where its light comes from lags until it is at rest.
    """

    # Some versions of Blender cannot draw into the layers of a texture.
    has_only_levels = True

    def __init__(self, world: CompiledWorld, at_rest: LoadedSky) -> None:
        self.sky, self.peak = at_rest.sky, at_rest.peak
        self.sampler, self.sunless_sampler = at_rest.sampler, at_rest.sunless_sampler
        self.strongest_light = at_rest.strongest_light
        self._world, self._at_rest = world, at_rest

    @cached_property
    def texture(self) -> GPUTexture:
        return device.array_placeholder()

    @cached_property
    def levels(self) -> GPUTexture:
        coarse = self._world.row(_CHANGING_FILTER_SIZE, taps=2)
        return GpuFilter.of_row(coarse).levels(self._world.row(_LEVELS_SIZE))

    @cached_property
    def without_sun(self) -> LoadedSky:
        """A sun cannot be taken out on the GPU, so a sky that has one stays as it was."""
        sunless = self._at_rest.without_sun
        return self if sunless is self._at_rest else sunless


class PlacedSky(NamedTuple):
    """A sky that is drawn in place of a scene's own."""

    sky: LoadedSky
    rotation: float
    strength: float


# What opening each source gave: a sky, or the reason why not.
_opened: dict[SkySource, LoadedSky | CubemapError] = {}
# By scene: the last sky that opened, which stays when the next one does not.
_shown: dict[int, LoadedSky] = {}
# Bakes that were asked for while Blender was drawing.
_asked_for: set[SkySource] = set()


def is_waiting(source: SkySource) -> bool:
    """Whether `load` has work to do, for a scene that has this sky."""
    return source not in _opened or bool(_asked_for - _opened.keys())


def load(scene: bpy.types.Scene) -> None:
    """Opens the scene's sky and the probes' bakes. It makes images, so not while Blender draws."""
    live_world.look_again()
    _changing.cache_clear()
    if _asked_for:
        _asked_for.intersection_update(map(SkySource.of_bake, bpy.data.objects))
    for gone in _shown.keys() - {each.session_uid for each in bpy.data.scenes}:
        del _shown[gone]
    for source in {SkySource.of(scene), *_asked_for} - _opened.keys():
        try:
            reopen(source)
        except CubemapError as error:
            error.__cause__ = error.__context__ = None  # Their frames hold whole pictures.
            _opened[source] = error.with_traceback(None)
    shown(scene)
    for unused in _opened.keys() - {*map(SkySource.of, bpy.data.scenes), *_asked_for}:
        del _opened[unused]


def reopen(source: SkySource) -> Sky:
    """Reads the files now. If that fails, what was read before stays."""
    try:
        sky = source.open()
    except MemoryError as error:
        raise CubemapError(f"Not enough memory to open: {source.path}") from error
    _opened[source] = LoadedSky(sky)
    return sky


def require(scene: bpy.types.Scene) -> LoadedSky:
    """The scene's own sky, and never the one that stands in for it."""
    load(scene)
    opened = _opened[SkySource.of(scene)]
    if isinstance(opened, CubemapError):
        raise CubemapError(str(opened))
    return opened


def shown(scene: bpy.types.Scene, source: SkySource | None = None) -> LoadedSky | None:
    """The sky to show for a scene. A caller that knows its `source` saves working it out."""
    opened = _opened.get(source or SkySource.of(scene))
    if isinstance(opened, LoadedSky):
        _shown[scene.session_uid] = opened
    return _shown.get(scene.session_uid)


def shown_now(scene: bpy.types.Scene, source: SkySource) -> LoadedSky | None:
    """Returns the sky for a viewport, which follows a World even before `load` has opened it."""
    at_rest = shown(scene, source)
    if at_rest and source.world and source.world.uid and source not in _opened:
        return _changing(source.world, at_rest)
    return at_rest


@lru_cache(maxsize=1)
def _changing(state: WorldState, at_rest: LoadedSky) -> LoadedSky:
    compiled = state.compiled()
    return _ChangingSky(compiled, at_rest) if compiled else at_rest


@cache
def blank() -> LoadedSky:
    """A grey sky for surfaces to reflect while no sky has opened."""
    return LoadedSky(Sky(Cubemap(np.full((6, 16, 16, 3), _BLANK_GREY, np.float32)), ()))


def baked(source: SkySource) -> LoadedSky | None:
    """A probe's bake. It is None until the next `load`, and for good if the files do not open."""
    _asked_for.add(source)
    opened = _opened.get(source)
    return opened if isinstance(opened, LoadedSky) else None


def files_of(source: SkySource) -> frozenset[Path]:
    """Returns the files that a sky is read from. One that is not open is judged by their names."""
    if isinstance(opened := _opened.get(source), LoadedSky):
        return opened.sky.files
    edits = (edit.path for edit in source.options.edits)
    return frozenset(likely_files(filter(None, [source.path]))).union(filter(None, edits))


def files_of_bakes(objects: Iterable[bpy.types.Object]) -> frozenset[Path]:
    """Returns the files of the bakes that these probes show."""
    return frozenset[Path]().union(*map(files_of, filter(None, map(SkySource.of_bake, objects))))


def problem(source: SkySource) -> str | None:
    opened = _opened.get(source)
    return str(opened) if isinstance(opened, CubemapError) else None


def choices(source: SkySource) -> tuple[Choice, ...]:
    """The layouts that the user can choose from, where it is not clear which the file has."""
    opened = _opened.get(source)
    if isinstance(opened, LoadedSky):
        return opened.sky.choices
    return opened.choices if isinstance(opened, UnknownLayoutError) else ()


def forget(paths: Collection[Path]) -> None:
    """Has the skies in these files, which have just been written, read again."""
    written = {real_path(str(path)) for path in paths}
    for source in [source for source in _opened if source.path in written]:
        del _opened[source]


def free_textures() -> None:
    for sky in _shown.values():
        sky.free_textures()


def release() -> None:
    for each in (_opened, _asked_for, _shown):
        each.clear()
    blank.cache_clear()
    _changing.cache_clear()
