"""The GLSL files and their loader. Each folder is named as its twin in `drawing/`."""

from .source import constant, float_constant, node_functions, packed_type, record_type
