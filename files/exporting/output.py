"""The description of the files to write, with every default filled in."""

from dataclasses import dataclass, replace
from math import log2
from pathlib import Path

from ...cubemap import CubemapError
from ...cubemap.errors import about
from ...cubemap.layouts.grids import FACES
from ...cubemap.targets import TARGETS, FileKind, Target
from ..formats import CONTAINERS, ENCODED_CONTAINERS, FORMATS
from ..kits import KITS
from ..kits.kit import Kit, KitFiles, Lighting
from ..staging import check_writable, safe_name
from .options import DEFAULT_NAME, ExportOptions, ProbePlacement, suffixed

EIGHT_BIT_ENCODINGS = ("srgb8", "bc7")
# These hold no plain mips, so their lighting maps come in another format.
_LIGHTING_FORMATS = {"env": "dds", "vtf": "hdr"}


@dataclass(frozen=True)
class Output:
    """Which files to write, where and how. Make it once with `of`, and `check` it early."""

    folder: Path
    name: str
    target: Target
    # A container's is `FACES`.
    layout: str
    format: str
    lighting_format: str
    # None leaves it to the source: see `encoding`.
    chosen_encoding: str | None
    overwrite: bool
    zstandard: bool
    dither: bool
    lighting: Lighting
    kit: Kit | None
    probe: ProbePlacement | None
    is_source_8bit: bool = False

    @classmethod
    def of(cls, options: ExportOptions) -> "Output":
        target, kit = TARGETS[options.target], KITS[options.target] if options.kit else None
        options = _for_kit(options, kit) if kit else options
        format_key, lighting_format = _formats(target, options)
        default_layout = next(kind.layout for kind in target.defaults if kind.layout)
        return cls(
            options.folder,
            options.name,
            target,
            layout=options.layout or (FACES if format_key in CONTAINERS else default_layout),
            format=format_key,
            lighting_format=lighting_format,
            chosen_encoding=options.encoding,
            overwrite=options.overwrite,
            zstandard=options.zstandard,
            dither=options.dither,
            lighting=kit.lighting if kit else Lighting.ALL if options.prefilter else Lighting.NONE,
            kit=kit,
            probe=options.probe,
        )

    def check(self, size: int = 1) -> None:
        """Raises if the choices contradict each other, or the files cannot be written."""
        if self.is_container and self.layout != FACES:
            raise CubemapError(f"This file holds a cube, and has no layout: {self.paths[0]}")
        if size.bit_count() > 1 and (
            self.format in _LIGHTING_FORMATS or (self.kit and self.needs_power_of_two)
        ):
            raise CubemapError(
                f"The size must be a power of two, such as {self.size_for(size)}: {self.paths[0]}"
            )
        if self.zstandard and self.format == "ktx2":
            from ...cubemap.containers import ktx2

            with about(self.paths[0]):
                ktx2.zstandard()
        check_writable(self.all_paths(size), self.overwrite)

    @property
    def needs_power_of_two(self) -> bool:
        is_blocks = self.kind.encoding in ("bc6h", "bc7")
        is_asked = self.format in (*self.target.power_of_two_formats, *_LIGHTING_FORMATS)
        return is_blocks or is_asked or bool(self.kit and self.kit.needs_power_of_two)

    def size_for(self, natural: int) -> int:
        """The size to write where the user has named none."""
        return 1 << round(log2(natural)) if self.needs_power_of_two else natural

    @property
    def is_container(self) -> bool:
        return self.format in CONTAINERS

    @property
    def encoding(self) -> str:
        """An 8-bit source stays 8-bit, unless the engine takes only floats in this format."""
        loads = [kind.encoding for kind in self.target.loads if kind.format == self.format]
        needs_floats = "rgba16f" in loads and "srgb8" not in loads
        return self.chosen_encoding or (
            "srgb8" if self.is_source_8bit and not needs_floats else "rgba16f"
        )

    @property
    def is_float(self) -> bool:
        if self.format in (*ENCODED_CONTAINERS, "vtf"):
            return self.encoding not in EIGHT_BIT_ENCODINGS
        return FORMATS[self.format].is_float

    @property
    def has_8bit_sky(self) -> bool:
        """Source always gets 8-bit textures, and float ones beside them."""
        return not self.is_float or self.format == "vtf"

    @property
    def kind(self) -> FileKind:
        if self.is_container:
            return FileKind(
                self.format, encoding=self.encoding if self.format in ENCODED_CONTAINERS else None
            )
        return FileKind(self.format, layout=self.layout)

    @property
    def paths(self) -> list[Path]:
        """The textures of the sky itself."""
        name = safe_name(self.name)
        if self.format == "vtf" or (self.layout == FACES and not self.is_container):
            prefix = name + self.target.separator if name else ""
            stems = [prefix + face for face in self.target.family.names]
        else:
            stems = [name or DEFAULT_NAME]
        return [self.folder / f"{stem}.{self.format}" for stem in stems]

    @property
    def hdr_paths(self) -> list[Path]:
        """The float textures beside Source's 8-bit ones."""
        is_needed = self.format == "vtf" and self.is_float
        return replace(self, name=suffixed(self.name, "hdr")).paths if is_needed else []

    def specular(self, size: int) -> dict[int, "Output"]:
        """By level: one container for the whole chain, or else pictures for each level.

        The sharp level has the sky's own name, and is left out where it would be the same files.
        """
        if Lighting.SPECULAR not in self.lighting:
            return {}
        if self.lighting_format in CONTAINERS:
            return {0: self._lighting_map("specular")}
        levels = {
            level: self._lighting_map(f"specular{level}") for level in range(1, size.bit_length())
        }
        sharp = replace(self, format=self.lighting_format)
        return levels if sharp == self else {0: sharp, **levels}

    @property
    def diffuse(self) -> "Output | None":
        return self._lighting_map("diffuse") if Lighting.DIFFUSE in self.lighting else None

    @property
    def harmonics_path(self) -> Path | None:
        name = f"{safe_name(suffixed(self.name, 'sh'))}.json"
        return self.folder / name if Lighting.HARMONICS in self.lighting else None

    @property
    def side_files(self) -> dict[str, str]:
        """The texts that make an engine take a kit the right way, by their file names."""
        if self.kit is None:
            return {}
        specular, diffuse = (
            self._lighting_map(part).paths[0].name for part in ("specular", "diffuse")
        )
        stem, sky = safe_name(self.name) or DEFAULT_NAME, [path.name for path in self.paths]
        return self.kit.texts(
            KitFiles(self.folder, stem, sky, specular, diffuse, self.target.world, self.probe)
        )

    def all_paths(self, size: int) -> list[Path]:
        """Every file that a cubemap of this size is written to."""
        materials = [path.with_suffix(".vmt") for path in self.paths if self.format == "vtf"]
        maps = filter(None, [*self.specular(size).values(), self.diffuse])
        others = filter(
            None, [self.harmonics_path, *(self.folder / name for name in self.side_files)]
        )
        return [
            *self.paths,
            *self.hdr_paths,
            *materials,
            *(path for each in maps for path in each.paths),
            *others,
        ]

    def _lighting_map(self, suffix: str) -> "Output":
        name = suffixed(self.name, suffix)
        return replace(self, name=name, format=self.lighting_format, is_source_8bit=False)


