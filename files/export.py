"""A Cubemap to the files that an engine wants."""

from dataclasses import dataclass
from pathlib import Path

from ..cubemap import Cubemap, equirect
from ..cubemap.faces import Floats
from ..cubemap.layouts import EQUIRECT, FACES, GRIDS
from ..cubemap.targets import DEFAULT_TARGET, TARGETS, Target
from .formats import FORMATS
from .pictures import write_picture
from .staging import check_writable, safe_name, staged


@dataclass(frozen=True)
class Output:
    """Where and how to write. A layout or a format of None is the target's own."""

    folder: Path
    name: str = "cubemap"
    target: str = DEFAULT_TARGET
    layout: str | None = None
    format: str | None = None
    overwrite: bool = False

    @property
    def engine(self) -> Target:
        return TARGETS[self.target]

    @property
    def chosen_layout(self) -> str:
        return self.layout or self.engine.layout

    @property
    def chosen_format(self) -> str:
        return self.format or self.engine.format

    @property
    def is_float(self) -> bool:
        return FORMATS[self.chosen_format].is_float

    @property
    def paths(self) -> list[Path]:
        name = safe_name(self.name)
        if self.chosen_layout == FACES:
            prefix = name and name + self.engine.separator
            stems = [prefix + face for face in self.engine.family.names]
        else:
            stems = [name or "cubemap"]
        return [self.folder / f"{stem}.{self.chosen_format}" for stem in stems]

    def check(self) -> None:
        check_writable(self.paths, self.overwrite)


def export(cubemap: Cubemap, output: Output) -> list[str]:
    """Writes all of `output.paths` or none, and returns warnings."""
    with staged(output.paths, output.overwrite) as stand_ins:
        for path, picture in zip(stand_ins, _pictures(cubemap, output), strict=True):
            write_picture(path, picture, output.chosen_format)
    peak = float(cubemap.faces.max())
    if not output.is_float and peak > 1.01:
        return [f"Values up to {peak:.3g} were clipped to 1; EXR and HDR files keep them"]
    return []


def _pictures(cubemap: Cubemap, output: Output) -> list[Floats]:
    layout = output.chosen_layout
    if layout == EQUIRECT:
        return [equirect.from_cubemap(cubemap, cubemap.size, output.engine.heading)]
    if layout == FACES:
        return list(cubemap.in_frame(output.engine.frame))
    grid = GRIDS[layout]
    return [grid.pack(cubemap.in_frame(grid.frame or output.engine.frame))]
