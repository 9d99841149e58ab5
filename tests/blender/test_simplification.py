"""The coarser meshes that shadow maps of the sky and bounced light are drawn with."""

import levels
import numpy as np

import scenes
from cubemap_studio.drawing import device
from cubemap_studio.drawing.state.view import View


def triangles_drawn(pixels):
    """In a map of 4 m and 32 texels, from above."""
    casters = scenes.viewport_frame(is_prepared=False).visible.shadow_casters.draw_list
    view = View(np.eye(4), np.diag([0.5, 0.5, -0.1, 1]), (32, 32))
    view = view.coarse(pixels) if pixels else view
    device.finish(casters.simplify([view]))
    return sum(call.triangles for call in casters.calls_in(view))


def test_a_dense_mesh_loses_what_a_texel_cannot_show(settings):
    settings.enabled = True
    scenes.camera((0, -5, 0))
    ball = scenes.add("uv_sphere", levels.matte(0.5), segments=256, ring_count=128)
    assert triangles_drawn(0) > 65_000
    # Its area is 800 cells, and a slanted surface passes through half as many again.
    assert 1600 < triangles_drawn(1) < 3200
    ball.scale = 0.5, 0.5, 0.5
    assert 400 < triangles_drawn(1) < 800


def test_leaves_that_are_smaller_than_a_texel_are_kept():
    scenes.camera((0, -5, 0))
    leaves = scenes.add("plane", levels.matte(0.5), size=0.001, location=(-1, -1, 0))
    for offset in ((0.0503, 0, 0), (0, 0.0503, 0)):
        array = leaves.modifiers.new("", "ARRAY")
        array.count, array.use_relative_offset, array.use_constant_offset = 40, False, True
        array.constant_offset_displace = offset
    assert triangles_drawn(1) == 2 * 40 * 40
