"""The settings of everything that writes a cubemap."""

from collections.abc import Container, Iterable
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import bpy

from ..cubemap import CubemapError
from ..cubemap.targets import DEFAULT_TARGET, TARGETS
from ..files.formats import FORMATS
from ..files.paths import real_path
from .common import LAYOUT_ITEMS, RELATIVE_PATH, TARGET_ITEMS, automatic_switch, chosen, face_size
from .properties import HasProperties, choice, flag, text

if TYPE_CHECKING:
    from ..files.exporting.options import ExportOptions
    from ..files.exporting.output import Output

_TARGETS_OWN = ("AUTO", "Automatic", "What the target engine usually takes")
_FORMAT_ITEMS = [
    (key.upper(), row.label, row.description, row.number) for key, row in FORMATS.items()
]
# In the order of the panel. Their flags have the same names, but for --layout.
_DECIDED_BY_KITS = "format", "file_layout", "encoding", "zstandard", "prefilter"


class ExportSettings(HasProperties):
    """What the Export panel and the operators that write a sky share."""

    target = choice(
        "Target",
        "The engine that the files are for. It decides their names and which way each "
        "face looks, so that the sky lines up with the scene exported as glTF",
        *TARGET_ITEMS,
        default=DEFAULT_TARGET.upper(),
    )
    file_layout = choice(
        "Layout", "How the six faces are arranged", (*_TARGETS_OWN, 0), *LAYOUT_ITEMS
    )
    format = choice("Format", "The kind of file", (*_TARGETS_OWN, 0), *_FORMAT_ITEMS)
    encoding = choice(
        "Encoding",
        "How a DDS or KTX2 file stores its texels",
        ("AUTO", "Automatic", "8-bit sRGB for an 8-bit sky, and else RGBA16F", 0),
        ("SRGB8", "sRGB 8-bit", "4 bytes a texel, up to 1", 1),
        ("RGBA16F", "RGBA16F", "8 bytes a texel, up to 65504", 2),
        ("RGBA32F", "RGBA32F", "16 bytes a texel, without loss", 3),
        ("RGB9E5", "RGB9E5", "4 bytes a texel, up to 65408", 4),
        ("BC6H", "BC6H", "1 byte a texel, up to 65504, with some loss", 5),
        ("BC7", "BC7", "1 byte a texel, up to 1, with some loss", 6),
        ("UASTC-HDR", "UASTC HDR", "1 byte a texel, in KTX2 for three.js", 7),
    )
    zstandard = flag("Zstandard", "Compress the KTX2 file, without loss")
    dither = flag("Dither", "Add faint noise to 8-bit files, so that gradients do not band")
    prefilter = flag(
        "Lighting Maps",
        "Also write a GGX chain for rough reflections, a diffuse cube and nine spherical harmonics",
    )
    kit = flag(
        "Engine Kit",
        "Write just the files that the target needs for its sky and its lighting, "
        "with the code or the resources that load them",
    )
    compact = flag(
        "Compact", "Use the smallest files that the engine loads. They look nearly the same"
    )
    sun = flag("Sun as Lamp", "Take the sun out of the lighting, for a lamp that casts shadows")
    folder = text(
        "Folder",
        'Where the files go. "//" stands for the folder of the .blend file',
        subtype="DIR_PATH",
        default="//cubemaps/",
        options=RELATIVE_PATH,
    )
    animation = flag(
        "Animation",
        "Write a map for each frame of the scene's range. Where the timeline has "
        "named markers, Export Sky writes one for each of those",
    )
    overwrite = flag("Overwrite", "Replace files of the same names without asking")

    @property
    def has_folder(self) -> bool:
        return bool(self.folder) and (bpy.data.is_saved or not self.folder.startswith("//"))

    def takes_sun_out(self, is_kit: bool) -> bool:
        return self.sun

    def export_options(
        self, name: str, folder: Path | None = None, is_kit: bool | None = None
    ) -> "ExportOptions":
        """Returns what these settings ask for under a name. The other two may overrule theirs."""
        from ..files.exporting.options import ExportOptions
        from ..files.kits import KITS

        is_kit = self.kit if is_kit is None else is_kit
        if not (folder or self.has_folder):
            raise CubemapError(f'Save the .blend file or choose a full path, not "{self.folder}"')
        usual = TARGETS[self.target.lower()].usual_name
        options = ExportOptions(
            folder or real_path(self.folder),
            usual if usual and name in ("cubemap", "sky") else name,
            target=self.target.lower(),
            overwrite=self.overwrite,
            dither=self.dither,
            kit=is_kit,
            compact=self.compact,
            sun=self.takes_sun_out(is_kit),
        )
        if is_kit:
            overruled = [name.removeprefix("file_") for name in self.changed(_DECIDED_BY_KITS)]
            # The kit's own format keeps an 8-bit sky in floats.
            if chosen(self.format) == KITS[options.target].kind.format and not self.compact:
                options = replace(options, format=chosen(self.format))
                overruled.remove("format")
            return replace(options, overruled=tuple(overruled))
        return replace(
            options,
            layout=chosen(self.file_layout),
            format=chosen(self.format),
            encoding=chosen(self.encoding),
            zstandard=self.zstandard,
            prefilter=self.prefilter,
        )

    def estimated_size(self, size: int, maps: int, is_kit: bool) -> str:
        count = maps * self._output(is_kit).estimated_bytes(size)
        return f"{count / 1e6:.1f} MB" if count >= 1e6 else f"{count // 10_000 * 10 or 10} kB"

    def changed(self, names: Iterable[str]) -> tuple[str, ...]:
        """Returns those of the settings `names` that differ from their defaults."""
        # An operator keeps its settings apart from itself.
        declared = getattr(self, "properties", self).bl_rna.properties  # type: ignore[union-attr]
        return tuple(name for name in names if getattr(self, name) != declared[name].default)

    def file_choices(self, more: Iterable[str] = ()) -> dict[str, bool]:
        """Returns the settings to show for the chosen kind of file, and whether each has an effect.

        One that has none is still shown while it is set, so that the user can clear it.
        """
        output = self._output(self.kit)
        idle = {*output.idle_choices(), *(_DECIDED_BY_KITS if output.kit else ())}
        idle |= {"file_layout"} if output.is_container else set()
        names = ("sun", "compact", *_DECIDED_BY_KITS, "dither", *more, "overwrite")
        changed = self.changed(names)
        return {name: name not in idle for name in names if name not in idle or name in changed}

    def draw_file_choices(
        self, layout: bpy.types.UILayout, more: Iterable[str] = (), without: Container[str] = ()
    ) -> None:
        for name, has_effect in self.file_choices(more).items():
            if name not in without:
                row = layout.row()
                row.active = has_effect
                row.prop(self, name)

    def _output(self, is_kit: bool) -> "Output":
        from ..files.exporting.output import Output

        return Output.of(self.export_options("", Path(), is_kit))


class SkyExportSettings(ExportSettings):
    """What the operators that write a sky share."""

    stem = text("Name", "What the files' names begin with", default="sky")
    is_size_automatic = automatic_switch("size", "Keep the sky's own size")
    size = face_size("Size", "The width of one face; 0 keeps the sky's own")
