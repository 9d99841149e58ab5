"""The sun of a sky that is built here, so that its figures are known."""

import numpy as np
import pytest

from cubemap_studio.cubemap import Cubemap
from cubemap_studio.cubemap.layouts import equirect
from cubemap_studio.cubemap.sun import find_sun, is_clipped
from support import cube_vectors, direction_panorama, solid_angles, unit

SIZE = 128
IRRADIANCE = np.array([5.0, 4.0, 3.0])


def sky_with(*directions, radius=1.0):
    rays = unit(cube_vectors(SIZE))
    faces = 0.5 + 0.3 * rays
    for direction in directions:
        angles = np.degrees(np.arccos((rays @ unit(np.array(direction, float))).clip(-1, 1)))
        disc = np.exp(-((angles / radius) ** 2))
        faces = faces + (disc / (disc * solid_angles(SIZE)).sum())[..., None] * IRRADIANCE
    return Cubemap(faces.astype(np.float32))


@pytest.mark.parametrize("direction", [(0, 1, 0), (0, -1, 0), (1, 0, 1), (1, 1, 1), (-3, 1, 2)])
def test_a_sun_is_found_at_poles_seams_and_corners(direction):
    sky = sky_with(direction)
    sun = find_sun(sky)
    assert sun.direction @ unit(np.array(direction, float)) > np.cos(np.radians(0.1))
    assert sun.irradiance == pytest.approx(IRRADIANCE, rel=0.01)
    assert abs(sun.taken_from(sky).faces - sky_with().faces).max() < 0.04


def test_a_sky_without_one_small_light_has_no_sun():
    assert find_sun(sky_with()) is None
    assert find_sun(sky_with((0, 1, 0), radius=15)) is None
    assert find_sun(sky_with((0, 1, 1), (1, 1, -1))) is None


def test_a_glint_below_the_horizon_does_not_hide_the_sun():
    glint = sky_with((1, -1, 0), radius=3).faces - sky_with().faces
    sun = find_sun(Cubemap(sky_with((1, 1, 0)).faces + 0.4 * glint))
    assert sun.irradiance == pytest.approx(IRRADIANCE, rel=0.01)


@pytest.mark.parametrize("height", [10, 45, 60, 80, 85, 89, 90])
@pytest.mark.parametrize("size", [64, 128, 256])
def test_a_sun_of_a_few_pixels_keeps_its_light_at_any_height(height, size):
    rays = 2 * direction_panorama(256).astype(float) - 1
    areas = np.hypot(rays[..., 0], rays[..., 1]) * (np.pi / 256) ** 2
    across, up = np.cos(np.radians(height)), np.sin(np.radians(height))
    cosines = rays @ (0.8 * across, 0.6 * across, up)
    disc = cosines >= min(np.cos(np.radians(0.3)), cosines.max())
    panorama = 0.5 + (disc / (disc * areas).sum())[..., None] * IRRADIANCE
    sun = find_sun(equirect.to_cubemap(panorama.astype(np.float32), size))
    assert sun.irradiance == pytest.approx(IRRADIANCE, rel=0.02)


def test_a_clipped_sun_has_no_known_strength():
    clipped = Cubemap(np.minimum(sky_with((1, 2, 3)).faces, 4))
    assert is_clipped(clipped)
    assert find_sun(clipped) is None
