"""Glass, in two steps: write the nearest surface to a G-buffer, then trace each pixel once.

Tracing while the mesh is drawn would repeat the work for every triangle that touches a pixel.
"""

from collections.abc import Sequence

from ...shaders import Feature, Shader, Uniforms
from .. import device
from ..materials.material import Needs
from ..scene.draw_list import MESH_VERTEX, DrawCall, DrawList, MeshPass
from ..state.frame_context import FrameContext

_GBUFFER = Shader("passes/glass/gbuffer", Feature.MATERIALS, MESH_VERTEX)
_TRACE = Shader("passes/glass/trace", Feature.MATERIALS)


def clear_depth(frame: FrameContext) -> None:
    with device.drawing_into(frame.targets.color, depth=frame.targets.depth_buffer):
        device.bound().clear(depth=1.0)


def renew_backdrop(frame: FrameContext) -> None:
    device.copy(frame.targets.color, frame.targets.backdrop, rect=frame.transparent_rect)


def draw(
    frame: FrameContext,
    draw_list: DrawList,
    calls: Sequence[DrawCall],
    uniforms: Uniforms,
    blend: device.Blending,
) -> None:
    """Blends glass over the picture. The `calls` share their page and their probe."""
    targets, buffer = frame.targets, frame.targets.depth_buffer
    # In the order of the G-buffer shader's outputs.
    front = {"front_position": targets.glass_position, "front_normal": targets.glass_normal}
    # Glass that is the same all over needs no more, as its material's constants say the rest.
    defines = ("VARIED",) if calls[0].material.graph else ()
    if defines:
        front["front_base"], front["front_emission"] = targets.glass_base, targets.glass_emission
        front["front_factors"], front["front_glass"] = targets.glass_factors, targets.glass_color
    with device.drawing_into(*front.values(), depth=buffer):
        device.set_state(depth_test="LESS_EQUAL", depth_write=True)
        frame.draw(draw_list, MeshPass(_GBUFFER, Needs.EVERYTHING, defines), uniforms, calls)
    with device.drawing_into(targets.color, depth=buffer):
        glass = _TRACE.program(*defines, *frame.lamp_defines, *calls[0].probe_defines).use(
            **uniforms,
            **front,
            **frame.probes_or_sky[calls[0].probe],
            page=calls[0].page,
            draw_list=draw_list.entries,
            instances=frame.visible.snapshot.instances.texture,
            triangles=frame.visible.bvh_table[0],
            backdrop=targets.backdrop,
            opaque_depth=targets.opaque_depth,
        )
        # At the far plane, this passes only where glass was written, and wipes its depth again.
        device.fill(
            glass,
            blend,
            "GREATER",
            depth_write=True,
            rect=frame.transparent_rect,
            fetches=_fetches(frame),
        )


def _fetches(frame: FrameContext) -> int:
    """Twice what a pixel of an intricate mesh takes, or less where all the BVHs are small."""
    table = frame.visible.bvh_table[0]
    return min(256 + table.width * table.height, 8192)
