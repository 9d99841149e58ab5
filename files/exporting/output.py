"""The description of the files to write, with every default filled in."""

from dataclasses import dataclass, replace
from pathlib import Path

from ...cubemap import CubemapError
from ...cubemap.errors import about
from ...cubemap.layouts.grids import FACES
from ...cubemap.targets import TARGETS, FileKind, Target
from ..formats import CONTAINERS, FORMATS
from ..staging import check_writable, safe_name
from .options import DEFAULT_NAME, ExportOptions, suffixed


@dataclass(frozen=True)
class Output:
    """Which files to write, where and how. Make it once with `of`, and `check` it early."""

    folder: Path
    name: str
    target: Target
    # A container's is `FACES`.
    layout: str
    format: str
    # The texels of a container. None is RGBA16F for a sky that needs it, and else 8-bit sRGB.
    encoding: str | None
    overwrite: bool
    zstandard: bool
    dither: bool
    prefilter: bool

    @classmethod
    def of(cls, options: ExportOptions) -> "Output":
        target = TARGETS[options.target]
        format_key = options.format or _default_format(target, options)
        default_layout = next(kind.layout for kind in target.loads if kind.layout)
        return cls(
            options.folder,
            options.name,
            target,
            layout=options.layout or (FACES if format_key in CONTAINERS else default_layout),
            format=format_key,
            encoding=options.encoding,
            overwrite=options.overwrite,
            zstandard=options.zstandard,
            dither=options.dither,
            prefilter=options.prefilter,
        )

    def check(self, size: int = 1) -> None:
        """Raises if the choices contradict each other, or the files cannot be written."""
        if self.is_container and self.layout != FACES:
            raise CubemapError(f"This file holds a cube, and has no layout: {self.paths[0]}")
        if self.zstandard and self.format == "ktx2":
            from ...cubemap.containers import ktx2

            with about(self.paths[0]):
                ktx2.zstandard()
        check_writable(self.all_paths(size), self.overwrite)

    @property
    def is_container(self) -> bool:
        return self.format in CONTAINERS

    @property
    def is_float(self) -> bool:
        return self.encoding != "srgb8" if self.is_container else FORMATS[self.format].is_float

    @property
    def kind(self) -> FileKind:
        if self.is_container:
            return FileKind(self.format, encoding=self.encoding)
        return FileKind(self.format, layout=self.layout)

    @property
    def paths(self) -> list[Path]:
        """The files of the sky itself, without its lighting maps."""
        name = safe_name(self.name)
        if self.layout == FACES and not self.is_container:
            prefix = name + self.target.separator if name else ""
            stems = [prefix + face for face in self.target.family.names]
        else:
            stems = [name or DEFAULT_NAME]
        return [self.folder / f"{stem}.{self.format}" for stem in stems]

    def specular(self, size: int) -> list["Output"]:
        """One container for the whole chain, or else one output for each level after the first."""
        if self.is_container:
            return [self._with_suffix("specular")]
        return [self._with_suffix(f"specular{level}") for level in range(1, size.bit_length())]

    @property
    def diffuse(self) -> "Output":
        return self._with_suffix("diffuse")

    @property
    def harmonics_path(self) -> Path:
        return self.folder / f"{safe_name(suffixed(self.name, 'sh'))}.json"

    def all_paths(self, size: int) -> list[Path]:
        """Every file that a cubemap of this size is written to."""
        if not self.prefilter:
            return self.paths
        parts = self, *self.specular(size), self.diffuse
        return [*(path for part in parts for path in part.paths), self.harmonics_path]

    def _with_suffix(self, suffix: str) -> "Output":
        return replace(self, name=suffixed(self.name, suffix))


def _default_format(target: Target, options: ExportOptions) -> str:
    fitting = (kind.format for kind in target.loads if options.layout in (None, kind.layout))
    format_key = next(fitting, "png")
    if options.prefilter and not FORMATS[format_key].is_float:
        return "hdr"  # Lighting needs the light itself.
    return format_key
