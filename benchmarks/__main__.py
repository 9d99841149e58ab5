"""Runs the benchmarks that are named, or all: tools/run benchmarks [NAME …]"""

import sys
from pathlib import Path

sys.path.append(str(Path(__file__).parent.parent / "tests"))

import blocks
import edits
import exporting
import orbit
import passes
import pictures
import scenes_at_scale

import cubemap_studio

cubemap_studio.register()
for benchmark in (
    *pictures.BENCHMARKS,
    *blocks.BENCHMARKS,
    *edits.BENCHMARKS,
    *scenes_at_scale.BENCHMARKS,
    *exporting.BENCHMARKS,
    *passes.BENCHMARKS,
    *orbit.BENCHMARKS,
):
    if benchmark.__name__ in sys.argv[1:] or len(sys.argv) == 1:
        benchmark()
