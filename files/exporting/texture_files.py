"""The files of one texture, as a format's writer needs to know them."""

from dataclasses import dataclass
from pathlib import Path

from ...cubemap.targets import Target
from ..formats import FORMATS
from ..staging import safe_name
from .options import DEFAULT_NAME, ExportOptions


@dataclass(frozen=True)
class TextureFiles:
    folder: Path
    name: str
    target: Target
    # A container's is `FACES`.
    layout: str
    format: str
    options: ExportOptions
    is_source_8bit: bool
    # The bytes of the files that it is made from, if it is not to outgrow them; and else 0.
    source_weight: int

    @property
    def encoding(self) -> str:
        """An 8-bit source stays 8-bit, unless the engine takes only floats in this format."""
        loads = [kind.encoding for kind in self.target.loads if kind.format == self.format]
        needs_floats = "rgba16f" in loads and "srgb8" not in loads
        usual = "srgb8" if self.is_source_8bit and not needs_floats else "rgba16f"
        return self.options.encoding or usual

    @property
    def extension(self) -> str:
        return FORMATS[self.format].extension or self.format

    @property
    def stem(self) -> str:
        return safe_name(self.name) or DEFAULT_NAME

    @property
    def single_path(self) -> Path:
        """The file's path, for a format that holds the whole sky in one."""
        return self.folder / f"{self.stem}.{self.extension}"

    @property
    def face_paths(self) -> list[Path]:
        """The files' paths, for a format that has one for each face."""
        name = safe_name(self.name)
        prefix = name + self.target.separator if name else ""
        faces = self.target.family.names
        return [self.folder / f"{prefix}{face}.{self.extension}" for face in faces]
