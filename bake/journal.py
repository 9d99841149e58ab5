"""What a job of several maps has finished, kept beside them until it has finished them all."""

import hashlib
import json
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import bpy

from ..files.staging import staged
from .plan import Map


class Journal:
    """Only the same maps, with the same settings and from the same saved file, find it again."""

    def __init__(self, maps: Sequence[Map]) -> None:
        blend = Path(bpy.data.filepath)
        job = [str(blend), blend.is_file() and blend.stat().st_mtime_ns, *map(_described, maps)]
        digest = hashlib.sha256(repr(job).encode(errors="replace")).hexdigest()[:12]
        self._path = maps[0].output.folder / f".cubemap-unfinished-{digest}.json"
        self._finished: set[str] = set()
        with suppress(OSError, ValueError, LookupError, TypeError):  # Then nothing is finished.
            self._finished = set(json.loads(self._path.read_text(encoding="utf-8"))["finished"])
        # Unsaved edits may be the very reason to bake again.
        if maps[0].output.overwrite and bpy.data.is_dirty and not bpy.app.background:
            self._finished.clear()

    def has(self, each: Map) -> bool:
        return each.paths[0].name in self._finished

    def add(self, each: Map) -> None:
        self._finished.add(each.paths[0].name)
        with staged([self._path], overwrite=True) as (stand_in,):
            stand_in.write_text(json.dumps({"format": 1, "finished": sorted(self._finished)}))

    def remove(self) -> None:
        self._path.unlink(missing_ok=True)


def _described(each: Map) -> str:
    request = replace(each.request, excluded=frozenset())
    excluded = sorted(thing.name_full for thing in each.request.excluded)
    return repr((request, excluded, replace(each.output, overwrite=False), each.frame))
