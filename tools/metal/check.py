"""Type-checks every shader variant as Metal sees it: tools/run metal [WHEEL ...]

For Metal, Blender wraps a shader's GLSL in a C++ class and compiles it after a prelude of macros
and templates. Its macOS wheels hold that prelude as text. This cuts it out, puts declarations of
Metal's standard library before it, and has clang check each stage. It runs no shader.
"""

import os
import re
import subprocess
import sys
import tempfile
import zipfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from variants import Stage, all_stages, stage_with

from cubemap_studio.shaders import source

CLANG = [
    os.environ.get("CLANG", "clang++"),
    *(
        "--target=arm64-apple-macos11",
        "-std=c++17",
        "-nostdinc",
        "-w",
        "-flax-vector-conversions=none",
        "-fno-caret-diagnostics",
    ),
    *("-Xclang", "-cl-single-precision-constant"),  # In Metal 1.0 is a float.
]
# From 5.0 on the prelude is these files. Before, it is the one text that holds the key.
PRELUDE_FILES = (
    "msl_types_legacy msl_matrix msl_matrix_legacy msl_atomic msl_sampler msl_image msl_builtin "
    "compat_msl"
)
PRELUDE_KEY = b"#define inversesqrt rsqrt"
# Clang's vectors have no constructors, so these calls go to a function with Metal's rules.
VECTOR_CONSTRUCTOR = re.compile(
    r"(?<![\w.])(?<!::)((?:[iub]?vec|float|u?int|bool|ushort)[234]|vec<\w+, \w+>"
    r"|(?:Flt|Int|Uint)(?:Coord|Deriv)|SizeVec|DataVec)\((?!&)"
)
# Each is sound GLSL, and must be refused.
PLANTED_FAULTS = {
    "a name that is a Metal keyword": "float fragment = 1.0;",
    "a name that is a Metal macro": "float HALF_MAX = 1.0;",
    "a struct constructor": "Planted made = Planted(1.0, 2.0);",
    "a vector that is cut short": "vec2 cut = vec2(vec3(1.0));",
    "an integer vector for a float one": "vec2 whole = ivec2(1);",
    "a name that is not declared": "float value = nowhere;",
}


def prelude_of(wheel: Path, version: tuple[int, ...]) -> str:
    with zipfile.ZipFile(wheel) as archive:
        binary = archive.read("bpy/__init__.so")

    def text_with(key: bytes) -> str:
        place = binary.index(key)
        return binary[binary.rfind(b"\0", 0, place) + 1 : binary.index(b"\0", place)].decode()

    keys = [f'1 "gpu_shader_{name}.msl"'.encode() for name in PRELUDE_FILES.split()]
    text = "\n".join(map(text_with, keys if version >= (5, 0) else [PRELUDE_KEY]))
    text = re.sub(r"(?m)^\s*#\s*(line|include|pragma once).*", "", text)
    library = Path(__file__).with_name("standard_library.hh").read_text()
    switches = "#define MTL_SUPPORTS_TEXTURE_ATOMICS 1\n#define GPU_FRAGMENT_SHADER\n"
    return library + switches + with_constructors(text)


def with_constructors(text: str) -> str:
    return VECTOR_CONSTRUCTOR.sub(r"construct_vector<\1 >(", text)


def as_class(stage: Stage, version: tuple[int, ...]) -> str:
    """Returns a stage as Blender hands it to Metal: its resources and functions as members."""
    matrix = r"MAT\1(" if version < (4, 4) else r"__mat\1x\1("
    members = ["const float4 gl_FragCoord; const bool gl_FrontFacing;"]
    members += ["float4 gl_Position; const int gl_InstanceID;"]
    for each in stage.declarations:
        if each.storage == "uniform" and not each.type.startswith("sampler"):
            members.append(f"constant {each.type} &{each.name};")
        else:
            members.append(f"{'const ' * each.storage.endswith('in')}{each.type} {each.name};")
    body = with_constructors(re.sub(r"\bmat([234])\(", matrix, stage.text))
    defines = "".join(f"#define {name} 1\n" for name in stage.defines)
    return "\n".join([defines, "struct Stage { Stage();", source.typedefs(), *members, body, "};"])


class Checker:
    def __init__(self, wheel: Path, scratch: Path) -> None:
        self.version = tuple(map(int, wheel.name.split("-")[1].split(".")[:2]))
        self._header = scratch / f"{wheel.stem}.pch"
        (text := scratch / f"{wheel.stem}.hh").write_text(prelude_of(wheel, self.version))
        subprocess.run([*CLANG, "-x", "c++-header", text, "-o", self._header], check=True)

    def first_error(self, stage: Stage) -> str | None:
        text = as_class(stage, self.version)
        command = [*CLANG, "-fsyntax-only", "-include-pch", self._header, "-x", "c++", "-"]
        result = subprocess.run(command, input=text, capture_output=True, text=True)
        if result.returncode == 0:
            return None
        found = re.search(r"<stdin>:(\d+):\d+: error: (.*)", result.stderr)
        return (
            f"{found[2]} in: {text.splitlines()[int(found[1]) - 1].strip()}"
            if found
            else result.stderr
        )


def faults_of(checker: Checker, stages: list[Stage]) -> list[str]:
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        errors = list(pool.map(checker.first_error, stages))
    faults = {error: stage.label for stage, error in zip(stages, errors, strict=True) if error}
    lines = [f"{label}: {error}" for error, label in faults.items()]
    lines += filter(None, [checker.first_error(stage_with("float sound = 1.0;"))])
    for name, statement in PLANTED_FAULTS.items():
        if not checker.first_error(stage_with(statement)):
            lines.append(f"The check has let a planted fault through: {name}")
    return lines


def main(wheels: list[Path]) -> int:
    stages, failed = all_stages(), 0
    with tempfile.TemporaryDirectory() as scratch:
        for wheel in wheels:
            faults = faults_of(Checker(wheel, Path(scratch)), stages)
            failed += bool(faults)
            outcome = f"{len(stages)} stages pass, and {len(PLANTED_FAULTS)} planted faults do not"
            print(wheel.name, *(faults or [outcome]), sep="\n  ", flush=True)
    print(f"{len(wheels) - failed} passed, {failed} failed", flush=True)
    return int(bool(failed))


if __name__ == "__main__":
    os._exit(main([Path(each) for each in sys.argv[1:]]))  # The bpy wheel can hang on exit.
