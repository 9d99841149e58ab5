"""Pieces of Godot's text files that several of them share."""

import re
from typing import NamedTuple

from .source import code, literal


def node_name(name: str) -> str:
    """Returns a name as a literal, without what a node's name cannot hold."""
    return literal(re.sub(r'[.:@/"%]', "_", name))


def external(kind: str, name: str, identifier: str) -> str:
    return f'[ext_resource type="{kind}" path={literal(name)} id="{identifier}"]\n'


def embedded(identifier: str, source: str) -> str:
    """Returns a shader or a script as a resource within a file."""
    kind, field = ("Shader", "code") if "shader_type" in source else ("GDScript", "script/source")
    escaped = source.replace("\\", "\\\\").replace('"', '\\"')
    return f'\n[sub_resource type="{kind}" id="{identifier}"]\n{field} = "{escaped}"\n'


def shader_material(identifier: str, shader: str, parameter: str = "") -> str:
    header = f'\n[sub_resource type="ShaderMaterial" id="{identifier}"]\n'
    return f'{header}shader = SubResource("{shader}")\n{parameter}'


def import_settings(importer: str, kind: str, *settings: str) -> str:
    header = f'[remap]\n\nimporter="{importer}"\ntype="{kind}"\n\n[params]\n\n'
    return header + "\n".join([*settings, ""])


# Without these Godot would compress a picture, and give it mips that show as a seam.
_UNCHANGED = "compress/mode=0", "mipmaps/generate=false", "detect_3d/compress_to=0"
PLAIN_IMPORT = import_settings("texture", "CompressedTexture2D", *_UNCHANGED)


class SkyTexture(NamedTuple):
    """The sky's file, which is a cube or a panorama, as resources and shaders refer to it."""

    name: str

    @property
    def is_cube(self) -> bool:
        return self.name.endswith(".dds")

    def resource(self, identifier: str) -> str:
        return external("Cubemap" if self.is_cube else "Texture2D", self.name, identifier)

    def shader(self, name: str, **constants: str) -> str:
        is_srgb = self.name.endswith((".png", ".jpg"))
        return code(name, IS_CUBE=f"{self.is_cube:d}", IS_SRGB=f"{is_srgb:d}", **constants)
