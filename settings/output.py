"""The settings of everything that writes a cubemap."""

from pathlib import Path

import bpy
from bpy.props import BoolProperty, EnumProperty, StringProperty

from ..cubemap import CubemapError
from ..cubemap.targets import DEFAULT_TARGET, TARGETS
from ..files.export import Output
from ..files.formats import FORMATS
from .common import LAYOUT_ITEMS, RELATIVE_PATH, TARGET_ITEMS, chosen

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

    def output(self, name: str) -> Output:
        if not self.has_folder:
            raise CubemapError(f'Save the .blend file or choose a full path, not "{self.folder}"')
        layout, file_format = chosen(self.file_layout), chosen(self.format)
        target = self.target.lower()
        if name == Output.name:
            name = TARGETS[target].usual_name or name
        folder = Path(bpy.path.abspath(self.folder)).expanduser()
        return Output(folder, name, target, layout, file_format, self.overwrite)
