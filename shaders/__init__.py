"""The GLSL files and their loader. Each folder is named as its twin in `drawing/`."""

from .program import Feature, Program, Shader, ShaderError, Uniforms, release_programs
from .source import packed_type, record_type

__all__ = [
    "Feature",
    "Program",
    "Shader",
    "ShaderError",
    "Uniforms",
    "packed_type",
    "record_type",
    "release_programs",
]
