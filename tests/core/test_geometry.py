import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import support
from cubemap_studio.cubemap import Cubemap, color, frames
from cubemap_studio.cubemap.faces import solid_angles, with_borders
from cubemap_studio.cubemap.filtering import overlap, resample
from cubemap_studio.cubemap.layouts import equirect
from cubemap_studio.cubemap.layouts.grids import GRIDS
from support import (
    cube_vectors,
    direction_faces,
    direction_panorama,
    energy,
    landscape,
    threejs_directions,
    unit,
    worst,
)

# From a cube's vector to Blender's direction, by each engine's own documents.
ENGINES = {
    frames.NATIVE: lambda x, y, z: (-x, -z, y),
    frames.HALF_TURNED: lambda x, y, z: (x, z, y),
    frames.QUAKE: lambda x, y, z: (z, -x, y),
    frames.MIRRORED: lambda x, y, z: (x, -z, y),
    frames.UNREAL: lambda x, y, z: (x, -y, z),
}


@pytest.mark.parametrize("frame", ENGINES)
def test_each_frame_puts_every_texel_where_its_engine_looks(frame):
    directions = np.stack(ENGINES[frame](*np.moveaxis(cube_vectors(5), -1, 0)), axis=-1)
    faces = Cubemap(direction_faces(5)).in_frame(frame)
    assert worst(faces, 0.5 + 0.5 * directions) < 1e-6
    assert np.array_equal(Cubemap.from_frame(faces, frame).faces, direction_faces(5))


@given(st.integers(0, 10**6))
def test_sampling_is_right_in_any_direction_and_across_edges(seed):
    random = np.random.default_rng(seed)
    directions = unit(np.concatenate([random.normal(size=(50, 3)), random.choice([-1, 1], (4, 3))]))
    vectors = (directions @ frames.NATIVE.matrix.T).astype(np.float32)
    colours = resample.sample_bordered(with_borders(direction_faces(64)), vectors)
    assert worst(colours, 0.5 + 0.5 * directions) < 0.004


@pytest.mark.parametrize("size", [11, 16, 32, 50])
def test_a_panorama_is_not_off_by_half_a_texel(size):
    faces = equirect.to_cubemap(direction_panorama(64), size).faces
    # Filtering shortens the vectors, and must not turn them. Half a texel would give 0.34 / size.
    assert abs(unit(2 * faces - 1) - threejs_directions(size)).mean() < 0.06 / size


@given(st.integers(24, 50), st.integers(26, 60), st.floats(-7, 7))
def test_a_panorama_of_any_size_and_heading_looks_the_right_way(height, size, heading):
    def turned(colours, angle):
        cosine, sine = np.cos(angle), np.sin(angle)
        return 0.5 + (colours - 0.5) @ np.array([(cosine, sine, 0), (-sine, cosine, 0), (0, 0, 1)])

    panorama = turned(direction_panorama(height), heading)
    # Round a pole, the first row is all that there is.
    assert worst(equirect.to_cubemap(panorama, size, heading).faces, direction_faces(size)) < 0.04
    back = equirect.from_cubemap(Cubemap(direction_faces(size)), height, heading)
    assert worst(back, turned(direction_panorama(2 * height), heading)) < 0.005


def test_a_cube_unrolls_as_blenders_world_has_it():
    assert (
        worst(equirect.from_cubemap(Cubemap(direction_faces(32)), 32), direction_panorama(64))
        < 4e-3
    )


@given(st.integers(8, 40), st.integers(8, 40))
def test_resizing_keeps_directions(before, after):
    error = Cubemap(direction_faces(before)).resized(after).faces - direction_faces(after)
    assert abs(error).mean() < 0.04 / min(before, after)


@pytest.mark.parametrize(("row", "column"), [(700, 1000), (3, 17), (1024, 512), (622, 1536)])
def test_a_tiny_sun_keeps_its_energy(row, column):
    panorama = np.zeros((2048, 4096, 3), np.float32)
    panorama[row, column] = 1e6
    expected = 1e6 * (np.pi / 2048) ** 2 * np.sin((row + 0.5) / 2048 * np.pi)
    assert energy(equirect.to_cubemap(panorama, 128).faces) == pytest.approx(expected, rel=0.02)


def test_fine_stripes_leave_no_moire():
    panorama = np.zeros((1002, 2004, 3), np.float32)
    panorama[:, ::3] = 3
    horizon = equirect.to_cubemap(panorama, 64).faces[[0, 1, 4, 5]]
    assert horizon.std() < 0.015  # The stripes' own is 1.4.
    assert worst(horizon, 1) < 0.05


@given(st.integers(1, 30), st.integers(1, 30))
def test_stretching_keeps_a_constant_and_shrinking_the_mean(height, width):
    assert worst(resample.stretched(np.ones((9, 12, 3), np.float32), height, width), 1) < 1e-5
    picture = landscape(31)[0]
    assert resample.stretched(picture, height, width).mean() == pytest.approx(picture.mean(), 1e-4)


@pytest.mark.parametrize("key", GRIDS)
def test_in_every_grid_unpacking_undoes_packing(key):
    assert np.array_equal(GRIDS[key].unpack(GRIDS[key].pack(landscape(4))), landscape(4))


@pytest.mark.parametrize("key", ["hcross", "vcross", "htee"])
def test_a_cross_folds_up_without_a_step(key):
    picture = GRIDS[key].pack(direction_faces(32))
    for lines in (picture, picture.swapaxes(0, 1)):
        both_used = lines[1:].any(axis=2) & lines[:-1].any(axis=2)
        assert abs(np.diff(lines, axis=0))[both_used].max() < 0.04


def test_every_byte_survives_linear_light():
    every = np.arange(256, dtype=np.uint8)
    assert np.array_equal(np.rint(255 * color.linear_to_srgb(color.as_linear(every))), every)


@given(size=st.integers(1, 24), wanted=st.integers(1, 30))
def test_a_cube_of_bytes_acts_as_its_floats_do_and_stays_small(size, wanted):
    encoded = np.random.default_rng(size).integers(0, 250, (6, size, size, 3), np.uint8)
    small, large = Cubemap(encoded.copy()), Cubemap(color.srgb_to_linear(encoded / 255))
    resized = small.resized(wanted)
    assert (small.peak, small.pixels.dtype) == (large.faces.max(), np.uint8)
    assert np.allclose(resized.faces, large.resized(wanted).faces, atol=1e-6)
    small.faces[:] *= 2
    assert small.peak == 2 * large.peak


@given(size=st.integers(1, 40))
def test_solid_angles_fill_the_sphere(size):
    areas = solid_angles(size)
    assert 6 * areas.sum() == pytest.approx(4 * np.pi, rel=1e-5)
    assert size < 8 or np.allclose(areas, support.solid_angles(size)[0], rtol=0.02)


def test_overlapping_faces_blend_without_shifting_the_picture():
    size, margin = 32, 5
    a = (np.arange(-margin, size + margin) + 0.5) * 2 / size - 1
    b, a, one = np.broadcast_arrays(a[:, None], a, 1.0)
    table = [(one, -b, -a), (-one, -b, a), (a, one, b), (a, -one, -b), (a, -b, one), (-a, -b, -one)]
    x, y, z = np.moveaxis(table / np.linalg.norm(table, axis=1, keepdims=True), 1, 0)
    wide = (0.5 + 0.5 * np.stack([-x, -z, y], axis=-1)).astype(np.float32)
    assert worst(overlap.blended(wide, margin), direction_faces(size)) < 0.001
