"""What a user can say about the files to write."""

from dataclasses import dataclass, replace
from pathlib import Path

from ...cubemap.targets import DEFAULT_TARGET
from ..staging import safe_name

DEFAULT_NAME = "cubemap"


@dataclass(frozen=True)
class ExportOptions:
    """The user's choices, in the command line's words. None leaves one to the target."""

    folder: Path
    name: str = DEFAULT_NAME
    target: str = DEFAULT_TARGET
    layout: str | None = None
    format: str | None = None
    overwrite: bool = False
    encoding: str | None = None
    zstandard: bool = False
    dither: bool = False
    # Whether to add a specular chain, a diffuse cube and spherical harmonics.
    prefilter: bool = False

    def for_renders(self) -> "ExportOptions":
        """Fixes the encoding, which must not depend on how bright each render happens to be."""
        return replace(self, encoding=self.encoding or "rgba16f")

    def with_suffix(self, suffix: str) -> "ExportOptions":
        return replace(self, name=suffixed(self.name, suffix))


def suffixed(name: str, suffix: str) -> str:
    return f"{safe_name(name) or DEFAULT_NAME}_{suffix}"
