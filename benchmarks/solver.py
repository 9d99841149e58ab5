"""The solver on shuffled and turned skies: tools/run python benchmarks/solver.py FOLDER"""

import sys
import time
from pathlib import Path

import numpy as np

from cubemap_studio.cubemap.mending.seams import JOINS_BELOW, cube_misfits
from cubemap_studio.cubemap.mending.solver import solve
from cubemap_studio.files.importing.reader import open_sky

TRIALS = 20

random = np.random.default_rng(0)
for folder in sorted(path for path in Path(sys.argv[1]).iterdir() if path.is_dir()):
    faces = open_sky(folder).cubemap.faces
    # The corners of each face, numbered so that three corners that meet have the same number.
    corners = np.array([[[3, 2], [1, 0]], [[6, 7], [4, 5]], [[6, 2], [7, 3]]])
    corners = np.concatenate([corners, [[[5, 1], [4, 0]], [[7, 3], [5, 1]], [[2, 6], [0, 4]]]])
    exact = seamless = 0
    seconds = []
    for _ in range(TRIALS):
        order, turns = random.permutation(6), random.integers(0, 4, 6)
        pictures = [np.rot90(faces[face], k) for face, k in zip(order, turns, strict=True)]
        start = time.perf_counter()
        placements = solve(pictures).placements
        seconds.append(time.perf_counter() - start)
        found = np.array(
            [p.applied(np.rot90(corners[order[p.picture]], turns[p.picture])) for p in placements]
        )
        exact += len(set(zip(found.ravel(), corners.ravel(), strict=True))) == 8
        mended = [each.applied(pictures[each.picture]) for each in placements]
        seamless += (cube_misfits(mended) < JOINS_BELOW).all()
    print(f"{folder.name:20} exact {exact:2} seamless {seamless:2} of {TRIALS}", end="  ")
    print(f"{np.median(seconds):.3f} s at {faces.shape[1]} px")
