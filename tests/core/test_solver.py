import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from cubemap_studio.cubemap.mending.solver import AS_GIVEN, Placement, solve
from cubemap_studio.cubemap.orientation_sky import orientation_sky
from support import landscape, threejs_directions

seeds = st.integers(0, 10**6)
turns = st.integers(0, 3)


def mended(pictures):
    return np.array(
        [placed.applied(pictures[placed.picture]) for placed in solve(pictures).placements]
    )


def largest_step(faces):
    """Between neighbours across edges, for faces that hold one label for each texel's place."""
    size = faces.shape[1]
    places = threejs_directions(size).reshape(-1, 3)
    original = places[faces[..., 0].astype(int).ravel()]
    return abs(original @ original.T - places @ places.T).max()


@given(seeds, st.permutations(range(6)), st.lists(turns, min_size=6, max_size=6))
def test_any_shuffle_comes_back_as_the_same_cube(seed, order, quarter_turns):
    def shuffled(faces):
        return [np.rot90(faces[face], k) for face, k in zip(order, quarter_turns, strict=True)]

    labels = shuffled(np.arange(6 * 4).reshape(6, 2, 2, 1))
    placements = solve(shuffled(landscape(128, seed))).placements
    assert (
        largest_step(np.array([each.applied(labels[each.picture]) for each in placements])) < 1e-6
    )


@given(seeds, turns, turns, st.booleans())
def test_the_usual_slips_are_mended_without_changing_the_heading(seed, top, bottom, swapped):
    faces = landscape(128, seed)
    pictures = [*faces[[1, 0] if swapped else [0, 1]], np.rot90(faces[2], top)]
    pictures += [np.rot90(faces[3], bottom), *faces[4:]]
    result = mended(pictures)
    # Left for right with both caps half turned is just as well front for back.
    assert np.array_equal(result, faces) or (swapped and 2 in (top, bottom))


@pytest.mark.parametrize("is_swapped", [True, False])
@pytest.mark.parametrize("seed", range(3))
def test_a_sun_and_a_blue_sky_stay_above_a_brighter_ground(seed, is_swapped):
    rays = threejs_directions(96)
    tints = np.where(rays[..., 2:] > 0.1, (0.06, 0.08, 0.12), (0.7, 0.65, 0.6))
    faces = (landscape(96, seed).mean(axis=-1, keepdims=True) * tints).astype(np.float32)
    faces[rays @ (0.6, 0.48, 0.64) > 0.995] = 1
    assert np.array_equal(
        mended(list(faces[[0, 1, 3, 2, 4, 5]] if is_swapped else faces[:, ::-1])), faces
    )


def test_a_mirrored_face_is_flipped_back():
    faces = landscape(128)
    assert np.array_equal(mended([*faces[:2], faces[2, ::-1], *faces[3:]]), faces)


def test_a_missing_bottom_stays_the_bottom():
    faces = landscape(128)
    placements = solve([*faces[:2], np.rot90(faces[2]), None, *faces[4:]]).placements
    assert placements == (*AS_GIVEN[:2], Placement(2, 3), *AS_GIVEN[3:])


@given(seeds)
def test_where_edges_tell_nothing_the_convention_stays(seed):
    random = np.random.default_rng(seed)
    height = np.repeat(0.5 + 0.4 * threejs_directions(32)[..., 2:], 3, axis=-1)
    noise = random.normal(0, 0.002, height.shape)
    plain_colours = np.broadcast_to(random.choice([0.1, 0.9], (6, 1, 1, 3)), height.shape)
    unrelated = [landscape(32, seed + face)[face] for face in range(6)]
    for faces in (height + noise, 0.5 + noise, plain_colours, unrelated, orientation_sky(32).faces):
        assert solve(list(faces)).placements == AS_GIVEN
