"""The passes of one frame, in order. Viewports, probes, Preview bakes and pictures use it."""

from .passes import inspection, opaque, outlines, sky, transparent
from .state.frame_context import FrameContext


def draw_frame(
    frame: FrameContext, with_surfaces: bool = True, with_outlines: bool = False
) -> None:
    """Draws surfaces into `frame.targets.color`, and outlines into `frame.targets.outlines`."""
    if not with_surfaces:
        opaque.draw_depth_only(frame)
    elif frame.settings.inspection:
        inspection.draw(frame, frame.settings.inspection)
    else:
        opaque.draw(frame)
        sky.draw(frame)
        transparent.draw(frame)
    if with_outlines:
        outlines.draw(frame)
