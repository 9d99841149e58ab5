import numpy as np
import pytest

from cubemap_studio.cubemap import Cubemap
from cubemap_studio.cubemap.filtering import ggx
from support import cube_vectors, ggx_by_brute_force, landscape


@pytest.mark.parametrize("roughness", [0.1, 0.5, 1])
def test_a_constant_sky_stays_constant(roughness):
    source = ggx.FilterSource.of(Cubemap(np.full((6, 32, 32, 3), 0.7, np.float32)))
    assert ggx.filtered(source, roughness, 8).faces == pytest.approx(0.7, rel=1e-4)


@pytest.mark.parametrize("roughness", [0.25, 0.5, 1])
def test_one_hot_texel_gives_the_true_lobe(roughness):
    faces = landscape(64)
    faces[2, 5, 60] = 1e5
    result = ggx.filtered(ggx.FilterSource.of(Cubemap(faces)), roughness, 8).faces
    assert result == pytest.approx(ggx_by_brute_force(faces, roughness, cube_vectors(8)), rel=0.03)
