"""How each channel of a material gets into glTF, on one model: as it is, or baked."""

from collections.abc import Hashable
from dataclasses import replace
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np

from ....cubemap.arrays import Floats
from ....drawing.materials.flat_bake import FlatBake
from ....files.working_space import to_rec709
from ....scene.materials.arithmetic import call
from ....scene.materials.closures import Closure
from ....scene.materials.expressions import ONE, WHITE, Call, Constant, Expression, Swizzle
from ....scene.materials.fold import fold
from ....scene.materials.resources import MeshAttribute
from ....scene.materials.surface import first_image
from ....scene.mesh_attributes import graph_attribute, render_uvs
from ..pieces import Model, Piece
from .glb import Entry
from .patterns import Reads, as_tile, factors_of, is_all, reads_of, texel_of, vertex_colors_of
from .textures import LARGEST_TEXTURE, Canvas, Textures, images_in, mean_of, tables_of

Kind = Literal["color", "emission", "metal", "normal"]
_MAPPED = "base_color", "alpha", "emission", "metallic", "roughness", "normal"
# Up to so many objects get textures of their own. More share one, and each has its tint.
_MOST_VARIANTS = 8
_SAMPLE = 16, 16


class Map(NamedTuple):
    """Four factors, and the texture that they multiply."""

    factors: Floats
    texture: Entry | None = None
    # Whether its alpha is nearly everywhere 0 or 1.
    is_cut_out: bool = False


