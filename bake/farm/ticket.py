"""The `.farm.json` file, which says what a farm was asked to render."""

import json
import re
from collections.abc import Mapping
from math import isfinite
from pathlib import Path
from typing import NamedTuple

from ...cubemap import CubemapError
from ...cubemap.errors import about
from ...cubemap.limits import MAX_FACE_SIZE
from ...files.exporting.options import ProbePlacement
from ..postprocess import Finishing

MOST_MAPS = 2000
_LARGEST_FILE = 4 << 20


class FarmMap(NamedTuple):
    """One cubemap of a job."""

    # The farm file's frames that are its faces.
    frames: list[int]
    size: int
    finishing: Finishing
    # What its files' names have after the job's name.
    suffix: str = ""
    # The scene's frame that it shows. Format 1 does not tell.
    time: int | None = None
    probe: ProbePlacement | None = None

    @property
    def width(self) -> int:
        return self.size + 2 * self.finishing.margin


class Ticket(NamedTuple):
    # Each frame carries it in its metadata. Format 1 has none.
    job: str | None
    maps: list[FarmMap]

    @property
    def width(self) -> int:
        """Of every frame. A smaller face lies in its lower left corner."""
        return max(farm_map.width for farm_map in self.maps)

    def write(self, path: Path) -> None:
        maps = [
            {
                "frames": farm_map.frames,
                "size": farm_map.size,
                **farm_map.finishing._asdict(),
                "suffix": farm_map.suffix,
                "time": farm_map.time,
                "probe": farm_map.probe and farm_map.probe._asdict(),
            }
            for farm_map in self.maps
        ]
        path.write_text(json.dumps({"format": 2, "job": self.job, "maps": maps}, indent=1) + "\n")

    @classmethod
    def read(cls, path: Path) -> "Ticket":
        with about(path):
            if path.stat().st_size > _LARGEST_FILE:
                raise CubemapError("Too large for a farm ticket")
            try:
                content = json.loads(path.read_bytes())
                if content["format"] == 1:
                    return cls(None, [_map_of(content)])
                if content["format"] != 2:
                    raise CubemapError(f"This version cannot read the format {content['format']!r}")
                if not 0 < len(content["maps"]) <= MOST_MAPS:
                    raise CubemapError(f"A job has from 1 to {MOST_MAPS} maps")
                return cls(str(content["job"]), [_map_of(entry) for entry in content["maps"]])
            except json.JSONDecodeError as error:
                raise CubemapError(f"The JSON is damaged in line {error.lineno}") from error
            except (ValueError, LookupError, TypeError, RecursionError, OverflowError) as error:
                raise CubemapError("Not a farm ticket") from error


def _map_of(entry: Mapping) -> FarmMap:
    frames, size, margin = entry["frames"], entry["size"], entry["margin"]
    time, bloom = entry.get("time"), float(entry.get("bloom", 0))
    is_whole = all(type(n) is int for n in (*frames, size, margin, time or 0))
    if not (is_whole and len(frames) == 6 and 0 < size <= MAX_FACE_SIZE and 0 <= margin <= size):
        raise CubemapError("The six frames, the size and the margin must be whole numbers")
    if not 0 <= bloom <= 1:
        raise CubemapError("The bloom must be from 0 to 1")
    may_have_seams, transparent = bool(entry["may_have_seams"]), bool(entry.get("transparent"))
    finishing = Finishing(margin, may_have_seams, bloom, transparent)
    probe = _probe_of(entry["probe"]) if entry.get("probe") else None
    return FarmMap(frames, size, finishing, str(entry.get("suffix", "")), time, probe)


def _probe_of(entry: Mapping) -> ProbePlacement:
    def triple(values: list) -> list[float]:
        x, y, z = map(float, values)
        if not isfinite(x + y + z):
            raise ValueError(values)
        return [x, y, z]

    right, ahead, up = map(triple, entry["axes"])
    return ProbePlacement(
        str(entry["name"]),
        triple(entry["position"]),
        [right, ahead, up],
        triple(entry["size"]),
        bool(entry["is_box"]),
        float(entry["blend_distance"]),
        triple(entry["projection_size"]) if entry["projection_size"] else None,
    )


def frames_folder(name: str, is_format_1: bool = False) -> str:
    """Blender would put the frame number for a "#", and from 4.5 on a variable for braces."""
    return re.sub("#" if is_format_1 else "[#{}]", "_", name) + "_frames"
