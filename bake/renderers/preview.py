"""The quick bake: the viewport's own frame function, six times."""

from ...cubemap import Cubemap
from ...drawing.offscreen.render import hidden_from_renders, render_cubemap, warnings_of
from ...drawing.viewport.manager import manager
from ..options import BakeOptions


def preview_faces(options: BakeOptions) -> tuple[Cubemap, list[str]]:
    """Draws what both the viewport and a render show, and returns it with warnings."""
    depsgraph = options.depsgraph()
    cubemap, problems = render_cubemap(
        depsgraph,
        options.position(),
        options.size,
        (options.clip_start, options.clip_end),
        hidden_from_renders(options.scene) | {obj.session_uid for obj in options.left_out},
        options.samples or None,
        manager.renderers.get(depsgraph.as_pointer()),
    )
    return cubemap, warnings_of(problems)