def _for_kit(options: ExportOptions, kit: Kit) -> ExportOptions:
    kind, label = kit.kind, TARGETS[options.target].label
    if options.format not in (None, kind.format) or options.layout not in (None, kind.layout):
        raise CubemapError(f"The kit for {label} has its own format and layout: leave those out")
    loads = TARGETS[options.target].loads
    if (
        options.encoding
        and kind.encoding
        and FileKind(kind.format, None, options.encoding) not in loads
    ):
        raise CubemapError(f"{label} does not load {kind.format} as {options.encoding}")
    # Engines read what follows a "#" as a part of the file, not of its name.
    name, encoding = options.name.replace("#", "_"), options.encoding or kind.encoding
    return replace(
        options,
        name=name,
        format=kind.format,
        layout=kind.layout,
        encoding=encoding,
        prefilter=False,
    )


def _formats(target: Target, options: ExportOptions) -> tuple[str, str]:
    """Of the sky and of its lighting maps."""
    if options.format:
        return options.format, _LIGHTING_FORMATS.get(options.format, options.format)
    fitting = [kind for kind in target.defaults if options.layout in (None, kind.layout)]
    first = fitting[0] if fitting else FileKind("png", options.layout)
    if not options.prefilter or FORMATS[first.format].is_float:
        return first.format, first.format
    # Lighting needs the light itself. The sky gets it too, if the engine can load that.
    is_loaded = FileKind("hdr", first.layout) in target.loads or not fitting
    return "hdr" if is_loaded else first.format, "hdr"
