"""Compiling on first use, into one cache."""

from collections.abc import Callable, Container, Mapping, Sequence
from enum import Enum
from functools import partial
from math import inf
from typing import Any, NamedTuple

import gpu
from gpu.types import GPUBatch, GPUShaderCreateInfo, GPUTexture, GPUUniformBuf

from ..cubemap import CubemapError
from ..shaders import source

_SAMPLERS = {"sampler2D": "FLOAT_2D", "sampler2DArray": "FLOAT_2D_ARRAY"}
_FLOATS = ("float", "vec2", "vec3", "vec4", "mat4")
_INTEGERS = ("int", "ivec2")

SPARE_PROGRAMS = 24


Uniform = float | Sequence[float] | GPUTexture | GPUUniformBuf
Uniforms = dict[str, Uniform]


class Feature(Enum):
    """What a viewport switches off when a shader fails. The value is its name in the panel."""

    DRAWING = "Drawing"
    MATERIALS = "Materials"
    OUTLINES = "Outlines"
    EFFECTS = "Effects"
    ANTIALIASING = "Anti-aliasing"

    # It is part of each program's key, and an Enum's own hash is slow.
    __hash__ = object.__hash__


class GraphSource(NamedTuple):
    """The code of a material's node graph, for each stage."""

    vertex: str
    fragment: str

    @property
    def files(self) -> dict[str, str]:
        """The same texts, by the files whose place they take."""
        names = "materials/graph_attributes.glsl", "materials/graph.glsl"
        return dict(zip(names, self, strict=True))


class Shader(NamedTuple):
    """The files `<fragment>.frag.glsl` and `<vertex>.vert.glsl`, and the feature they serve."""

    fragment: str
    feature: Feature
    vertex: str = "device/rectangle"

    def program(self, *defines: str) -> "Program":
        """Compiles this variant on first use."""
        key = self, defines, None
        return _programs.get(key) or _programs.setdefault(key, Program(self, defines))

    def use(self, *defines: str, **uniforms: Uniform) -> "Program":
        """Binds a variant, and sets some of its uniforms."""
        return self.program(*defines).use().set(uniforms)


class CompileBudget:
    """How many programs with node graphs may still be compiled, as in one redraw."""

    def __init__(self) -> None:
        self._left = inf
        # Whether any had to wait.
        self.is_exceeded = False

    def renew(self, count: float = inf) -> None:
        self._left = count
        self.is_exceeded = False

    def program(
        self, shader: Shader, defines: tuple[str, ...], graph: GraphSource
    ) -> "Program | None":
        """None while it has to wait, and for good if the driver refuses it."""
        key = shader, defines, graph
        if key not in _programs and key not in _refused:
            if self._left < 1:
                self.is_exceeded = True
                return None
            self._left -= 1
            try:
                _programs[key] = Program(shader, defines, graph)
            except ShaderError:
                _refused.add(key)  # Other variants, with fewer samplers, may still compile.
                refused_graphs.add(graph)
        return _programs.get(key)


class ShaderError(CubemapError):
    def __init__(self, shader: Shader) -> None:
        super().__init__(f"The graphics driver refused the shader {shader.fragment}.frag.glsl")
        self.feature = shader.feature


