"""The settings of everything that writes a cubemap."""

from pathlib import Path
from typing import TYPE_CHECKING

import bpy
from bpy.props import BoolProperty, EnumProperty, StringProperty

from ..cubemap import CubemapError
from ..cubemap.targets import DEFAULT_TARGET, TARGETS
from ..files.formats import FORMATS
from ..files.paths import real_path
from .common import LAYOUT_ITEMS, RELATIVE_PATH, TARGET_ITEMS, chosen

if TYPE_CHECKING:
    from ..files.output import Output

_TARGETS_OWN = ("AUTO", "Automatic", "What the target engine usually takes")


class OutputSettings:
    """A mix-in."""

    target: EnumProperty(
        name="Target",
        description="The engine that the files are for. It decides their names and which way each "
        "face looks, so that the sky lines up with the scene exported as glTF",
        items=TARGET_ITEMS,
        default=DEFAULT_TARGET.upper(),
    )
    file_layout: EnumProperty(
        name="Layout",
        description="How the six faces are arranged",
        items=[(*_TARGETS_OWN, 0), *LAYOUT_ITEMS],
    )
    format: EnumProperty(
        name="Format",
        description="The kind of file",
        items=[
            (*_TARGETS_OWN, 0),
            *(
                (key.upper(), row.label, row.description, row.number)
                for key, row in FORMATS.items()
            ),
        ],
    )
    encoding: EnumProperty(
        name="Encoding",
        description="How a DDS or KTX2 file stores its texels",
        items=[
            ("AUTO", "Automatic", "RGBA16F for bakes and HDR skies, else 8-bit sRGB", 0),
            ("SRGB8", "sRGB 8-bit", "4 bytes a texel, up to 1", 1),
            ("RGBA16F", "RGBA16F", "8 bytes a texel, up to 65504", 2),
            ("RGBA32F", "RGBA32F", "16 bytes a texel, without loss", 3),
            ("RGB9E5", "RGB9E5", "4 bytes a texel, up to 65408", 4),
        ],
    )
    zstandard: BoolProperty(name="Zstandard", description="Compress the KTX2 file, without loss")
    dither: BoolProperty(
        name="Dither", description="Add faint noise to 8-bit files, so that gradients do not band"
    )
    prefilter: BoolProperty(
        name="Lighting Maps",
        description="Also write a GGX chain for rough reflections, a diffuse cube and nine "
        "spherical harmonics",
    )
    folder: StringProperty(
        name="Folder",
        description='Where the files go. "//" stands for the folder of the .blend file',
        subtype="DIR_PATH",
        default="//cubemaps/",
        options=RELATIVE_PATH,
    )
    overwrite: BoolProperty(
        name="Overwrite", description="Replace files of the same names without asking"
    )

    @property
    def has_folder(self) -> bool:
        return bool(self.folder) and (bpy.data.is_saved or not self.folder.startswith("//"))

    def output(self, name: str, folder: Path | None = None) -> "Output":
        if not (folder or self.has_folder):
            raise CubemapError(f'Save the .blend file or choose a full path, not "{self.folder}"')
        return self._output(folder or real_path(self.folder), name)

    def file_names(self, name: str, size: int) -> list[str]:
        return [path.name for path in self._output(Path(), name).all_paths(size)]

    def relevant(self) -> list[str]:
        """The settings of the files that have an effect just now."""
        output = self._output(Path())
        effective = {
            "format": True,
            "file_layout": not output.is_container or self.file_layout != "AUTO",
            "encoding": output.is_container,
            "zstandard": output.chosen_format == "ktx2",
            "dither": not output.is_float,
        }
        return [*(name for name, matters in effective.items() if matters), "prefilter", "overwrite"]

    def _output(self, folder: Path, name: str = "") -> "Output":
        from ..files.output import Output

        usual = TARGETS[self.target.lower()].usual_name
        return Output(
            folder,
            usual if usual and name in ("cubemap", "sky") else name,
            target=self.target.lower(),
            layout=chosen(self.file_layout),
            format=chosen(self.format),
            overwrite=self.overwrite,
            encoding=chosen(self.encoding),
            zstandard=self.zstandard,
            dither=self.dither,
            prefilter=self.prefilter,
        )
