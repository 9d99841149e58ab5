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
from ..kits import KITS, sun
from ..kits.kit import Kept, Kit, KitFiles, Lighting
from ..staging import safe_name
from .format_writers import WRITERS, Writer
from .options import ExportOptions, Ground, SunLamp, suffixed
from .texture_files import TextureFiles

# No engine lights with more than this.
LARGEST_LIGHT = 256
_WITH_ALPHA = ("png", "tga", "exr", "dds", "ktx2")


@dataclass(frozen=True)
class Output(TextureFiles):
    """All the files of one map: its sky, its lighting, and its kit. Make it with `of`."""

    lighting_format: str
    lighting: Lighting
    kit: Kit | None
    # The flags of the user's choices, and of those that the kit has set aside.
    chosen: tuple[str, ...]
    # Whether a lamp is to take the sun's place; and the lamp, once the sky is known.
    wants_sun: bool
    sun: SunLamp | None
    # Whether it lights with something else than it shows. Until the sky is known: whether it may.
    has_own_light: bool

    @classmethod
    def of(cls, options: ExportOptions) -> "Output":
        target, kit = TARGETS[options.target], KITS[options.target] if options.kit else None
        chosen = (*options.chosen, *options.overruled)
        if kit and options.transparent:
            kit, chosen = None, (*chosen, "kit")
        options = _for_kit(options, kit) if kit else options
        format_key, lighting_format = _formats(target, options)
        default_layout = next(kind.layout for kind in target.defaults if kind.layout)
        writer = WRITERS[format_key]
        usual_layout = writer.usual_layout or (FACES if writer.is_container else default_layout)
        can_have_lamp = kit.can_have_lamp if kit else options.prefilter
        wants_sun = bool(can_have_lamp and options.sun and not options.probe)
        return cls(
            options.folder,
            options.name,
            target,
            layout=options.layout or usual_layout,
            format=format_key,
            options=options,
            is_source_8bit=options.source is not None,
            source_weight=options.source.weight if kit and options.source else 0,
            lighting_format=lighting_format,
            lighting=kit.lighting if kit else Lighting.ALL if options.prefilter else Lighting.NONE,
            kit=kit,
            chosen=chosen,
            wants_sun=wants_sun,
            sun=options.own_sun,
            # An 8-bit sky has no sun that could be measured, and so none to take out.
            has_own_light=options.has_own_light or (wants_sun and not options.source),
        )

    @property
    def ground(self) -> Ground | None:
        return self.options.ground if self.kit else None

    def check_choices(self, size: int) -> None:
        """Raises if the choices contradict each other."""
        if self.is_container and self.layout != FACES:
            raise CubemapError(f"This file holds a cube, and has no layout: {self.paths[0]}")
        is_required = self.writer.needs_power_of_two or (self.kit and self.needs_power_of_two)
        if size.bit_count() > 1 and is_required:
            rule = f"The size must be a power of two, such as {self.size_for(size)}"
            raise CubemapError(f"{rule}: {self.paths[0]}")
        with about(self.paths[0]):
            self.writer.check(self, size)
            if self.lighting:
                self.lighting_writer.check(self._lighting_map("specular"), size)

    def idle_choices(self) -> dict[str, str]:
        """Returns the choices that cannot change these files: each one's flag, and the reason."""
        writers = [self.writer, *([self.lighting_writer] if self.lighting else [])]
        encodings = [encoding for writer in writers for encoding in writer.encodings]
        label, idle = FORMATS[self.format].label, {}
        if not encodings:
            idle["encoding"] = f"{label} files have no choice of encodings"
        elif self.encoding not in encodings:
            idle["encoding"] = f"{label} files can only be {' or '.join(encodings)}"
        if self.format != "ktx2":
            idle["zstandard"] = "it compresses only KTX2 files"
        if self.is_block_compressed or not self.has_8bit_sky:
            idle["dither"] = "it is only for 8-bit files that are not block-compressed"
        if not self.has_8bit_sky:
            idle["color"] = "float files always hold the light itself"
        if not self.kit:
            idle["ground"] = "only a kit has a ground"
            if self.options.transparent:
                idle["kit"] = "a kit is for a sky, and not for a transparent layer"
            if not self.lighting:
                idle["sun"] = "only kits and lighting maps leave the sun to a lamp"
        elif not self.kit.can_have_lamp:
            idle["sun"] = f"{self.target.label} has no lamps, so the sun stays in the sky"
        if self.format != "env" and not (self.kit and self.kit.compact_kind):
            idle["compact"] = "it is for the kits of three.js, Babylon.js, Godot and model-viewer"
        if self.kit:
            reason = f"the kit for {self.target.label} decides that for itself"
            idle |= dict.fromkeys(("prefilter", *self.options.overruled), reason)
        return idle

    @property
    def writer(self) -> Writer:
        return WRITERS[self.format]

    @property
    def lighting_writer(self) -> Writer:
        return WRITERS[self.lighting_format]

    @property
    def is_block_compressed(self) -> bool:
        encoding = self.kind.encoding
        return encoding is not None and PACKINGS[encoding].encoding.decode is None

    @property
    def needs_power_of_two(self) -> bool:
        has_8bit_pictures = self.is_source_8bit and self.has_8bit_sky and not self.is_container
        return (
            self.is_block_compressed
            or self.writer.needs_power_of_two
            or self.format in self.target.power_of_two_formats
            or bool(self.kit and self.kit.needs_power_of_two and not has_8bit_pictures)
        )

    def size_for(self, natural: int) -> int:
        """The size to write where the user has named none."""
        return 1 << round(log2(natural)) if self.needs_power_of_two else natural

    @property
    def is_container(self) -> bool:
        return self.writer.is_container

    @property
    def is_float(self) -> bool:
        return self.writer.brightest(self) > 1

    @property
    def has_8bit_sky(self) -> bool:
        return self.writer.has_8bit_sky(self)

    @property
    def kind(self) -> FileKind:
        encoding = self.encoding if self.writer.states_encoding else None
        return FileKind(self.format, None if self.is_container else self.layout, encoding)

    @property
    def paths(self) -> list[Path]:
        """The textures of the sky itself."""
        return self.writer.textures(self)

    def second_sky(self, size: int) -> "Output | None":
        """Returns the sky to light with, if it is not the one behind the scene."""
        differs = self.has_own_light or (self.options.compact and size > LARGEST_LIGHT)
        if not (self.kit and (self.kit.takes_second_sky or self.options.has_own_light) and differs):
            return None
        if self.kit.lighting:  # Its lighting maps are of that sky already.
            return None
        return replace(self, name=suffixed(self.name, "light"), is_source_8bit=False)

    def estimated_bytes(self, size: int) -> int:
        """Returns about how large the textures of an outdoor sky come out."""
        own, second = self.writer.bytes_per_texel(self), self.second_sky(size)
        specular = self._lighting_map("specular")
        chain = specular.writer.bytes_per_texel(specular) if self.specular(size) else 0
        light = own * self.light_size(size) ** 2 if second else 0
        return int(6 * ((own + chain) * size**2 + light))

    def light_size(self, size: int) -> int:
        """Returns the size of the second sky. Without a sun in it, half is as good."""
        is_halved = self.options.compact and self.has_own_light
        return min(size, LARGEST_LIGHT // 2 if is_halved else LARGEST_LIGHT)

    def specular(self, size: int) -> dict[int, "Output"]:
        """By level: one container for the whole chain, or else pictures for each level.

        The sharp level has the sky's own name, and is left out where it would be the same files.
        """
        if Lighting.SPECULAR not in self.lighting:
            return {}
        if self.lighting_writer.is_container:
            return {0: self._lighting_map("specular")}
        levels = {n: self._lighting_map(f"specular{n}") for n in range(1, size.bit_length())}
        sharp = replace(self, format=self.lighting_format)
        if self.wants_sun or self.options.has_own_light:  # The sky itself is another picture.
            return {0: self._lighting_map("specular0"), **levels}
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
        specular = self._lighting_map("specular").paths[0].name
        diffuse = self._lighting_map("diffuse").paths[0].name
        sky = [path.name for path in self.paths]
        light = [path.name for path in (self.second_sky(size) or self).paths]
        place = self.folder, self.stem, sky, specular, diffuse, self.target.world
        lamp, is_8bit = (self.wants_sun, self.sun), not self.is_float
        files = KitFiles(*place, self.options.probe, light, *lamp, self.ground, lighting, is_8bit)
        makers = self.kit.side_files if self.kit else (sun.as_json,)
        return {name: text for make in makers for name, text in make(files).items()}

    def kept_paths(self, size: int) -> frozenset[Path]:
        """Returns the side files whose rewriting keeps all that the user has set in them."""
        texts = self.side_files(size).items()
        return frozenset(self.folder / name for name, text in texts if isinstance(text, Kept))

    def all_paths(self, size: int) -> list[Path]:
        """Returns every file that a cubemap of this size may be written to."""
        maps = filter(None, [*self.specular(size).values(), self.diffuse, self.second_sky(size)])
        paths = [*self.writer.files(self), *(path for lighting in maps for path in lighting.paths)]
        paths += filter(None, [self.harmonics_path])
        return paths + [self.folder / name for name in self.side_files(size)]

    def _lighting_map(self, suffix: str) -> "Output":
        name = suffixed(self.name, suffix)
        return replace(self, name=name, format=self.lighting_format, is_source_8bit=False)


def _for_kit(options: ExportOptions, kit: Kit) -> ExportOptions:
    special = (options.compact and kit.compact_kind) or (options.ground and kit.ground_kind)
    kind = special or kit.kind
    may_stay_8bit = options.format is None and not options.has_own_light
    if options.source and may_stay_8bit and kind.format in ("hdr", "exr"):
        kind = kind._replace(format="jpg" if options.source.is_lossy else "png")
    label, loads = TARGETS[options.target].label, TARGETS[options.target].loads
    if options.format not in (None, kind.format) or options.layout not in (None, kind.layout):
        raise CubemapError(f"The kit for {label} has its own format and layout: leave those out")
    asked = FileKind(kind.format, encoding=options.encoding)
    if options.encoding and kind.encoding and asked not in loads:
        raise CubemapError(f"{label} does not load {kind.format} as {options.encoding}")
    # Babylon.js' file holds 8-bit pictures, which may as well be as lossy as their source.
    if may_stay_8bit and kind.format == "env" and options.source and options.source.is_lossy:
        options = replace(options, compact=True)
    # Engines read what follows a "#" as a part of the file, not of its name.
    options = replace(options, name=options.name.replace("#", "_"), prefilter=False)
    encoding = options.encoding or kind.encoding
    return replace(options, format=kind.format, layout=kind.layout, encoding=encoding)


def _formats(target: Target, options: ExportOptions) -> tuple[str, str]:
    """Of the sky and of its lighting maps."""
    if options.format:
        return options.format, WRITERS[options.format].lighting_format or options.format
    fitting = [kind for kind in target.defaults if options.layout in (None, kind.layout)]
    if options.transparent:
        fitting = [kind for kind in fitting if kind.format in _WITH_ALPHA]
    first = fitting[0] if fitting else FileKind("png", options.layout)
    is_8bit = first.format in PICTURE_FORMATS and not PICTURE_FORMATS[first.format].is_float
    if not (options.prefilter and is_8bit):
        return first.format, WRITERS[first.format].lighting_format or first.format
    # Lighting needs the light itself. The sky gets it too, if the engine can load that.
    is_loaded = FileKind("hdr", first.layout) in target.loads or not fitting
    return "hdr" if is_loaded else first.format, "hdr"
