"""Each kit, loaded by the very code that it ships. `-s` prints the figures of docs/engines.md."""

import numpy as np
import pytest
from PIL import Image

from engines import runners
from support import encoded

# In 8-bit steps, for the mirror and the matte ball. Rough metal each engine shades in its own way.
FROM_CYCLES = 15
# So the balls of roughness 1/4 to 1 are held within a quarter of the figures in docs/engines.md.
ROUGH_FROM_CYCLES = {
    "threejs": (9, 11, 7, 9),
    "babylon": (22, 16, 8, 11),
    "godot": (12, 13, 9, 8),
    "bevy": (28, 14, 8, 9),
    "filament": (5, 10, 12, 9),
    "playcanvas": (5, 11, 23, 36),
}


def judge(balls, pictures, kit, own=None):
    views = pictures[kit["name"]]
    sheet = np.vstack([np.hstack(each) for each in (balls.expected, *pictures.values())])
    Image.fromarray(sheet.astype(np.uint8)).save(balls.folder / f"sheet-{kit['name']}.png")
    sky, from_cycles = balls.on_sky(views), balls.on_balls(views, balls.expected)
    from_own = balls.on_balls(views, pictures[own["name"]]) if own else None
    print(f"\n{kit['name']}: sky {sky:.1f}, from Cycles {from_cycles}, from its own {from_own}")
    assert sky < 3
    assert from_cycles[[0, 5]].max() < FROM_CYCLES
    assert (from_cycles[1:5] <= 1.25 * np.array(ROUGH_FROM_CYCLES[kit["name"].split("-")[0]])).all()
    assert own is None or from_own.max() <= 3


@pytest.mark.parametrize("target", ["threejs", "babylon", "playcanvas", "filament"])
def test_in_chromium(balls, node_modules, target):
    cases = [balls.kit(target)]
    if target != "filament":  # Its web build has no filter.
        cases.append(
            balls.baked(target, {"kind": "own", "way": "hdr"}, format="HDR", file_layout="EQUIRECT")
        )
    pictures = runners.in_chromium(balls.folder, node_modules, target, cases)
    if target == "babylon":  # Its screen has a plain power curve.
        pictures = {
            name: encoded((np.array(views) / 255) ** 2.2) for name, views in pictures.items()
        }
    judge(balls, pictures, *cases)


def test_threejs_finds_each_roughness_at_our_level(balls, node_modules):
    chain = balls.baked("threejs", {"kind": "chain", "way": "hdr"}, format="HDR", prefilter=True)
    own = balls.kit("threejs")
    judge(
        balls, runners.in_chromium(balls.folder, node_modules, "threejs", [chain, own]), chain, own
    )


def test_in_godot(balls, tmp_path):
    kit = balls.kit("godot")
    judge(balls, runners.in_godot(balls.folder, tmp_path, [kit]), kit)


def test_in_bevy(balls, tmp_path):
    """Judged against Cycles. Bevy's own filter leaves blotches, and is farther from Cycles."""
    kit, own = balls.kit("bevy"), {"name": "bevy-own-own", "kind": "own", "frames": 24}
    pictures = runners.in_bevy(balls.folder, tmp_path, [kit, own])
    judge(balls, pictures, kit)
    ours, its_own = pictures.values()
    from_own = balls.on_balls(ours, its_own)
    ours_off, own_off = (balls.on_balls(each, balls.expected) for each in (ours, its_own))
    print("from its own", from_own, "which is from Cycles", own_off)
    assert (ours_off < own_off + 3).all()
