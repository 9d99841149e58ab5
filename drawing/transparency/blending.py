"""Blending a draw list of transparent surfaces and glass over the picture so far."""

from itertools import groupby

from .. import device
from ..frame import Frame
from ..materials.material import Blend, Material, Needs
from ..programs import Feature, Uniforms
from ..scene.draw_list import DrawCall, DrawList, MeshPass
from .glass import Glass
from .peeling import DepthSlice

# Glass looks into a copy of the picture. Only so many of the nearest get a fresh one each.
_MOST_COPIES = 12

_SHADE = MeshPass("passes/opaque/shade", Feature.MATERIALS, Needs.EVERYTHING, is_lit=True)
_TINT = MeshPass("passes/transparent/tint", Feature.MATERIALS, Needs.EVERYTHING, blend="MULTIPLY")


def blend(frame: Frame, draw_list: DrawList, depth_slice: DepthSlice, glass: Glass | None) -> None:
    """Blends what the list has within the slice. Slices must come from far to near."""
    calls, materials = draw_list.calls, frame.visible.snapshot.materials
    glass_calls = [call.first for call in calls if materials[call.material].is_glass]
    fresh = {*glass_calls[:1], *(() if depth_slice.is_flat else glass_calls[-_MOST_COPIES:])}

    def state(call: DrawCall) -> tuple[object, ...]:
        """Neighbours for which this is equal are drawn together."""
        material = materials[call.material]
        if material.is_glass:
            is_alone = not depth_slice.is_flat and call.first in fresh
            shared = materials.page_of(call.material), frame.reflections[call.reflection]
            return *shared, _blending(material), call.first if is_alone else None
        return call.mesh is None, _blending(material), call.first if material.has_tint else None

    for _, grouped in groupby(calls, state):
        first, *_ = alike = list(grouped)
        material = materials[first.material]
        if glass and material.is_glass:
            if first.first in fresh:
                glass.renew_backdrop()
            glass.draw(draw_list, alike, depth_slice, _blending(material))
        else:
            _blend_surfaces(frame, draw_list, alike, depth_slice.uniforms)


def _blend_surfaces(
    frame: Frame, draw_list: DrawList, calls: list[DrawCall], uniforms: Uniforms
) -> None:
    material, vertex = draw_list.material_of(calls[0]), _SHADE.vertex
    if calls[0].mesh is None:
        vertex = "scene/sorted_triangles"
        uniforms = uniforms | {"triangles": frame.transparent.triangle_pool}
    with device.drawing_into(*frame.targets.color):
        if material.has_tint:
            frame.draw(draw_list, _TINT._replace(vertex=vertex), uniforms, calls)
        shade = _SHADE._replace(blend=_blending(material), vertex=vertex)
        frame.draw(draw_list, shade, uniforms, calls)


def _blending(material: Material) -> device.Blending:
    return "MULTIPLY" if material.blend == Blend.MULTIPLY else "ALPHA_PREMULT"
