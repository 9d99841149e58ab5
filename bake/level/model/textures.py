"""One of a glTF material's maps: a constant, one of the user's own images, or a baked picture."""

from collections.abc import Hashable
from typing import NamedTuple, cast

import bpy
import numpy as np

from ....blender_types import required
from ....cubemap.arrays import Floats, Indices
from ....cubemap.color import linear_to_bytes
from ....cubemap.containers.metadata import metadata_of
from ....cubemap.containers.orientation import UPRIGHT
from ....drawing.materials.flat_bake import FlatBake, FlatMesh
from ....files.codecs.pictures import picture_bytes
from ....files.paths import real_path
from ....scene.materials.expressions import Call, Expression, in_order
from ....scene.materials.resources import ImageId, Resource
from ....scene.mesh_attributes import graph_attribute, render_uvs
from ..charts import padded
from ..pieces import Model, Piece
from .glb import Entry, Glb

LARGEST_TEXTURE = 2048
_SMALLEST_ATLAS = 64
_MIME_TYPES = {b"\x89PN": "image/png", b"\xff\xd8\xff": "image/jpeg"}
# By an image's extension: repeated, extended, clipped and mirrored.
_WRAPS = 10497, 33071, 33071, 33648
_NEAREST, _CLOSEST = 9728, 1
_JPEG_TEXELS, _JPEG_QUALITY = 512**2, 92


class Canvas(NamedTuple):
    """A mesh laid flat, for a texture of some size."""

    mesh: FlatMesh
    size: tuple[int, int]
    # For an atlas: each texel's chart.
    labels: Indices | None = None

    @classmethod
    def tile(cls, size: tuple[int, int], width: float) -> "Canvas":
        """Returns a square that holds the images once, and is so wide on the object."""
        uvs = np.array([(0, 0), (1, 0), (1, 1), (0, 0), (1, 1), (0, 1)], np.float32)
        positions, up = np.insert(width * uvs, 2, 0, axis=1), np.tile((0, 0, 1), (6, 1))
        return cls(FlatMesh(uvs, positions, up, uvs, lambda _: np.zeros((6, 4))), size)

    @classmethod
    def atlas(cls, model: Model, slot: int, density: float) -> tuple["Canvas", Floats]:
        """Returns one for the faces of a material slot, and each corner's place in it."""
        shape, charts = model.shape, model.charts
        is_own = np.zeros(len(charts.sides), bool)
        is_own[charts.numbers[shape.slots[shape.faces] == slot]] = True
        width = np.sqrt(charts.sides[is_own].prod(axis=1).sum() + 1e-30)
        density = max(density, _SMALLEST_ATLAS / width)
        for _ in range(8):
            layout = charts.layout(density, is_own)
            if (side := int(layout.size.max())) <= LARGEST_TEXTURE:
                break
            density *= 0.97 * LARGEST_TEXTURE / side
        side = -(-side // 4) * 4
        places = charts.texels(layout) / side
        corners = shape.triangles[shape.slots[shape.triangle_faces] == slot].ravel()
        own = places, shape.positions, shape.normals, render_uvs(model.mesh)
        mesh = FlatMesh(
            *(values[corners] for values in own),  # type: ignore[call-arg]
            lambda wanted: graph_attribute(model.mesh, wanted, shape.points, model.source)[corners],
        )
        return cls(mesh, (side, side), layout.labels(side)), places

    def drawn(self, bake: FlatBake, piece: Piece) -> Floats:
        """Returns a piece's picture, top row first, with no gaps."""
        picture = bake.on(self.mesh, self.size)(*tables_of(piece, self.labels is None))
        if self.labels is not None:
            picture, is_known = padded(picture, picture[..., 3] >= 0, self.labels, 3)
            picture[~is_known] = mean_of(picture)
        return picture[::-1]


def tables_of(piece: Piece, is_flat: bool = False) -> tuple[Floats, Floats]:
    matrix = piece.matrix[:3].copy()
    matrix[:, :3] = np.eye(3) if is_flat else matrix[:, :3]
    return np.vstack([matrix, piece.facts.color]), piece.info


def mean_of(picture: Floats) -> Floats:
    covered = picture[picture[..., 3] >= 0]
    return covered.mean(axis=0) if len(covered) else np.zeros(4, np.float32)


def images_in(*roots: Expression) -> list[bpy.types.Image]:
    contents = (own.content for own in in_order(roots) if isinstance(own, Resource))
    return list(filter(None, (own.find() for own in contents if isinstance(own, ImageId))))


class Textures:
    """Adds pictures to a file, each once."""

    def __init__(self, glb: Glb) -> None:
        self._glb = glb
        self._sources: dict[Hashable, int | None] = {}

    def own(self, texel: Call, is_color: bool) -> Entry | None:
        """Returns the texture of an image's own file, if glTF would read that as Blender does."""
        (image,), space = images_in(texel), "sRGB" if is_color else "Non-Color"
        is_plain = image.source == "FILE" and not image.is_dirty and image.alpha_mode != "PREMUL"
        if not (is_plain and required(image.colorspace_settings).name == space):
            return None
        if image not in self._sources:
            packed, path = image.packed_file, real_path(image.filepath, image.library)
            data = packed.data if packed else path.read_bytes() if path.is_file() else b""
            # Blender ignores an EXIF orientation, and a browser does not.
            is_upright = metadata_of(content := cast(bytes, data)).orientation == UPRIGHT
            self._sources[image] = self._source(image.name, content) if is_upright else None
        source = self._sources[image]
        return None if source is None else self._texture(source, texel)

    def baked(self, name: str, picture: Floats, is_color: bool, like: Call | None) -> Entry:
        """Returns the texture of linear RGB or RGBA, which is filtered `like` some image."""
        texels = np.rint(255 * picture.clip(0, 1)).astype(np.uint8)
        if is_color:
            texels[..., :3] = linear_to_bytes(picture[..., :3])
        is_large = texels[..., 0].size > _JPEG_TEXELS and texels.shape[2] == 3
        data = picture_bytes(texels, *(("jpg", _JPEG_QUALITY) if is_large else ("png", None)))
        if data not in self._sources:
            self._sources[data] = self._source(name, data)
        return self._texture(required(self._sources[data]), like)

    def _source(self, name: str, data: bytes) -> int | None:
        if (kind := _MIME_TYPES.get(data[:3])) is None:
            return None
        view = self._glb.add_bytes(data)
        return self._glb.add("images", {"name": name, "mimeType": kind, "bufferView": view})

    def _texture(self, source: int, like: Call | None) -> Entry:
        interpolation, extension = like.arguments[3:5] if like else (0, 1)
        sampler = dict.fromkeys(("wrapS", "wrapT"), _WRAPS[cast(int, extension)])
        sampler |= {"magFilter": _NEAREST} if interpolation == _CLOSEST else {}
        texture = {"source": source, "sampler": self._glb.add("samplers", sampler)}
        return {"index": self._glb.add("textures", texture)}
