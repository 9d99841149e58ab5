"""The rows of the Image and Environment Texture nodes."""

import bpy

from ....blender_types import original_of, required
from ..arithmetic import call, fixed, triple, vector
from ..expressions import ONE, POINT, Constant, Expression, Swizzle
from ..image_files import ImageFiles
from ..resources import ImageId, Resource
from .reader import NodeReader, Outputs, Row, choice, function_for, uv_map

_EXTENSIONS = "REPEAT EXTEND CLIP MIRROR"
_MISSING = fixed((1, 0, 1))


def image_texel(
    image: bpy.types.Image,
    uv: Expression,
    interpolation: int = 0,
    extension: int = 0,
    has_straight_alpha: bool = False,
    files: ImageFiles | None = None,
) -> Expression:
    picture = Resource(ImageId(original_of(image).session_uid, image.name, files))
    return call("image_at", POINT, picture, uv, interpolation, extension, int(has_straight_alpha))


def has_pixels(image: bpy.types.Image) -> bool:
    return original_of(image).size[0] > 0


def _files_of(n: NodeReader) -> ImageFiles | None:
    image = original_of(n.node.image)
    is_first_tile = [tile.number for tile in image.tiles] == [1001]
    if image.source != "SEQUENCE" and (image.source != "TILED" or is_first_tile):
        return None
    n.context.asks_for_frame |= image.source == "SEQUENCE"
    return ImageFiles.of(image, n.node.image_user, n.context.frame)


def _texel(n: NodeReader, uv: Expression) -> Expression:
    interpolation = choice(n.node.interpolation, "Linear Closest Cubic Smart")
    extension = choice(getattr(n.node, "extension", "REPEAT"), _EXTENSIONS)
    has_straight_alpha = _is_straight(n.node.image) and _wants_straight(n)
    files = _files_of(n)
    if files and n.node.image.source == "TILED":
        first, span = triple((*files.first, 0)), triple((*files.span, 1))
        uv = vector("divide", vector("subtract", uv, first), span)
        extension = choice("EXTEND", _EXTENSIONS)
    return image_texel(n.node.image, uv, interpolation, extension, has_straight_alpha, files)


def _boxed(n: NodeReader, point: Expression) -> Expression:
    normal = call("world_to_object", POINT, call("point_normal", POINT), 2)
    sides = (_texel(n, call("project_box", point, normal, axis)) for axis in range(3))
    return call("box_blend", *sides, call("box_weights", normal, Constant(n.node.projection_blend)))


def _has_opacity(image: bpy.types.Image) -> bool:
    is_packed = image.alpha_mode in ("NONE", "CHANNEL_PACKED")
    return not (is_packed or required(image.colorspace_settings).is_data)


def _is_straight(image: bpy.types.Image) -> bool:
    """Whether its texture has an opacity that the colours are not multiplied by."""
    return _has_opacity(image) and image.alpha_mode != "PREMUL" and not original_of(image).is_float


def _wants_straight(n: NodeReader) -> bool:
    """Cycles premultiplies a colour whose alpha nothing uses, and else keeps it straight."""
    is_alpha_used = n.node.type == "TEX_IMAGE" and n.node.outputs["Alpha"].is_linked
    return n.context.keeps_clear_colors or is_alpha_used


def _alpha_handling(n: NodeReader) -> str:
    if not _has_opacity(n.node.image) or _is_straight(n.node.image) == _wants_straight(n):
        return "alpha_kept"
    return "alpha_divided" if _wants_straight(n) else "alpha_multiplied_encoded"


def _texture(n: NodeReader) -> Outputs:
    image = n.node.image
    if image is None:
        n.note("it has no image; magenta stands in, as in Cycles")
        return {"Color": _MISSING, "Alpha": ONE}
    files = _files_of(n)
    if not (files.files if files else has_pixels(image)):
        n.note(f'the image "{image.name}" is missing; magenta stands in')
        return {"Color": _MISSING, "Alpha": ONE}
    if image.source == "MOVIE":
        n.note("only one frame of its movie is shown")
    elif files and image.source == "TILED":
        is_saved = len(files.files) == len(image.tiles) and not original_of(image).is_dirty
        if not is_saved:
            n.note("only what is saved of its tiles is shown")
    default = uv_map() if n.node.type == "TEX_IMAGE" else call("point_position", POINT)
    point = n.texture_point(default)
    if n.node.projection == "BOX":
        texel = _boxed(n, point)
    else:
        texel = _texel(n, call(function_for("project", n.node.projection), point))
    alpha = ONE if image.alpha_mode == "NONE" else Swizzle(texel, "w")
    return {"Color": call(_alpha_handling(n), texel), "Alpha": alpha}


ROWS: dict[str, Row] = {"TEX_IMAGE": _texture, "TEX_ENVIRONMENT": _texture}
