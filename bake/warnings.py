"""What makes a bake succeed and yet not show what the viewport led the user to expect."""

from collections.abc import Iterator

import bpy
import numpy as np

from ..cubemap.frames import NATIVE
from ..files.choices import no_effect
from ..files.paths import real_path
from ..scene.dependencies import used_by_nodes
from ..scene.materials.surface import follows_view, reads_view
from ..scene.materials.surface_nodes import has_own_surface
from ..scene.rays import cast_rays
from ..scene.rendered import RenderedScene
from ..scene.sky.choice import sky_of_bakes
from ..scene.sky.world import has_own_sky, light_of
from ..settings import settings_of
from .options import BakeOptions
from .renderers.setup import EEVEE, PREVIEW, WORKBENCH, engine_of, may_have_seams, renders_materials
from .survey import Survey
from .tasks import BakeTask

# Straight up, and four ways at 30 degrees above the horizon.
_UPWARD = np.array([(0, 0, 1), (0.87, 0, 0.5), (-0.87, 0, 0.5), (0, 0.87, 0.5), (0, -0.87, 0.5)])


def idle_choices(task: BakeTask) -> list[str]:
    """Returns a warning for each choice of the bake's own that cannot change its maps."""
    options, idle = task.options, task.output.idle_choices()
    if options.engine != PREVIEW:
        idle["lighting"] = "it is for the Preview renderer"
    if not may_have_seams(options):
        idle["overlap"] = "it is for EEVEE and for Cycles' denoiser, and these faces join exactly"
    return [no_effect(flag, idle[flag]) for flag in options.chosen if flag in idle]


def scene_warnings(options: BakeOptions, rendered: RenderedScene, survey: Survey) -> Iterator[str]:
    """Yields the warnings for options that the survey has fitted."""
    if options.scene.render.film_transparent and not (options.transparent or options.is_mirror):
        yield "Film is Transparent, but the sky was kept; Transparent (--transparent) omits it"
    if missing := _missing_images(options, survey):
        more = f", and {len(missing) - 1} more" if missing[1:] else ""
        yield f"An image is missing, and shows as pink{more}: {missing[0]}"
    if lacking := left_out_of_render(options):
        yield f"The bake lacks the viewport's {lacking}: tick As in Viewport (--as-shown)"
    if options.engine != PREVIEW and not rendered.is_exact:
        yield "Rigid bodies stand where they start: bake their cache first"
    if options.as_shown and engine_of(options) == WORKBENCH:
        yield "Workbench shows neither the viewport's sky nor its surfaces"
    if options.as_shown and renders_materials(options):
        linked = (own for own in survey.materials if own.library and _lacks_surface(own))
        if name := min((material.name for material in linked), default=None):
            yield f'Linked objects show "{name}" as its nodes do; Write to Nodes there'
    if options.frames is None:
        yield from _bad_place(options, rendered)


def cause_of_seams(options: BakeOptions, survey: Survey) -> str:
    """Names the materials and the World that look different from face to face, if any do."""
    engine = "EEVEE" if engine_of(options) == EEVEE else "CYCLES"
    names = sorted(f'"{own.name}"' for own in survey.materials if follows_view(own, engine))
    if (world := options.world()) and (light := light_of(world, "CAMERA")) and reads_view(light):
        names.insert(0, f'the World "{world.name}"')
    cause = "Window or camera coordinates turn with each face, and they are used by "
    return cause + ", ".join(names[:3]) if names else ""


def differs_from_viewport(options: BakeOptions) -> bool:
    """Whether As in Viewport would change the bake."""
    if not (settings_of(options.scene).enabled and renders_materials(options)):
        return False
    return _has_own_sky(options) or any(map(has_own_surface, _used_materials()))


def left_out_of_render(options: BakeOptions) -> str:
    """Returns in words what of the viewport's look the bake will surely lack."""
    if options.as_shown or not differs_from_viewport(options):
        return ""
    parts = ["sky"] if _has_own_sky(options) and not has_own_sky(options.scene.world) else []
    if any(map(_lacks_surface, _used_materials())):
        parts.append("surfaces")
    return " and ".join(parts)


def _has_own_sky(options: BakeOptions) -> bool:
    """Whether the viewport's sky is something else than the World as it is."""
    sky, settings = sky_of_bakes(options.scene, options.view_layer), settings_of(options.scene)
    is_changed = sky and (settings.shining_sun_lamp or not sky.is_just_the_world)
    return bool(settings.show_sky and is_changed)


def _used_materials() -> Iterator[bpy.types.Material]:
    """A panel asks for these while it is drawn, when it cannot have a render evaluated."""
    return (material for material in bpy.data.materials if material.users)


def _lacks_surface(material: bpy.types.Material) -> bool:
    settings = settings_of(material)
    return has_own_surface(material) and settings.written_surface != settings.surface


def _missing_images(options: BakeOptions, survey: Survey) -> list[str]:
    """Returns the files that the bake's World or materials name, and that are not there."""
    trees = (owner.node_tree for owner in (options.world(), *survey.materials) if owner)
    used = {block for tree in trees for block in used_by_nodes(tree)}
    images = (block for block in used if isinstance(block, bpy.types.Image))
    on_disk = (image for image in images if image.source == "FILE" and not image.packed_file)
    paths = (real_path(image.filepath, image.library) for image in on_disk)
    return sorted(str(path) for path in paths if not path.is_file())


def _bad_place(options: BakeOptions, rendered: RenderedScene) -> Iterator[str]:
    """Yields a warning for a bake from underground, or from inside a new file's cube or such."""
    position, ahead = np.array(options.position()), NATIVE.face_axes[:, 0].astype(float)
    just_below = np.tile(position - (0, 0, 1e-3), (10, 1))
    origins = np.vstack([position + options.clip_start * ahead, just_below])
    hits = cast_rays(rendered, origins, np.vstack([ahead, _UPWARD, -_UPWARD]), options.excluded)
    around, above, below = np.split(hits.owners, (6, 11))
    sees_backs = ((hits.normals[:6] * ahead).sum(axis=1) > 0).all()
    if sees_backs and len(set(around)) == 1:
        yield f'The bake was made from inside "{around[0].name}"'
    elif above[0] and len(set(above)) == 1 and not any(below):
        yield f'The bake was made from under or within the floor "{above[0].name}"'
