"""The skies that scenes ask for and the bakes that probes ask for, each opened once."""

from collections.abc import Collection, Iterable
from dataclasses import replace
from functools import cache, cached_property, lru_cache
from pathlib import Path
from typing import NamedTuple

import bpy
import numpy as np
from gpu.types import GPUTexture

from ...cubemap import Cubemap, CubemapError
from ...cubemap.finishing import Finish, filled_below
from ...cubemap.orientation_sky import orientation_sky
from ...cubemap.sun import SkyLight, find_sun, strongest_light
from ...files.converting import placed
from ...files.importing.reader import open_sky
from ...files.importing.sky import Choice, Sky, UnknownLayoutError
from ...files.paths import real_path
from ...scene.materials.nodes.reader import Ray
from ...scene.sky import world as worlds
from ...scene.sky.choice import SkySource
from ...scene.sky.world import WorldState
from .. import device
from ..device import context
from . import sky_sampling
from .compiled_world import CompiledWorld
from .prefilter import GpuFilter, read_row, roughness_levels
from .sky_sampling import SkySampler
from .sky_texture import sky_texture

# 400 MB on the graphics card; a 4K screen shows no more than this.
LARGEST_FACE = 4096
# The size of a World's faces, by where they come from.
_COMPILED_SIZE, _RENDERED_SIZE, _LARGEST_WORLD = 512, 256, 1024
_LEVELS_SIZE = 256
_CHANGING_FILTER_SIZE = 64
_BLANK_GREY = 0.18


def open_source(source: SkySource, ray: Ray = "CAMERA") -> Sky:
    """Returns a sky at a size for showing."""
    if source.path:
        return open_sky(source.path, source.options, display_limit=LARGEST_FACE)
    if source.world is None:
        return Sky(orientation_sky(), ("Blender's axes",))
    world = source.world.world
    compiled = CompiledWorld.of(world, ray) if context.is_available() else None
    # Blender's texture of a picture has half floats, which would clip a sun.
    if compiled and not compiled.graph.images:
        return Sky(read_row(compiled.row(_COMPILED_SIZE, taps=2)), (f'The World "{world.name}"',))
    read, placement = source.world.read(_RENDERED_SIZE, ray, is_quick=True)
    sky = placed(read, min(2 * read.natural_size, _LARGEST_WORLD), placement)
    return replace(sky, is_plain_panorama=False)


def loaded(source: SkySource) -> "LoadedSky":
    """Opens a sky, and what it lights with if that is something else."""
    shown = LoadedSky(open_source(source))
    if not source.depends_on_ray:
        return shown
    return _LightingSky(shown, open_source(source, "DIFFUSE").cubemap, is_reflected=True)


class LoadedSky:
    """An opened sky, and what drawing derives from it when it first needs that."""

    # Whether the first of its `levels` stands in for its `texture`.
    has_only_levels = False

    def __init__(self, sky: Sky) -> None:
        self.sky = sky
        self.peak = sky.cubemap.peak

    @property
    def background(self) -> "LoadedSky":
        """The sky that is seen behind the scene."""
        return self

    @property
    def reflected(self) -> "LoadedSky":
        """The sky that mirrors show, at the size of the `background`."""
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
        if (sun := find_sun(self.sky.cubemap)) is None:
            return self
        return _LightingSky(self, sun.taken_from(self.sky.cubemap.resized(_LEVELS_SIZE)))

    def filled_below(self, radius: float) -> "LoadedSky":
        return LoadedSky(replace(self.sky, cubemap=filled_below(self.sky.cubemap, radius)))

    def free_textures(self) -> None:
        """They are made again when something asks for them."""
        for name in ("texture", "levels"):
            vars(self).pop(name, None)


class _LightingSky(LoadedSky):
    """A sky that lights with something else than it shows."""

    def __init__(self, shown: LoadedSky, light: Cubemap, is_reflected: bool = False) -> None:
        if is_reflected:
            light = light.resized(shown.sky.cubemap.size)
        super().__init__(replace(shown.sky, cubemap=light))
        self._shown, self._is_reflected = shown, is_reflected
        self.peak = max(self.peak, shown.peak)

    @property
    def background(self) -> LoadedSky:
        return self._shown.background

    @property
    def reflected(self) -> LoadedSky:
        return self if self._is_reflected else self._shown.reflected

    def filled_below(self, radius: float) -> LoadedSky:
        light = filled_below(self.sky.cubemap, radius)
        return _LightingSky(self._shown.filled_below(radius), light, self._is_reflected)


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
        self._world, self.at_rest = world, at_rest

    @cached_property
    def texture(self) -> GPUTexture:
        return device.placeholder(is_array=True)

    @cached_property
    def levels(self) -> GPUTexture:
        coarse = self._world.row(_CHANGING_FILTER_SIZE, taps=2)
        return GpuFilter.of_row(coarse).levels(self._world.row(_LEVELS_SIZE))

    @cached_property
    def without_sun(self) -> LoadedSky:
        """A sun cannot be taken out on the GPU, so a sky that has one stays as it was."""
        sunless = self.at_rest.without_sun
        return self if sunless is self.at_rest else sunless


class PlacedSky(NamedTuple):
    """A sky, and how it is drawn."""

    sky: LoadedSky
    rotation: float
    strength: float
    finish: Finish

    @property
    def texels(self) -> LoadedSky:
        """Only the filling needs new ones. Shaders do the rest, so that sliders stay quick."""
        radius = self.finish.fill_below if self.sky is not blank() else 0
        at_rest = self.sky.at_rest if isinstance(self.sky, _ChangingSky) else self.sky
        return _filled(at_rest, radius) if radius else self.sky


@lru_cache(maxsize=2)
def _filled(sky: LoadedSky, radius: float) -> LoadedSky:
    return sky.filled_below(radius)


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
    worlds.look_again()
    _changing.cache_clear()
    if _asked_for:
        _asked_for.intersection_update(map(SkySource.of_bake, bpy.data.objects))
    for gone in _shown.keys() - {scene.session_uid for scene in bpy.data.scenes}:
        del _shown[gone]
    for source in {SkySource.of(scene), *_asked_for} - _opened.keys():
        try:
            reopen(source)
        except CubemapError as error:
            error.__cause__ = error.__context__ = None  # Their frames hold whole pictures.
            _opened[source] = error.with_traceback(None)
    shown(scene)
    for unused in _opened.keys() - {*map(SkySource.of, (scene, *bpy.data.scenes)), *_asked_for}:
        del _opened[unused]


def reopen(source: SkySource) -> Sky:
    """Reads the files now. If that fails, what was read before stays."""
    try:
        _opened[source] = sky = loaded(source)
    except MemoryError as error:
        raise CubemapError(f"Not enough memory to open: {source.path}") from error
    return sky.background.sky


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
    compiled = None if state.depends_on_ray else CompiledWorld.of(state.world)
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


def files_of_bakes(objects: Iterable[bpy.types.Object]) -> frozenset[Path]:
    """Returns the files of these probes' bakes. One that is not open is judged by their names."""
    sources = list(filter(None, map(SkySource.of_bake, objects)))
    opened = [own.sky for own in map(_opened.get, sources) if isinstance(own, LoadedSky)]
    return frozenset[Path]().union(*(own.files for own in sources), *(sky.files for sky in opened))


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
    _filled.cache_clear()
    for sky in _shown.values():
        sky.free_textures()


def release() -> None:
    for kept in (_opened, _asked_for, _shown):
        kept.clear()
    for cached in (blank, _changing, _filled):
        cached.cache_clear()
