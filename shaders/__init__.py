"""The GLSL files and their loader. Each folder is named as its twin in `drawing/`."""

from .program import (
    CompileBudget,
    Feature,
    GraphSource,
    Program,
    Shader,
    ShaderError,
    Uniforms,
    program_count,
    refused_graphs,
    release_programs,
)
from .source import node_functions, packed_type, record_type

__all__ = [
    "CompileBudget",
    "Feature",
    "GraphSource",
    "Program",
    "Shader",
    "ShaderError",
    "Uniforms",
    "node_functions",
    "packed_type",
    "program_count",
    "record_type",
    "refused_graphs",
    "release_programs",
]
