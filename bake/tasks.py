"""Which maps a job makes, and under what names."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any
from unicodedata import normalize

import bpy

from ..cubemap import CubemapError
from ..drawing import is_placed_probe
from ..files.output import Output
from .request import Request


@dataclass(frozen=True)
class Map:
    request: Request
    output: Output
    frame: int

    @property
    def paths(self) -> list[Path]:
        return self.output.all_paths(self.request.size)

    def overwriting(self) -> "Map":
        return replace(self, output=replace(self.output, overwrite=True))


def maps_of(request: Request, output: Output) -> list[Map]:
    """One for each frame."""
    if request.clip_start >= request.clip_end:
        raise CubemapError("The clipping must start nearer than it ends")
    output = output.for_renders()
    if request.frames is None:
        return [Map(request, output, request.scene.frame_current)]
    return [Map(request, output.named(f"{frame:04d}"), frame) for frame in request.frames]


def is_probe(thing: Any) -> bool:
    return is_placed_probe(thing) or thing.cubemap_studio.environment == "SCENE"


def seen_from(probe: bpy.types.Object, request: Request) -> Request:
    """With the probe's own size and excluded collection."""
    own = probe.cubemap_studio  # type: ignore[attr-defined]
    if own.bake_lock:
        raise CubemapError(f'The bake of "{probe.name}" is locked')
    excluded = frozenset(own.bake_exclude.all_objects if own.bake_exclude else ())
    size = max(own.bake_size, 4) if own.bake_size else request.size
    return replace(request, viewpoint=probe, hide_viewpoint=True, size=size, excluded=excluded)


def maps_of_probes(
    things: Iterable[bpy.types.Object], request: Request, output: Output
) -> list[Map]:
    """Of those that are probes and not locked. Each one's name follows the output's."""
    probes = [each for each in things if is_probe(each) and not each.cubemap_studio.bake_lock]  # type: ignore[attr-defined]
    if not probes:
        raise CubemapError("There is no probe to bake, or each one is locked")
    probes.sort(key=lambda probe: probe.name_full)
    maps = [m for p in probes for m in maps_of(seen_from(p, request), output.named(p.name))]
    _check_distinct(maps)
    return maps


def _check_distinct(maps: Sequence[Map]) -> None:
    """Many file systems take "Hall" for "hall", and all take our "a/b" for our "a_b"."""
    owners: dict[str, Any] = {}
    for each in maps:
        probe: Any = each.request.viewpoint
        for path in each.paths:
            other = owners.setdefault(normalize("NFC", path.name).casefold(), probe)
            if other != probe:
                raise CubemapError(f'Rename "{other.name}" or "{probe.name}", as both give: {path}')
