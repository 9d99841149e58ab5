"""Views of what will go wrong in an engine. Each takes the place of the whole frame."""

from .. import device
from ..frame import Frame, Pass
from ..materials.material import Needs
from ..programs import Feature, Shader, Uniforms
from ..scene.draw_list import MeshPass
from ..transparency.peeling import count_overdraw

_SURFACES = MeshPass("passes/inspection/surfaces", Feature.EFFECTS, Needs.ALPHA)
_Z_FIGHTING = _SURFACES._replace(fragment="passes/inspection/z_fighting", blend="ADDITIVE_PREMULT")
_HEAT_MAP = Shader("passes/inspection/heat_map", Feature.EFFECTS)


class Inspection(Pass):
    def draw(self, frame: Frame) -> device.Steps:
        inspection, targets = frame.settings.inspection, frame.targets
        if inspection is None or not frame.has_surfaces:
            return
        kind = inspection.kind
        uniforms: Uniforms = {"range": inspection.range, "cull": inspection.cull}
        needs = {"MIP_LEVEL": Needs.MIP_LEVEL, "NORMAL": Needs.EVERYTHING}.get(kind, Needs.ALPHA)
        surfaces = _SURFACES._replace(needs=needs, defines=(kind,))
        background = 1.0 if kind in ("DEPTH", "DEPTH_BUFFER") else 0.0
        device.clear(targets.radiance, (background, background, background, 0))
        device.clear(targets.unmapped)
        layers = targets.radiance, targets.opaque_depth
        with device.drawing_into(*layers, depth=targets.depth_buffer):
            for items in [frame.opaque] if kind == "OVERDRAW" else frame.visible.seen:
                frame.draw(items.draw_list, surfaces, uniforms)
        if kind in ("OVERDRAW", "Z_FIGHTING"):
            with targets.borrowed("R16F") as (counts,):
                if kind == "OVERDRAW":
                    count_overdraw(frame, counts)
                else:
                    device.clear(counts)
                    uniforms["nearest"] = targets.opaque_depth
                    with device.drawing_into(counts):
                        for items in frame.visible.seen:
                            frame.draw(items.draw_list, _Z_FIGHTING, uniforms)
                heat_map = _HEAT_MAP.use(kind, counts=counts)
                device.fill(heat_map, "ALPHA_PREMULT", into=targets.radiance)
        yield
