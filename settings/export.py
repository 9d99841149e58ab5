"""The settings of everything that writes a cubemap."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import bpy
from bpy.props import BoolProperty, EnumProperty, StringProperty

from ..cubemap import CubemapError
from ..cubemap.targets import DEFAULT_TARGET, TARGETS
from ..files.formats import FORMATS
from ..files.paths import real_path
from .common import LAYOUT_ITEMS, RELATIVE_PATH, TARGET_ITEMS, chosen, typed_properties

if TYPE_CHECKING:
    from ..files.exporting.options import ExportOptions
    from ..files.exporting.output import Output

_TARGETS_OWN = ("AUTO", "Automatic", "What the target engine usually takes")


@typed_properties
class ExportSettings:
    """What the Bake panel and the Convert operator share."""

    target: Annotated[
        str,
        EnumProperty(
            name="Target",
            description="The engine that the files are for. It decides their names and "
            "which way each "
            "face looks, so that the sky lines up with the scene exported as glTF",
            items=TARGET_ITEMS,
            default=DEFAULT_TARGET.upper(),
        ),
    ]
    file_layout: Annotated[
        str,
        EnumProperty(
            name="Layout",
            description="How the six faces are arranged",
            items=[(*_TARGETS_OWN, 0), *LAYOUT_ITEMS],
        ),
    ]
    format: Annotated[
        str,
        EnumProperty(
            name="Format",
            description="The kind of file",
            items=[
                (*_TARGETS_OWN, 0),
                *(
                    (key.upper(), row.label, row.description, row.number)
                    for key, row in FORMATS.items()
                ),
            ],
        ),
    ]
    encoding: Annotated[
        str,
        EnumProperty(
            name="Encoding",
            description="How a DDS or KTX2 file stores its texels",
            items=[
                ("AUTO", "Automatic", "8-bit sRGB for an 8-bit sky, and else RGBA16F", 0),
                ("SRGB8", "sRGB 8-bit", "4 bytes a texel, up to 1", 1),
                ("RGBA16F", "RGBA16F", "8 bytes a texel, up to 65504", 2),
                ("RGBA32F", "RGBA32F", "16 bytes a texel, without loss", 3),
                ("RGB9E5", "RGB9E5", "4 bytes a texel, up to 65408", 4),
                ("BC6H", "BC6H", "1 byte a texel, up to 65504, with some loss", 5),
                ("BC7", "BC7", "1 byte a texel, up to 1, with some loss", 6),
            ],
        ),
    ]
    zstandard: Annotated[
        bool, BoolProperty(name="Zstandard", description="Compress the KTX2 file, without loss")
    ]
    dither: Annotated[
        bool,
        BoolProperty(
            name="Dither",
            description="Add faint noise to 8-bit files, so that gradients do not band",
        ),
    ]
    prefilter: Annotated[
        bool,
        BoolProperty(
            name="Lighting Maps",
            description="Also write a GGX chain for rough reflections, a diffuse cube and nine "
            "spherical harmonics",
        ),
    ]
    kit: Annotated[
        bool,
        BoolProperty(
            name="Engine Kit",
            description="Write just the files that the target needs for its sky and its lighting, "
            "with the code or the resources that load them",
        ),
    ]
    folder: Annotated[
        str,
        StringProperty(
            name="Folder",
            description='Where the files go. "//" stands for the folder of the .blend file',
            subtype="DIR_PATH",
            default="//cubemaps/",
            options=RELATIVE_PATH,
        ),
    ]
    overwrite: Annotated[
        bool,
        BoolProperty(
            name="Overwrite", description="Replace files of the same names without asking"
        ),
    ]

    @property
    def has_folder(self) -> bool:
        return bool(self.folder) and (bpy.data.is_saved or not self.folder.startswith("//"))

    def export_options(self, name: str, folder: Path | None = None) -> "ExportOptions":
        """What these settings ask for, under a name, in their own folder or in another."""
        from ..files.exporting.options import ExportOptions

        if not (folder or self.has_folder):
            raise CubemapError(f'Save the .blend file or choose a full path, not "{self.folder}"')
        usual = TARGETS[self.target.lower()].usual_name
        options = ExportOptions(
            folder or real_path(self.folder),
            usual if usual and name in ("cubemap", "sky") else name,
            target=self.target.lower(),
            overwrite=self.overwrite,
            dither=self.dither,
            kit=self.kit,
        )
        if self.kit:
            return options
        return replace(
            options,
            layout=chosen(self.file_layout),
            format=chosen(self.format),
            encoding=chosen(self.encoding),
            zstandard=self.zstandard,
            prefilter=self.prefilter,
        )

    def file_names(self, name: str, size: int) -> list[str]:
        return [path.name for path in self._output(name).all_paths(size)]

    def relevant(self) -> list[str]:
        """The names of the settings that have an effect on the chosen kind of file."""
        output = self._output("")
        effective = {
            "format": True,
            "file_layout": not output.is_container or self.file_layout != "AUTO",
            "encoding": output.kind.encoding is not None,
            "zstandard": output.format == "ktx2",
            "prefilter": True,
        }
        chosen_by_user = [] if self.kit else [name for name in effective if effective[name]]
        return [*chosen_by_user, *(["dither"] if output.has_8bit_sky else []), "overwrite"]

    def _output(self, name: str) -> "Output":
        from ..files.exporting.output import Output

        return Output.of(self.export_options(name, Path()))
