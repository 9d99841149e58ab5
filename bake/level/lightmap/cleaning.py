"""From Cycles' noisy texels to a lightmap without noise, leaks, gaps or seams."""

from collections.abc import Sequence

import numpy as np

from ....cubemap.arrays import Floats, Indices
from ..charts import neighbours, padded
from ..shapes import sums
from .atlas import Atlas, chart_shares

# A texel is buried if it sees nothing but back faces, or some from very near.
_ALL_BACK, _NEAR_BACK = 0.95, 0.1
# How many standard deviations of the noise two texels may differ by, and still be averaged.
_TOLERANCE = 3.0
_MOST_SEAM_SAMPLES = 512
# A radius in texels. A tighter bevel looks like a crease, and evening it out would smear it.
_LEAST_BEND = 1.2


def cleaned(halves: Sequence[Floats], back_faces: Floats, atlas: Atlas) -> Floats:
    """`halves` are two bakes with half the samples each, whose alpha marks what was covered."""
    labels, is_covered = atlas.labels(), halves[0][..., 3] > 0.5
    first, second = (np.nan_to_num(half[..., :3], posinf=0).clip(0) for half in halves)
    is_buried = (back_faces[..., 0] > _ALL_BACK) | (back_faces[..., 1] > _NEAR_BACK)
    # The texels beside those are partly buried, which so few samples may have missed.
    around = zip(neighbours(is_buried), neighbours(labels), strict=True)
    is_buried = is_buried | np.any([other & (label == labels) for other, label in around], axis=0)
    is_open = is_covered & ~is_buried
    noise = np.square(_tone(first) - _tone(second)) / 4
    light = _denoised((first + second) / 2, noise, np.where(is_open, labels, -1))
    # The mean of its neighbours would let daylight in under a thin wall.
    light, is_known = padded(light, is_open, np.where(is_covered, labels, -1), 6, darkest=True)
    light[is_covered & ~is_known] = ((first + second) / 2)[is_covered & ~is_known]
    light, is_known = padded(light, is_covered, labels, 10)
    _fill_from_blocks(light, is_known, is_open, atlas)
    _stitch(light, atlas)
    light = np.where(is_covered[..., None], light, padded(light, is_covered, labels, 1)[0])
    _let_through(light, labels, atlas)
    return light.astype(np.float32)


def _tone(light: Floats) -> Floats:
    """Returns a brightness in which noise is about as strong in the dark as in the light."""
    return np.sqrt(light.mean(axis=2))


def _denoised(light: Floats, variance: Floats, labels: Indices) -> Floats:
    """Blurs within charts, over all steps that the noise explains (Schied et al. 2017, SVGF)."""
    for step in (1, 2, 4, 8, 1):
        alike = [other == labels for other in neighbours(labels, step)]
        near = zip(alike, neighbours(variance, step), strict=True)
        usual = (variance + sum(same * other for same, other in near)) / (1 + sum(alike))
        tone, limit = _tone(light), 2 * _TOLERANCE**2 * usual + 1e-12
        total, weights, variances = light.copy(), np.ones_like(tone), usual.copy()
        around = (neighbours(picture, step) for picture in (light, tone, usual))
        for same, other, its_tone, its_variance in zip(alike, *around, strict=True):
            difference = np.square(tone - its_tone) / (limit + _TOLERANCE**2 * its_variance)
            weight = 0.6 * same * np.exp(-difference)
            total += weight[..., None] * other
            weights, variances = weights + weight, variances + weight**2 * its_variance
        # Neighbours have been averaged with each other, so the noise falls less than that says.
        light, variance = total / weights[..., None], 2 * variances / weights**2
    return light


def _fill_from_blocks(
    light: Floats, is_known: np.ndarray, is_open: np.ndarray, atlas: Atlas
) -> None:
    """Gives the charts that no texel has met the mean light of their piece."""
    usual = np.median(light[is_open], axis=0) if is_open.any() else np.zeros(3)
    for block in atlas.blocks:
        area = block.area
        own = light[area][is_open[area]]
        light[area][~is_known[area]] = own.mean(axis=0) if len(own) else usual


def _stitch(light: Floats, atlas: Atlas) -> None:
    """Evens out the texels on both sides of each seam in a smooth surface."""
    ends = np.concatenate([block.texels[block.charts.seams] for block in atlas.blocks])
    counts = np.linalg.norm(ends[:, :, 1] - ends[:, :, 0], axis=2).max(axis=1, initial=0)
    is_round = np.concatenate([block.charts.bends for block in atlas.blocks]) * counts > _LEAST_BEND
    counts = np.ceil(2 * counts).clip(1, _MOST_SEAM_SAMPLES).astype(int) * is_round
    firsts = (counts.cumsum() - counts).repeat(counts)
    along = (np.arange(counts.sum()) - firsts + 0.5) / counts.repeat(counts)
    ends = ends.repeat(counts, axis=0)
    places = ends[:, :, 0] + along[:, None, None] * (ends[:, :, 1] - ends[:, :, 0]) - 0.5
    corners = np.floor(places).astype(int)[:, :, None] + [(0, 0), (1, 0), (0, 1), (1, 1)]
    weights = (1 - abs(places[:, :, None] - corners)).prod(axis=3)[..., None]
    texels, flat = corners.clip(0, atlas.size - 1) @ (1, atlas.size), light.reshape(-1, 3)
    shares = np.bincount(texels.ravel(), weights.ravel(), len(flat)).clip(1e-6)
    for _ in range(3):
        seen = (weights * flat[texels]).sum(axis=2, keepdims=True)
        pulls = (weights * (seen.mean(axis=1, keepdims=True) - seen)).reshape(-1, 3)
        flat += sums(pulls, texels.ravel(), len(flat)) / shares[:, None]
    flat.clip(0, out=flat)


def _let_through(light: Floats, labels: Indices, atlas: Atlas) -> None:
    """Gives translucent surfaces their share of the light that falls on their other side."""
    fronts = {block.piece: block for block in atlas.blocks if not block.is_behind}
    for block in (block for block in atlas.blocks if block.is_behind):
        shares = [getattr(own.translucency, "value", 0.5) for own in block.piece.model.materials]
        own = labels[block.area]
        share = chart_shares(block, shares)[(own - own[own >= 0].min()).clip(0), None]
        front = light[fronts[block.piece].area]
        front += share * (light[block.area] - front)
        light[block.area] = 0
