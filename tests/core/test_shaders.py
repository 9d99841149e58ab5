"""Metal cannot be run here, so the text is checked for what breaks on it or on Vulkan."""

import re

import pytest

from support import CHECKOUT

SHADERS = CHECKOUT / "shaders"
FILES = sorted(SHADERS.rglob("*.glsl"))
TYPES = r"(?:float|int|bool|[ib]?vec[234]|mat[34]|sampler\w+|[A-Z][a-z]\w*)"
RESERVED = (
    "new class this template kernel vertex fragment constant device thread half sampler signed "
    "and or not level bias st TG THD OUT MAT3 MAT4 "
    "sample filter input output common active near far"
)
FORBIDDEN = {
    "a cube sampler, which no two back ends treat alike": r"samplerCube",
    "a reserved word": rf"\b({RESERVED.replace(' ', '|')})\b",
    "a global constant, which Metal allocates for each thread": r"(?m)^const\b",
    "inverse(), which Metal lacks": r"\binverse\(",
    "radians() or degrees()": r"\b(radians|degrees)\(",
    "an array constructor": r"\w\[\d*\]\(",
    "a struct constructor": r"\b[A-Z][a-z]+[A-Za-z]*\(",
    "a space in a matrix constructor": r"\bmat[234] \(",
    "an out parameter": r"[(,]\s*(out|inout) ",
    "a prototype": rf"(?m)^{TYPES} \w+\([^)]*\);",
    "gl_FragDepth, which 4.2 cannot declare": r"gl_FragDepth",
    "a nested #ifdef, which the loader cannot resolve": r"(?s)#if((?!#endif).)*#if",
    "a version or a layout": r"#version|\blayout\b",
    "a macro that clashes with Metal's attributes": r"#define (color|user)\b",
    "a local with a uniform's prefix": rf"(?m)(^ +|[(,] *){TYPES} u_",
    "a uniform without its prefix": r"uniform \w+ (?!u_)",
    "an assignment to a vertex input": r"\ba_\w+(\.\w+)? [-+*/]?= ",
    "an integer for a float": r"\b(pow|mix|step|smoothstep|sqrt)\([^()]*(?<![\w.])\d+[,)]",
    "a vector compared with == or !=": r"[=!]= [ib]?vec[234]\(",
    "a function that Blender defines": r"\b(linearrgb_to_srgb|srgb_to_linearrgb)\b",
}
PUSH_CONSTANT_BYTES = {
    "float": 4,
    "int": 4,
    "vec2": 8,
    "ivec2": 8,
    "vec3": 16,
    "vec4": 16,
    "mat4": 64,
}


def name_of(path):
    return path.relative_to(SHADERS).as_posix()


def code_of(path):
    return re.sub(r"//.*", "", path.read_text())


@pytest.mark.parametrize("path", FILES, ids=name_of)
def test_portable_glsl(path):
    code = re.sub(r"#include.*", "", code_of(path))
    found = {why: match[0] for why, rule in FORBIDDEN.items() if (match := re.search(rule, code))}
    assert not found
    assert "/*" not in path.read_text()


def test_records_hold_only_what_every_back_end_lays_out_alike():
    code = code_of(CHECKOUT / "shaders/records.glsl")
    members = set(re.findall(r"(?m)^  (\w+) ", code))
    assert members <= {"vec4", "ivec4", "mat4", *re.findall(r"struct (\w+)", code)}


@pytest.mark.parametrize("path", [path for path in FILES if ".frag" in path.name], ids=name_of)
def test_resources_fit_the_smallest_limits(path):
    def uniforms(file):
        code = code_of(file)
        included = (uniforms(SHADERS / name) for name in re.findall(r'#include "(.+)"', code))
        return set(re.findall(r"uniform (\w+) (\w+);", code)).union(*included)

    kinds = [
        kind for kind, _ in uniforms(path) | uniforms(SHADERS / "scene/sorted_triangles.vert.glsl")
    ]
    assert sum(PUSH_CONSTANT_BYTES.get(kind, 0) for kind in kinds) <= 128
    assert sum(kind.startswith("sampler") for kind in kinds) <= 16
