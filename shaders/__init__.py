"""The GLSL files and their loader. Each folder is named as its twin in `drawing/`."""

from .program import (
    CompileBudget,
    Feature,
    GraphSource,
    Program,
    Shader,
    ShaderError,
    Uniforms,
    evict_programs,
    program_count,
    refused_graphs,
    release_programs,
)
from .source import constant, float_constant, node_functions, packed_type, record_type

__all__ = [
    "CompileBudget",
    "Feature",
    "GraphSource",
    "Program",
    "Shader",
    "ShaderError",
    "Uniforms",
    "constant",
    "evict_programs",
    "float_constant",
    "node_functions",
    "packed_type",
    "program_count",
    "record_type",
    "refused_graphs",
    "release_programs",
]
