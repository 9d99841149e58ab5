"""The description of the files to write, with every default filled in."""

from dataclasses import dataclass, replace
from math import log2
from pathlib import Path

from ...cubemap import Cubemap, CubemapError
from ...cubemap.containers.packing import PACKINGS
from ...cubemap.errors import about
from ...cubemap.layouts.grids import FACES
from ...cubemap.targets import TARGETS, FileKind, Target
from ..codecs.pictures import PICTURE_FORMATS
from ..formats import FORMATS
from ..kits import KITS
from ..kits.kit import Kit, KitFiles, Lighting
from ..staging import check_writable, safe_name
from .format_writers import WRITERS, Writer
from .options import DEFAULT_NAME, ExportOptions, Ground, ProbePlacement, SunLamp, suffixed

# No engine lights with more than this.
LARGEST_LIGHT = 256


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
    # The flags of the user's choices, and of those that the kit has set aside.
    chosen: tuple[str, ...]
    overruled: tuple[str, ...]
    is_compact: bool = False
    # Whether the kit is to have a sun lamp; and the lamp, once the sky is known.
    wants_sun: bool = False
    sun: SunLamp | None = None
    # Whether it is known before writing that the sky has no sun to give it one.
    is_sunless: bool = False
    ground: Ground | None = None
    is_source_8bit: bool = False
    # The files that the map is made from, which it must never replace.
    inputs: frozenset[Path] = frozenset()

    @classmethod
    def of(cls, options: ExportOptions) -> "Output":
        target, kit = TARGETS[options.target], KITS[options.target] if options.kit else None
        chosen = (*options.chosen, *options.overruled)
        options = _for_kit(options, kit) if kit else options
        format_key, lighting_format = _formats(target, options)
        default_layout = next(kind.layout for kind in target.defaults if kind.layout)
        return cls(
            options.folder,
            options.name,
            target,
            layout=options.layout
            or WRITERS[format_key].usual_layout
            or (FACES if WRITERS[format_key].is_container else default_layout),
            format=format_key,
            lighting_format=lighting_format,
            chosen_encoding=options.encoding,
            overwrite=options.overwrite,
            zstandard=options.zstandard,
            dither=options.dither,
            lighting=kit.lighting if kit else Lighting.ALL if options.prefilter else Lighting.NONE,
            kit=kit,
            probe=options.probe,
            chosen=chosen,
            overruled=options.overruled,
            is_compact=options.compact,
            wants_sun=bool(kit and kit.can_have_lamp and options.sun and not options.probe),
            sun=options.own_sun,
            ground=options.ground if kit else None,
        )

    def check(self, size: int = 1) -> None:
        """Raises what writing would, so that a job fails before it starts."""
        self.check_choices(size)
        check_writable(self.all_paths(size), self.overwrite, self.inputs)

    def check_choices(self, size: int) -> None:
        """Raises if the choices contradict each other."""
        if self.is_container and self.layout != FACES:
            raise CubemapError(f"This file holds a cube, and has no layout: {self.paths[0]}")
        is_required = self.writer.needs_power_of_two or (self.kit and self.needs_power_of_two)
        if size.bit_count() > 1 and is_required:
            raise CubemapError(
                f"The size must be a power of two, such as {self.size_for(size)}: {self.paths[0]}"
            )
        with about(self.paths[0]):
            self.writer.check(self)

    def idle_choices(self) -> dict[str, str]:
        """Returns the choices that cannot change these files: each one's flag, and the reason."""
        writers = [self.writer, *([WRITERS[self.lighting_format]] if self.lighting else [])]
        encodings = [encoding for writer in writers for encoding in writer.encodings]
        label, idle = FORMATS[self.format].label, {}
        if not encodings:
            idle["encoding"] = f"{label} files have no choice of encodings"
        elif self.encoding not in encodings:
            idle["encoding"] = f"{label} files can only be {' or '.join(encodings)}"
        if not self.writer.takes_zstandard:
            idle["zstandard"] = "it compresses only KTX2 files"
        if not self.writer.takes_dither(self):
            idle["dither"] = "it is only for 8-bit files that are not block-compressed"
        if not self.has_8bit_sky:
            idle["color"] = "float files always hold the light itself"
        if not self.kit:
            idle["ground"] = "only a kit has a ground"
            idle["sun"] = "only a kit has a lamp"
        elif not self.kit.can_have_lamp:
            idle["sun"] = f"{self.target.label} has no lamps, so the sun stays in the sky"
        if self.format != "env" and not (self.kit and self.kit.compact_kind):
            idle["compact"] = "it is for the kits of three.js, Babylon.js, Godot and model-viewer"
        if self.kit:
            reason = f"the kit for {self.target.label} decides that for itself"
            idle |= dict.fromkeys(("prefilter", *self.overruled), reason)
        return idle

    @property
    def writer(self) -> Writer:
        return WRITERS[self.format]

    @property
    def is_block_compressed(self) -> bool:
        encoding = self.kind.encoding
        return encoding is not None and PACKINGS[encoding].encoding.decode is None

    @property
    def needs_power_of_two(self) -> bool:
        return (
            self.is_block_compressed
            or self.writer.needs_power_of_two
            or self.format in self.target.power_of_two_formats
            or bool(self.kit and self.kit.needs_power_of_two)
        )

    def size_for(self, natural: int) -> int:
        """The size to write where the user has named none."""
        return 1 << round(log2(natural)) if self.needs_power_of_two else natural

    @property
    def is_container(self) -> bool:
        return self.writer.is_container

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
        return self.writer.brightest(self) > 1

    @property
    def has_8bit_sky(self) -> bool:
        return self.writer.has_8bit_sky(self)

    @property
    def kind(self) -> FileKind:
        if self.is_container:
            return FileKind(self.format, encoding=self.writer.stated_encoding(self))
        return FileKind(self.format, layout=self.layout)

    @property
    def paths(self) -> list[Path]:
        """The textures of the sky itself."""
        return self.writer.textures(self)

    @property
    def extension(self) -> str:
        return FORMATS[self.format].extension or self.format

    def second_sky(self, size: int) -> "Output | None":
        """Returns the sky to light with, if it is not the one behind the scene."""
        differs = self._takes_sun_out or (self.is_compact and size > LARGEST_LIGHT)
        if not (self.kit and self.kit.takes_second_sky and differs):
            return None
        return replace(self, name=suffixed(self.name, "light"), is_source_8bit=False)

    def estimated_bytes(self, size: int) -> int:
        """Returns about how large the textures of an outdoor sky come out."""
        own, second = self.writer.bytes_per_texel(self), self.second_sky(size)
        chain = WRITERS[self.lighting_format].bytes_per_texel(self) if self.specular(size) else 0
        return int(
            6 * ((own + chain) * size**2 + (own * self.light_size(size) ** 2 if second else 0))
        )

    def light_size(self, size: int) -> int:
        """Returns the size of the second sky. Without a sun in it, half is as good."""
        return min(
            size, LARGEST_LIGHT // 2 if self.is_compact and self._takes_sun_out else LARGEST_LIGHT
        )

    @property
    def single_path(self) -> Path:
        """The file's path, for a format that holds the whole sky in one."""
        return self.folder / f"{safe_name(self.name) or DEFAULT_NAME}.{self.extension}"

    @property
    def face_paths(self) -> list[Path]:
        """The files' paths, for a format that has one for each face."""
        name = safe_name(self.name)
        prefix = name + self.target.separator if name else ""
        return [
            self.folder / f"{prefix}{face}.{self.extension}" for face in self.target.family.names
        ]

    def specular(self, size: int) -> dict[int, "Output"]:
        """By level: one container for the whole chain, or else pictures for each level.

        The sharp level has the sky's own name, and is left out where it would be the same files.
        """
        if Lighting.SPECULAR not in self.lighting:
            return {}
        if WRITERS[self.lighting_format].is_container:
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

    def side_files(self, size: int, lighting: Cubemap | None = None) -> dict[str, str]:
        """Returns the texts that make an engine take a kit the right way, by their file names."""
        if self.kit is None:
            return {}
        specular, diffuse = (
            self._lighting_map(part).paths[0].name for part in ("specular", "diffuse")
        )
        stem, sky = safe_name(self.name) or DEFAULT_NAME, [path.name for path in self.paths]
        light = [path.name for path in (self.second_sky(size) or self).paths]
        place = self.folder, stem, sky, specular, diffuse, self.target.world, self.probe
        return self.kit.texts(
            KitFiles(*place, light, self.wants_sun, self.sun, self.ground, lighting)
        )

    def all_paths(self, size: int) -> list[Path]:
        """Every file that a cubemap of this size is written to."""
        maps = filter(None, [*self.specular(size).values(), self.diffuse, self.second_sky(size)])
        others = filter(
            None, [self.harmonics_path, *(self.folder / name for name in self.side_files(size))]
        )
        return [
            *self.writer.files(self),
            *(path for each in maps for path in each.paths),
            *others,
        ]

    @property
    def _takes_sun_out(self) -> bool:
        return self.wants_sun and not self.is_sunless

    def _lighting_map(self, suffix: str) -> "Output":
        name = suffixed(self.name, suffix)
        return replace(self, name=name, format=self.lighting_format, is_source_8bit=False)


def _for_kit(options: ExportOptions, kit: Kit) -> ExportOptions:
    kind = (
        (options.compact and kit.compact_kind) or (options.ground and kit.ground_kind) or kit.kind
    )
    label = TARGETS[options.target].label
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
        return options.format, WRITERS[options.format].lighting_format or options.format
    fitting = [kind for kind in target.defaults if options.layout in (None, kind.layout)]
    first = fitting[0] if fitting else FileKind("png", options.layout)
    is_8bit = first.format in PICTURE_FORMATS and not PICTURE_FORMATS[first.format].is_float
    if not (options.prefilter and is_8bit):
        return first.format, WRITERS[first.format].lighting_format or first.format
    # Lighting needs the light itself. The sky gets it too, if the engine can load that.
    is_loaded = FileKind("hdr", first.layout) in target.loads or not fitting
    return "hdr" if is_loaded else first.format, "hdr"
