"""Valve Material Type: the text file that names a Source sky's texture, and may transform it."""

import re
from collections.abc import Iterator

import numpy as np

from ..arrays import Floats
from ..errors import CubemapError
from ..filtering.resample import bilinear

_DEEPEST_BLOCK = 16
_TOKEN = re.compile(r'//.*|/\*[\s\S]*?\*/|"([^"\n]*)"?|([{}])|\[(!?\$[^\]\n]*)\]|([^\s{}"]+)')
# The blocks and the prefixes of keys that hold on a PC of today, with HDR. Others are fallbacks.
_APPLIES = re.compile(r"insert|replace|hdr|srgb|.*(?<!<)(?<!<=)dx9[05]?(_20b)?|>=?dx\d+|gpu>=?\d")
_PC = re.compile(r"(?<!!)\$(win32|windows)|!\$(x360|ps3|gameconsole|osx|linux|posix)")
_NUMBER = re.compile(r"[-+]?(?:\d{1,9}\.?\d*|\.\d+)")
_STEPS = {"center": (0.5, 0.5), "scale": (1.0, 1.0), "rotate": (0.0,), "translate": (0.0, 0.0)}


def sky_text(texture: str, hdr_texture: str) -> str:
    """Returns a material for textures in `materials/skybox`. Their names hold no quotes.

    With HDR on, Source binds only `hdr_texture`, so an 8-bit sky names its one texture twice.
    """
    textures = {"$basetexture": f"skybox/{texture}", "$hdrbasetexture": f"skybox/{hdr_texture}"}
    values = textures | {"$nofog": "1", "$ignorez": "1"}
    lines = (f'\t"{key}" "{value}"\n' for key, value in values.items())
    return '"sky"\n{\n' + "".join(lines) + "}\n"


def parameters(text: str) -> dict[str, str]:
    """Returns the values that hold on a PC, by their keys in lower case."""
    general: dict[str, str] = {}
    specific: dict[str, str] = {}
    for blocks, key, value in _pairs(text):
        *conditions, name = key.split("?")
        conditions += blocks[1:]  # The outermost is the shader's name.
        if all(map(_APPLIES.fullmatch, conditions)):
            (specific if conditions else general)[name] = value
    return general | specific


def _pairs(text: str) -> Iterator[tuple[list[str], str, str]]:
    """Yields each key and its value, with the names of the blocks round them."""
    tokens = [match for match in _TOKEN.finditer(text) if match.lastindex]
    blocks: list[str] = []
    key = None
    for token, following in zip(tokens, [*tokens[1:], None], strict=False):
        word = token[token.lastindex or 0]
        if token[2] == "{":
            if len(blocks) == _DEEPEST_BLOCK:
                raise CubemapError(f"Its blocks are nested more than {_DEEPEST_BLOCK} deep")
            blocks.append(key or "")
            key = None
        elif token[2] == "}":
            blocks, key = blocks[:-1], None
        elif token[3]:
            continue  # A condition, which the pair before it has looked at.
        elif key is None:
            key = word.lower()
        else:
            if not (following and following[3]) or _PC.search(following[3].lower()):
                yield blocks.copy(), key, word
            key = None


def file_name(value: str) -> str:
    """Returns the name of the file that a value points at, without its folders."""
    return re.split(r"[/\\]", value.strip())[-1]


def texture_transform(value: str) -> Floats:
    """Returns the 2 x 3 matrix from a face's UV to its texture's, for a `$basetexturetransform`."""
    if value.strip().startswith("[") and len(numbers := _NUMBER.findall(value)) == 16:
        return np.array(numbers, float).reshape(4, 4)[:2, [0, 1, 3]]
    steps: dict[str, tuple[float, ...]] = dict(_STEPS)
    for name, given in re.findall(r"([a-z]+)([^a-z]*)", value.lower()):
        steps[name] = tuple(map(float, _NUMBER.findall(given)))
        if name not in _STEPS or len(steps[name]) != len(_STEPS[name]):
            raise CubemapError(f'Its $basetexturetransform cannot be read at "{name[:20]}"')
    angle = np.radians(steps["rotate"][0])
    rotation = np.array([(np.cos(angle), -np.sin(angle)), (np.sin(angle), np.cos(angle))])
    linear = rotation * steps["scale"]
    shift = np.add(steps["center"], steps["translate"]) - linear @ steps["center"]
    return np.column_stack([linear, shift])


def transformed(texture: Floats, transform: Floats) -> Floats:
    """Returns the square face that a texture gives. A sky's textures are clamped at their edges."""
    height, width = texture.shape[:2]
    centres = (np.arange(max(height, width)) + 0.5) / max(height, width)
    places = []
    for (by_u, by_v, shift), texels in zip(transform, (width, height), strict=True):
        place = by_u * centres + by_v * centres[:, None] + shift
        # A face that lies wholly outside the texture is meant to wrap.
        if np.floor(place.min()) == np.floor(place.max()):
            place -= np.floor(place.min())
        places.append((place * texels - 0.5).clip(0, texels - 1).astype(np.float32))
    return bilinear(texture, *places)
