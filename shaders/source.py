"""Reading our GLSL, which is written with ordinary declarations.

Blender binds only resources that are declared through `GPUShaderCreateInfo`, so the loader lifts
the declarations out of the text. It also resolves `#include "folder/name.glsl"`, and `#ifdef`
without nesting, so that a variant declares only what it keeps. `#unpack STRUCT VARIABLE WORDS`
becomes the lines that fill a struct from an array of `vec4`s.
"""

import re
from collections.abc import Collection, Mapping
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

FOLDER = Path(__file__).parent

_DECLARATION = re.compile(r"^(uniform|in|out|flat in|flat out) (\w+) (\w+);[ \t]*$", re.MULTILINE)
_INCLUDE = re.compile(r'^#include "(.+)"$', re.MULTILINE)
_CONDITIONAL = re.compile(
    r"^#if(n?)def (\w+)$(.*?)(?:^#else$(.*?))?^#endif$", re.MULTILINE | re.DOTALL
)
_DEFINE = re.compile(r"^#define (\w+) (\S+)$", re.MULTILINE)
_CAPITALS = re.compile(r"\b[A-Z][A-Z_]+\b")
_UNPACK = re.compile(r"^#unpack (\w+) (\w+) (\S+)$", re.MULTILINE)
_STRUCT = re.compile(r"struct (\w+) \{(.*?)\};", re.DOTALL)
_FUNCTION = re.compile(r"^(\w+) (\w+)\(", re.MULTILINE)
_MEMBER = re.compile(r"(\w+) (\w+)(?:\[(\d+)\])?;")
# The only member types that every back end lays out alike.
_MEMBER_TYPES = {"vec4": "(4,)f4", "mat4": "(4,4)f4"}
_PACKED_TYPES = {"float": "f4", "vec2": "(2,)f4", "vec3": "(3,)f4"}


class Declaration(NamedTuple):
    storage: str
    type: str
    name: str


class NodeFunction(NamedTuple):
    file: str
    result: str


@cache
def read(name: str) -> str:
    """Returns a file's code with the shared constants in place.

    Comments are dropped, since Blender's own preprocessor can misread them.
    """
    code, constants = _code_of(name), _constants()
    code = _UNPACK.sub(lambda found: _unpacking(code, *found.groups()), code)
    return _CAPITALS.sub(lambda found: constants.get(found[0], found[0]), code)


def constant(name: str) -> int:
    """Returns a whole number of constants.glsl."""
    return int(_constants()[name])


def float_constant(name: str) -> float:
    return float(_constants()[name])


@cache
def _constants() -> dict[str, str]:
    return dict(_DEFINE.findall(_code_of("constants.glsl")))


def _code_of(name: str) -> str:
    return re.sub(r"//.*", "", (FOLDER / name).read_text(encoding="utf-8"))


def _members(code: str, struct: str) -> list[tuple[str, str, str]]:
    """Returns the type and the name of each member, and an array's length."""
    return _MEMBER.findall(dict(_STRUCT.findall(code))[struct])


def _unpacking(code: str, struct: str, variable: str, words: str) -> str:
    """Returns the lines that fill a struct from `vec4`s, which begin at the index `first`."""
    lines, offset = [], 0
    for kind, member, _ in _members(code, struct):
        word, start = divmod(offset, 4)
        width = np.dtype(_PACKED_TYPES[kind]).itemsize // 4
        lines.append(f"{variable}.{member} = {words}[first + {word}].{'xyzw'[start:][:width]};")
        offset += width
    return "\n".join(lines)


def typedefs() -> str:
    """Returns the text that comes before every stage."""
    return read("records.glsl")


def parse(
    name: str, defines: Collection[str] = (), generated: Mapping[str, str] | None = None
) -> tuple[str, list[Declaration]]:
    """`generated` holds the texts that take the place of some files."""
    texts, seen = generated or {}, set[str]()

    def branch(found: re.Match[str]) -> str:
        is_negated, wanted, then, otherwise = found.groups("")
        return then if (wanted in defines) != bool(is_negated) else otherwise

    def resolved(file: str) -> str:
        if file in seen:
            return ""
        seen.add(file)
        own = _CONDITIONAL.sub(branch, texts.get(file) or read(file))
        return _INCLUDE.sub(lambda include: resolved(include[1]), own)

    text = resolved(name)
    declarations = [Declaration(*found) for found in _DECLARATION.findall(text)]
    return _DECLARATION.sub("", text), declarations


@cache
def record_type(name: str) -> np.dtype:
    """The numpy twin of a struct in records.glsl. Matrices are stored column by column."""
    fields = [
        (member, _MEMBER_TYPES.get(kind) or record_type(kind), (int(count),) if count else ())
        for kind, member, count in _members(typedefs(), name)
    ]
    return np.dtype(fields)


@cache
def packed_type(file: str, name: str) -> np.dtype:
    """The numpy twin of a struct of floats and vectors that a shader unpacks from `vec4`s."""
    members = _members(read(file), name)
    return np.dtype([(member, _PACKED_TYPES[kind]) for kind, member, _ in members])


@cache
def node_functions() -> dict[str, NodeFunction]:
    """The functions that compiled node graphs can call, by their names."""
    files = (f"nodes/{path.name}" for path in sorted((FOLDER / "nodes").glob("*.glsl")))
    return {
        name: NodeFunction(file, result)
        for file in files
        for result, name in _FUNCTION.findall(read(file))
    }