class Maps:
    """The maps of one material slot of one model. Its faces have one set of `uvs` for them all."""

    def __init__(
        self, model: Model, slot: int, textures: Textures, shared: dict[Hashable, Map]
    ) -> None:
        self.model, self.slot, self.channels = model, slot, model.materials[slot]
        self._textures, self._shared = textures, shared
        # Texels to a unit of length, if it comes to an atlas.
        self.density = 0.0
        closure, self.vertex_colors = _without_vertex_colors(self.channels.closure)
        roots = [getattr(closure, name) for name in _MAPPED]
        self.reads = reads_of(*roots)
        tile = as_tile(roots)
        self._tiling, roots = tile[0] if tile else None, tile[1] if tile else roots
        self._closure = replace(closure, **dict(zip(_MAPPED, roots, strict=True)))
        self.needs_atlas = not self._tiling and bool(self.reads & (Reads.IMAGES | Reads.SURFACE))
        self._like = first_image(*roots) if self._tiling else None

    @property
    def variants(self) -> int:
        """How many textures a channel may come to."""
        count = len(self.model.pieces)
        return count if Reads.OBJECT in self.reads and count <= _MOST_VARIANTS else 1

    @cached_property
    def _atlas(self) -> tuple[Canvas, Floats]:
        return Canvas.atlas(self.model, self.slot, self.density)

    @cached_property
    def uvs(self) -> Floats:
        """For each corner of the mesh."""
        model, tiling = self.model, self._tiling
        if self.needs_atlas:
            return self._atlas[1]
        uvs = render_uvs(model.mesh)
        if tiling and tiling.uv_map:
            wanted = MeshAttribute("UV", tiling.uv_map)
            uvs = graph_attribute(model.mesh, wanted, model.shape.points, model.source)[:, :2]
        return np.insert(uvs, 2, 1, 1) @ np.reshape(tiling.transform, (2, 3)).T if tiling else uvs

    def of(self, kind: Kind) -> list[Map]:
        """Returns a map for each of the model's pieces."""
        closure, pieces = self._closure, self.model.pieces
        roots = {
            "color": (closure.base_color, closure.alpha),
            "emission": (closure.emission, ONE),
            "metal": (call("combine", ONE, closure.roughness, closure.metallic), ONE),
            "normal": (closure.normal, ONE),
        }[kind]
        color, alpha = folded = fold(roots)
        if isinstance(color, Constant) and isinstance(alpha, Constant):
            return len(pieces) * [Map(np.append(color.value, alpha.value))]
        reads = reads_of(color, alpha)
        if not reads & (Reads.IMAGES | Reads.SURFACE):
            differing = pieces if Reads.OBJECT in reads else pieces[:1]
            means = self._means(FlatBake(color, alpha, False), differing)
            return [Map(mean) for mean in np.broadcast_to(means, (len(pieces), 4))]
        if Reads.OBJECT not in reads and not self._tiling:
            return len(pieces) * [self._baked(kind, folded, pieces[0])]
        if Reads.OBJECT not in reads:
            # A tile is the same on each mesh, but for the slopes of a bump.
            width = round(2 * np.log2(self._tile_width)) if kind == "normal" else 0
            if (key := (self.channels, kind, width)) not in self._shared:
                own = self._own(kind, color, alpha)
                self._shared[key] = own or self._baked(kind, folded, pieces[0])
            return len(pieces) * [self._shared[key]]
        if len(pieces) <= _MOST_VARIANTS:
            return [self._baked(kind, folded, piece) for piece in pieces]
        means = self._means(FlatBake(color, alpha, False), pieces)
        first = int(means[:, :3].min(axis=1).argmax())
        tints = np.where(means[first] > 1e-4, means / means[first].clip(1e-4), 1)
        tints[:, 3 if kind in ("color", "emission") else 0 :] = 1
        made = self._baked(kind, folded, pieces[first], tints.max(axis=0))
        tints /= tints.max(axis=0)
        return [made._replace(factors=made.factors * tint) for tint in tints]

    def mean(self, expression: Expression, is_color: bool = False) -> Floats:
        """Returns one value for a channel that gets no texture."""
        if isinstance(expression, Constant):
            return np.array(expression.value)
        bake = FlatBake(expression if is_color else WHITE, ONE if is_color else expression, False)
        mean = mean_of(bake.on(self._atlas[0].mesh, (64, 64))(*tables_of(self.model.pieces[0])))
        return mean[:3] if is_color else mean[3]

    def _means(self, bake: FlatBake, pieces: list[Piece]) -> Floats:
        canvas = self._atlas[0] if self.needs_atlas else Canvas.tile(_SAMPLE, 1)
        draw = bake.on(canvas.mesh, _SAMPLE)
        means = np.array([mean_of(draw(*tables_of(piece))) for piece in pieces])
        # Colours that the eye cannot tell apart share a material.
        return (np.rint(64 * np.sqrt(means.clip(0))) / 64) ** 2 if len(means) > 64 else means

    @cached_property
    def _tile_width(self) -> float:
        shape = self.model.shape
        a, b, c = self.uvs[shape.triangles[shape.slots[shape.triangle_faces] == self.slot].T]
        tiles = abs(np.linalg.det(np.stack([b - a, c - a], axis=1))).sum() / 2
        area = shape.areas(self.model.pieces[0].matrix)[shape.slots == self.slot].sum()
        return float(np.sqrt(area / tiles)) if tiles * area > 0 else 1.0

    def _own(self, kind: Kind, color: Expression, alpha: Expression) -> Map | None:
        """Returns the map of an image as it is, if the channels are that times constants."""
        parts = [(color, "xyz"), (alpha, "w")]
        if kind == "metal":
            parts = [(self._closure.roughness, "y"), (self._closure.metallic, "z")]
        elif kind == "normal":
            if not (isinstance(color, Call) and color.function == "normal_map_tangent"):
                return None
            parts = [(color.parts[1], "xyz"), (color.parts[2], "w")]
        factors, texels = np.ones(4), []
        for expression, components in parts:
            factor, varying = factors_of(expression)
            factors[["xyzw".index(name) for name in components]] = factor
            if not varying and (components == "w" or not factor.any()):
                continue
            if len(varying) != 1 or getattr(varying[0], "components", "xyz") != components:
                return None
            (part,) = varying
            texels.append(texel_of(part.vector if isinstance(part, Swizzle) else part))
        texel = texels[0]
        if texel is None or None in texels or len({own.parts[1] for own in texels if own}) > 1:
            return None
        has_unused_alpha = len(texels) == 1 and factors[3] < 1 and images_in(texel)[0].depth == 32
        is_untinted, is_dimmed = (factors[:3] == 1).all(), kind != "normal" and factors.max() <= 1
        is_in_range = kind == "emission" or is_untinted or is_dimmed
        if has_unused_alpha or not is_in_range or (kind == "normal" and len(texels) > 1):
            return None
        if (texture := self._textures.own(texel, kind in ("color", "emission"))) is None:
            return None
        if kind != "color" or len(texels) == 1:
            return Map(factors, texture)
        sample, bake = Canvas.tile(self._tile_size(alpha), 1), FlatBake(WHITE, alpha, False)
        return Map(factors, texture, _is_cut_out(sample.drawn(bake, self.model.pieces[0])))

    def _tile_size(self, *roots: Expression) -> tuple[int, int]:
        sizes = [image.size[:] for image in images_in(*roots)] or [_SAMPLE]
        return tuple(np.max(sizes, axis=0).clip(1, LARGEST_TEXTURE).tolist())

    def _baked(
        self, kind: Kind, roots: list[Expression], piece: Piece, gain: Floats | float = 1
    ) -> Map:
        color, alpha = roots
        size = self._tile_size(color, alpha)
        canvas = Canvas.tile(size, self._tile_width) if self._tiling else self._atlas[0]
        picture = canvas.drawn(FlatBake(color, alpha, kind == "normal"), piece) * gain
        factors, is_color = np.ones(4), kind in ("color", "emission")
        if kind != "normal" and np.ptp(picture, axis=(0, 1)).max() < 1e-3:
            return Map(picture[0, 0])
        if is_color:
            picture[..., :3] = to_rec709(picture[..., :3])
        if kind == "emission":
            factors[:3] = peak = max(picture[..., :3].max(), 1e-6)
            picture /= peak
        if isinstance(alpha, Constant):
            factors[3], picture = alpha.value, picture[..., :3]
        name = f"{self.channels.name} {kind}"
        texture = self._textures.baked(name, picture, is_color, self._like)
        return Map(factors, texture, picture.shape[2] == 4 and _is_cut_out(picture))


def _is_cut_out(picture: Floats) -> bool:
    alpha = picture[..., 3]
    return bool(((alpha > 0.05) & (alpha < 0.95)).sum() < 0.5 * (alpha >= 0.95).sum())


def _without_vertex_colors(closure: Closure) -> tuple[Closure, MeshAttribute | None]:
    """Takes out the colour attribute that the base colour is a multiple of, which glTF holds."""
    factor, parts = factors_of(closure.base_color)
    painted = [part for part in parts if vertex_colors_of(part)]
    if len(painted) != 1 or len(parts) > 2:
        return closure, None
    rest: Expression = Constant(tuple(np.broadcast_to(factor, 3).tolist()))
    for part in (part for part in parts if part is not painted[0]):
        rest = part if is_all(rest, 1) else call("blend_multiply", part, rest, ONE)
    return replace(closure, base_color=rest), vertex_colors_of(painted[0])
