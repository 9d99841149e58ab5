"""Blurring a sky as a rough mirror does: the plan that the GPU follows, and numpy's reference.

The lobe is that of Karis 2013, "Real Shading in Unreal Engine 4": GGX with the view along the
normal, weighted by NoL. At roughness 1 it is the cosine, so that level is the diffuse irradiance.

Sampling alone turns a sun into fireflies or blotches. So the brightest texels are lifted out and
summed exactly, and the tame remainder is sampled from a mip chain (Krivanek and Colbert 2008,
"Real-time Shading with Filtered Importance Sampling").
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arrays import Floats, bands, unit
from ..cube import Cubemap
from ..faces import FACE_AXES, solid_angles, texel_centres, with_borders
from . import resample

SUNS = 192
# Below this the lobe is narrower than any texel, and its formula divides by almost nothing.
LEAST_ROUGHNESS = 0.03
# Multiplies the samples. Files get this; a viewport gets 1, and errors of 3% instead of 1%.
FULL_EFFORT = 3
# Six such faces lie side by side in one texture, and many drivers end at 16384.
LARGEST_FACE = 2048

# Bilinear look-ups blur more than a sample's own patch is wide. Measured against brute force.
_MIP_BIAS = -0.6
_GOLDEN_ANGLE = np.pi * (3 - np.sqrt(5))


@dataclass(frozen=True, eq=False)
class FilterSource:
    """A sky split for filtering into a mip chain and its brightest texels, in cube space."""

    # Of the sky without its suns: faces of halving size, down to one texel.
    pyramid: list[Floats]
    sun_directions: Floats
    # Radiance times solid angle.
    sun_powers: Floats

    @property
    def size(self) -> int:
        return self.pyramid[0].shape[1]

    @cached_property
    def bordered(self) -> list[Floats]:
        return [with_borders(faces) for faces in self.pyramid]

    @classmethod
    def of(cls, cubemap: Cubemap) -> "FilterSource":
        size = min(1 << (cubemap.size - 1).bit_length(), LARGEST_FACE)
        texels = cubemap.resized(size).faces.reshape(-1, 3).clip(0)
        brightness = texels.sum(axis=1)
        count = min(SUNS, len(texels) // 4)
        order = np.argpartition(brightness, -count - 1)
        threshold, suns = order[-count - 1], order[-count:]
        kept = brightness[threshold] / np.maximum(brightness[suns], 1e-30)
        excess = texels[suns] * (1 - kept)[:, None]
        texels[suns] -= excess

        face, row, column = np.unravel_index(suns, (6, size, size))
        forward, right, down = FACE_AXES[face].swapaxes(0, 1)
        centres = texel_centres(size)[:, None]
        pyramid: list[Floats] = [texels.reshape(6, size, size, 3)]
        while pyramid[-1].shape[1] > 1:
            pyramid.append(resample.halved(pyramid[-1]))
        directions = unit(forward + centres[column] * right + centres[row] * down)
        return cls(pyramid, directions, excess * solid_angles(size)[row, column, None])


@dataclass(frozen=True, eq=False)
class Lobe:
    """The samples that blur a sky to one roughness."""

    alpha_squared: float
    # One row a sample: its direction about +Z, whose z is also its weight, and its mip level.
    taps: Floats
    # What the lobe's shape integrates to over the sphere.
    integral: float

    @classmethod
    def of(cls, roughness: float, size: int, effort: int = FULL_EFFORT) -> "Lobe":
        """The lobe for a mip chain whose largest faces have this `size`."""
        roughness = max(roughness, LEAST_ROUGHNESS)
        a2 = roughness**4
        # Wide lobes go with small faces, which can afford more samples.
        count = effort * int(np.clip(32 * 2 ** (roughness * 8), 48, 384))
        above_horizon = 1 / (1 + a2)
        share = (np.arange(count) + 0.5) / count * above_horizon
        sin2_half = a2 * share / (1 + (a2 - 1) * share)
        cosine = 1 - 2 * sin2_half
        sine, turn = np.sqrt(1 - cosine**2), np.arange(count) * _GOLDEN_ANGLE
        density = a2 / (4 * np.pi * (a2 + (1 - a2) * sin2_half) ** 2) / above_horizon
        texel_area = 4 * np.pi / (6 * size**2)
        exact_mip = 0.5 * np.log2(1 / (count * density * texel_area)) + _MIP_BIAS
        mip = np.rint(exact_mip).clip(0, size.bit_length() - 1)
        taps = np.stack([sine * np.cos(turn), sine * np.sin(turn), cosine, mip], axis=1)
        integral = 4 * np.pi / a2 * above_horizon * cosine.mean()
        return cls(a2, taps.astype(np.float32), float(integral))


def filtered(source: FilterSource, roughness: float, size: int) -> Cubemap:
    """The sky blurred to a roughness. environment/prefilter.frag.glsl does the same."""
    lobe = Lobe.of(roughness, source.size)
    a2, mips = lobe.alpha_squared, lobe.taps[:, 3]

    def blurred(grid: Floats) -> Floats:
        vectors = grid.reshape(-1, 3)
        normals = unit(vectors)
        # A tangent frame that is continuous but for the poles, which no even face looks at.
        x, y, z = normals.T
        tangents = unit(np.stack([z + 1e-9 * y, np.zeros_like(y), -x], axis=-1))
        frames = np.stack([tangents, np.cross(normals, tangents), normals]).reshape(3, -1)
        total = np.zeros(normals.size, np.float32)
        for mip in np.unique(mips).astype(int):
            taps = lobe.taps[mips == mip, :3]
            for some in (taps[rows] for rows in bands(len(taps), len(normals))):
                along = (some @ frames).reshape(len(some), -1, 3)
                seen = resample.sample_bordered(source.bordered[mip], along)
                total += some[:, 2] @ seen.reshape(len(some), -1)
        # In double precision, since a narrow lobe lies within the last digits of the cosine.
        cosines = unit(vectors.astype(float)) @ unit(source.sun_directions.astype(float)).T
        shape = cosines.clip(0) / (a2 + (1 - a2) * (0.5 - 0.5 * cosines)) ** 2
        suns = shape @ source.sun_powers / lobe.integral
        return total.reshape(grid.shape) / lobe.taps[:, 2].sum() + suns.reshape(grid.shape)

    return Cubemap(resample.gather(blurred, size))
