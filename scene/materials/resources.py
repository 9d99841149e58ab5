"""What a graph reads from outside itself: attributes and images."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

import bpy

from ...cubemap.arrays import Floats
from .image_files import ImageFiles


class MeshAttribute(NamedTuple):
    """An empty name stands for the layer that renders use."""

    kind: Literal["UV", "TANGENT", "COLOR", "GENERATED", "ANY"]
    name: str = ""


class InstanceAttribute(NamedTuple):
    """What an Attribute node asks of each object, or first of its instancer."""

    name: str
    asks_instancer: bool


class ImageId(NamedTuple):
    """Names an image without holding it, since an undo makes references void."""

    uid: int
    name: str
    # Its tiles or its frame, where Blender's own texture would not do.
    files: ImageFiles | None = None

    def find(self) -> bpy.types.Image | None:
        named = bpy.data.images.get(self.name)
        if named and named.session_uid == self.uid:
            return named
        return next((image for image in bpy.data.images if image.session_uid == self.uid), None)


@dataclass(frozen=True, eq=False)
class Resource:
    """Something that is bound to a program. GLSL gets its sampler, its slot or its first texel."""

    content: ImageId | MeshAttribute | Floats
