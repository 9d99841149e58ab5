"""Each kit, loaded by the very code that it ships. `-s` prints the figures of docs/engines.md."""

import numpy as np
import pytest
from PIL import Image

from engines import runners

# In 8-bit steps. Engines shade in their own ways, so this only tells light from the wrong side.
FROM_CYCLES = 20


def judge(balls, pictures, kit, own=None):
    views = pictures[kit["name"]]
    sheet = np.vstack([np.hstack(each) for each in (balls.expected, *pictures.values())])
    Image.fromarray(sheet.astype(np.uint8)).save(balls.folder / f"sheet-{kit['name']}.png")
    sky, from_cycles = balls.on_sky(views), balls.on_balls(views, balls.expected)
    from_own = balls.on_balls(views, pictures[own["name"]]) if own else None
    print(f"\n{kit['name']}: sky {sky:.1f}, from Cycles {from_cycles}, from its own {from_own}")
    assert sky < 3
    assert from_cycles.max() < FROM_CYCLES
    assert own is None or from_own.max() <= 3


@pytest.mark.parametrize("target", ["threejs", "babylon", "playcanvas", "filament"])
def test_in_chromium(balls, node_modules, target):
    cases = [balls.kit(target)]
    if target != "filament":  # Its web build has no filter.
        cases.append(
            balls.baked(target, {"kind": "own", "way": "hdr"}, format="HDR", file_layout="EQUIRECT")
        )
    judge(balls, runners.in_chromium(balls.folder, node_modules, target, cases), *cases)


def test_threejs_finds_each_roughness_at_our_level(balls, node_modules):
    chain = balls.baked("threejs", {"kind": "chain", "way": "hdr"}, format="HDR", prefilter=True)
    own = balls.kit("threejs")
    judge(
        balls, runners.in_chromium(balls.folder, node_modules, "threejs", [chain, own]), chain, own
    )


def test_in_godot(balls, tmp_path):
    kit = balls.kit("godot")
    judge(balls, runners.in_godot(balls.folder, tmp_path, [kit]), kit)
