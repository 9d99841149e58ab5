"""The GLSL files and their loader."""

from .program import Program, ShaderError, program, release_programs
from .source import record_type

__all__ = ["Program", "ShaderError", "program", "record_type", "release_programs"]
