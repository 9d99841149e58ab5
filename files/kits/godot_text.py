"""Pieces of Godot's text files that several of them share."""

import json
from typing import NamedTuple


def literal(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)


class SkyTexture(NamedTuple):
    """The sky's file, which is a cube or a panorama, as resources and shaders refer to it."""

    name: str

    @property
    def is_cube(self) -> bool:
        return self.name.endswith(".dds")

    @property
    def sampler(self) -> str:
        return "samplerCube" if self.is_cube else "sampler2D"

    def resource(self, identifier: str) -> str:
        kind = "Cubemap" if self.is_cube else "Texture2D"
        return f'[ext_resource type="{kind}" path={literal(self.name)} id="{identifier}"]'

    def place_of(self, way: str) -> str:
        """Returns the code that finds a direction. Godot's own SKY_COORDS are only approximate."""
        if self.is_cube:
            return way
        return f"vec2(fract(atan({way}.x, -{way}.z) / TAU), acos(clamp({way}.y, -1.0, 1.0)) / PI)"