class Program:
    """One compiled variant of a shader. Python names the uniform `u_name` just `name`."""

    def __init__(
        self, shader: Shader, defines: tuple[str, ...], graph: GraphSource | None = None
    ) -> None:
        parse = partial(source.parse, defines=defines, generated=graph.files if graph else None)
        vertex_text, vertex_names = parse(f"{shader.vertex}.vert.glsl")
        fragment_text, fragment_names = parse(f"{shader.fragment}.frag.glsl")
        uniforms = {d.name: d.type for d in vertex_names + fragment_names if d.storage == "uniform"}
        info = GPUShaderCreateInfo()
        for name in defines:
            info.define(name, "1")
        info.typedef_source(source.typedefs())
        _declare_uniforms(info, uniforms)
        _declare_stages(info, vertex_names, fragment_names)
        info.vertex_source(vertex_text)
        info.fragment_source(fragment_text)
        try:
            self.shader = gpu.shader.create_from_info(info)
        except Exception as error:  # Blender raises the base class.
            raise ShaderError(shader) from error
        setters = ((name, self._setter(name, kind)) for name, kind in uniforms.items())
        self._setters = {name[2:]: partial(setter, name) for name, setter in setters if setter}
        self._never_set = {name[2:] for name in uniforms}

    def use(self, **uniforms: Uniform) -> "Program":
        self.shader.bind()
        return self.set(uniforms)

    def set(self, uniforms: Mapping[str, Uniform]) -> "Program":
        """Sets uniforms of the bound program. Passes share theirs, so unknown ones are skipped."""
        if self._never_set:
            self._never_set -= uniforms.keys()
        setters = self._setters
        for name in uniforms.keys() & setters.keys():
            setters[name](uniforms[name])
        return self

    def draw(self, batch: GPUBatch, instances: int = 1) -> None:
        # OpenGL would forgive a resource that is declared and not bound. Vulkan crashes.
        assert not self._never_set, self._never_set
        batch.draw_instanced(self.shader, instance_count=instances)

    def _setter(self, name: str, kind: str) -> Callable[..., object] | None:
        """None for a uniform that the compiler found unused, which must not be set."""
        if kind in _SAMPLERS:
            return self.shader.uniform_sampler
        try:
            if kind not in _FLOATS + _INTEGERS:
                self.shader.uniform_block_from_name(name)
                return self.shader.uniform_block
            self.shader.uniform_from_name(name)
        except ValueError:
            return None
        return self.shader.uniform_float if kind in _FLOATS else self.shader.uniform_int


def sampler_slots(count: int) -> list[int]:
    """Returns a slot for each sampler. On Metal, Blender 5.1 refuses a shader whose last is 16."""
    return [*range(16), 17] if count == 17 else list(range(count))


# `info` is untyped below, as the stubs take only literal names of types.
def _declare_uniforms(info: Any, uniforms: dict[str, str]) -> None:
    slots = iter(sampler_slots(sum(kind in _SAMPLERS for kind in uniforms.values())))
    blocks = 0
    for name, kind in uniforms.items():
        if kind in _SAMPLERS:
            info.sampler(next(slots), _SAMPLERS[kind], name)
        elif kind in _FLOATS + _INTEGERS:
            info.push_constant(kind.upper(), name)
        else:
            info.uniform_buf(blocks, kind, name)
            blocks += 1


def _declare_stages(
    info: Any, vertex: list[source.Declaration], fragment: list[source.Declaration]
) -> None:
    for slot, attribute in enumerate(d for d in vertex if d.storage == "in"):
        info.vertex_in(slot, attribute.type.upper(), attribute.name)
    if varyings := [d for d in vertex if d.storage.endswith("out")]:
        interface: Any = gpu.types.GPUStageInterfaceInfo("Varyings")  # type: ignore[call-arg]
        for varying in varyings:
            declare = interface.flat if varying.storage == "flat out" else interface.smooth
            declare(varying.type.upper(), varying.name)
        info.vertex_out(interface)
    for slot, output in enumerate(d for d in fragment if d.storage == "out"):
        info.fragment_out(slot, output.type.upper(), output.name)


# Programs must outlive their last use: Blender can mistake a new one for a freed one still bound.
_Key = tuple[Shader, tuple[str, ...], GraphSource | None]
_programs: dict[_Key, Program] = {}
_refused: set[_Key] = set()
refused_graphs: set[GraphSource] = set()


def release_programs() -> None:
    if _programs:
        gpu.shader.unbind()
    _programs.clear()
    _refused.clear()
    refused_graphs.clear()
    source.read.cache_clear()


def evict_programs(in_use: Container[GraphSource]) -> None:
    """Frees the programs of node graphs that are not in use, but for the newest, for an undo."""
    unused = [key for key in _programs if key[2] is not None and key[2] not in in_use]
    if len(unused) > SPARE_PROGRAMS:
        gpu.shader.unbind()
        for key in unused[:-SPARE_PROGRAMS]:
            del _programs[key]
