"""Where and how a cubemap is to be written."""

from dataclasses import dataclass, replace
from pathlib import Path

from ..cubemap import CubemapError
from ..cubemap.errors import about
from ..cubemap.layouts import FACES, LAYOUTS
from ..cubemap.targets import DEFAULT_TARGET, TARGETS, Target
from .formats import CONTAINERS, FORMATS
from .staging import check_writable, safe_name


@dataclass(frozen=True)
class Output:
    """A layout or a format of None is the target's own."""

    folder: Path
    name: str = "cubemap"
    target: str = DEFAULT_TARGET
    layout: str | None = None
    format: str | None = None
    overwrite: bool = False
    # Of a container's texels. None is RGBA16F for a sky that needs it, and else 8-bit sRGB.
    encoding: str | None = None
    zstandard: bool = False
    dither: bool = False
    # Whether to add a specular chain, a diffuse cube and spherical harmonics.
    prefilter: bool = False

    @property
    def chosen_target(self) -> Target:
        return TARGETS[self.target]

    @property
    def chosen_format(self) -> str:
        if self.format:
            return self.format
        offers = [
            (kind, way) for kind, way in self.chosen_target.offers if self.layout in (None, kind)
        ]
        kind, way = offers[0] if offers else (FACES, "png")
        if self.prefilter and kind not in CONTAINERS and not FORMATS[way].is_float:
            return "hdr"  # Lighting needs the light itself.
        return kind if kind in CONTAINERS else way

    @property
    def is_container(self) -> bool:
        return self.chosen_format in CONTAINERS

    @property
    def chosen_layout(self) -> str:
        """A container's is `FACES`."""
        usual = next(kind for kind, _ in self.chosen_target.offers if kind in LAYOUTS)
        return self.layout or (FACES if self.is_container else usual)

    @property
    def is_float(self) -> bool:
        return FORMATS[self.chosen_format].is_float and not (
            self.is_container and self.encoding == "srgb8"
        )

    def for_renders(self) -> "Output":
        """Their encoding must not depend on how bright each one happens to be."""
        return replace(self, encoding=self.encoding or "rgba16f")

    def named(self, suffix: str) -> "Output":
        return replace(self, name=f"{safe_name(self.name) or Output.name}_{suffix}")

    @property
    def paths(self) -> list[Path]:
        """Of the sky itself."""
        name = safe_name(self.name)
        if self.chosen_layout == FACES and not self.is_container:
            prefix = name and name + self.chosen_target.separator
            stems = [prefix + face for face in self.chosen_target.family.names]
        else:
            stems = [name or Output.name]
        return [self.folder / f"{stem}.{self.chosen_format}" for stem in stems]

    def specular(self, size: int) -> list["Output"]:
        """One container for the whole chain, or else one output for each level after the first."""
        levels = (f"specular{level}" for level in range(1, size.bit_length()))
        return [*map(self.named, ["specular"] if self.is_container else levels)]

    @property
    def harmonics_path(self) -> Path:
        return self.folder / f"{safe_name(self.named('sh').name)}.json"

    def all_paths(self, size: int) -> list[Path]:
        if not self.prefilter:
            return self.paths
        parts = self, *self.specular(size), self.named("diffuse")
        return [*(path for part in parts for path in part.paths), self.harmonics_path]

    def check(self, size: int = 1) -> None:
        if self.is_container and self.chosen_layout != FACES:
            raise CubemapError(f"This file holds a cube, and has no layout: {self.paths[0]}")
        if self.zstandard and self.chosen_format == "ktx2":
            from ..cubemap.containers import ktx2

            with about(self.paths[0]):
                ktx2.zstandard()
        check_writable(self.all_paths(size), self.overwrite)
