"""What makes a bake succeed and yet not show what the viewport led the user to expect."""

from pathlib import Path

import bpy
from mathutils import Vector

from ..blender_types import original_of
from ..cubemap.frames import NATIVE
from ..drawing.offscreen.sources import has_unbaked_rigid_bodies
from ..files.choices import no_effect
from ..files.paths import real_path
from ..scene.dependencies import Dependencies
from ..settings import settings_of
from .options import BakeOptions
from .renderers.as_shown import materials_with_own_surface, sky_of
from .renderers.setup import PREVIEW, is_workbench, may_have_seams, renders_materials
from .tasks import BakeTask

_PLAIN_NODES = {"OUTPUT_WORLD", "BACKGROUND", "RGB"}
# Straight up, and four ways at 30 degrees above the horizon.
_UPWARD = [
    Vector(each) for each in ((0, 0, 1), (1.7, 0, 1), (-1.7, 0, 1), (0, 1.7, 1), (0, -1.7, 1))
]


def idle_choices(task: BakeTask) -> list[str]:
    """Returns a warning for each choice of the bake's own that cannot change its maps."""
    options, idle = task.options, task.output.idle_choices()
    if options.engine != PREVIEW:
        idle["lighting"] = "it is for the Preview renderer"
    if not may_have_seams(options):
        idle["overlap"] = "it is for EEVEE and for Cycles' denoiser, and these faces join exactly"
    return [no_effect(flag, idle[flag]) for flag in options.chosen if flag in idle]


def scene_warnings(options: BakeOptions) -> list[str]:
    warnings = []
    if missing := _missing_images(options):
        more = f", and {len(missing) - 1} more" if missing[1:] else ""
        warnings.append(f"An image is missing, and shows as pink{more}: {missing[0]}")
    if lacking := left_out_of_render(options):
        warnings.append(
            f"The bake lacks the viewport's {lacking}: tick As in Viewport (--as-shown)"
        )
    if options.engine != PREVIEW and has_unbaked_rigid_bodies(options.scene):
        warnings.append("Rigid bodies stand where they start: bake their cache first")
    if options.as_shown and is_workbench(options):
        warnings.append("Workbench shows neither the viewport's sky nor its surfaces")
    if options.as_shown and renders_materials(options):
        linked = (each for each in materials_with_own_surface() if each.library)
        if name := next((each.name for each in linked if not settings_of(each).is_in_nodes), None):
            warnings.append(f'Linked objects show "{name}" as its nodes do; Write to Nodes there')
    if options.frames is None and (enclosure := _enclosure(options)):
        warnings.append(f'The bake was made from inside "{enclosure.name}"')
    elif options.frames is None and (floor := _floor_above(options)):
        warnings.append(f'The bake was made from under or within the floor "{floor.name}"')
    return warnings


def differs_from_viewport(options: BakeOptions) -> bool:
    """Whether As in Viewport would change the bake."""
    if not (settings_of(options.scene).enabled and renders_materials(options)):
        return False
    return bool(sky_of(options.scene) or materials_with_own_surface())


def left_out_of_render(options: BakeOptions) -> str:
    """In words, what of the viewport's look the bake will surely lack."""
    if options.as_shown or not differs_from_viewport(options):
        return ""
    tree = options.scene.world and options.scene.world.node_tree
    is_plain = not tree or all(node.type in _PLAIN_NODES for node in tree.nodes)
    parts = ["sky"] if is_plain and sky_of(options.scene) else []
    if any(not settings_of(each).is_in_nodes for each in materials_with_own_surface()):
        parts.append("surfaces")
    return " and ".join(parts)


def _missing_images(options: BakeOptions) -> list[Path]:
    """The files that the scene's World or materials name, and that are not there."""
    on_disk = (each for each in bpy.data.images if each.source == "FILE" and not each.packed_file)
    paths = {image: real_path(image.filepath, image.library) for image in on_disk if image.users}
    missing = [image for image, path in paths.items() if not path.is_file()]
    if not missing:
        return []
    used = Dependencies().of(
        options.scene,
        without=options.scene.world if options.as_shown and sky_of(options.scene) else None,
    )
    return [paths[image] for image in missing if image in used]


def _floor_above(options: BakeOptions) -> bpy.types.Object | None:
    """The object that covers the sky, where nothing at all lies below."""
    depsgraph = options.depsgraph()
    start = Vector(options.position()) - Vector((0, 0, 1e-3))

    def met(direction: Vector) -> bpy.types.Object | None:
        is_hit, *_, obj, _ = options.scene.ray_cast(depsgraph, start, direction)
        return original_of(obj) if is_hit else None

    floor, *others = map(met, _UPWARD)
    if not floor or floor.hide_render or floor in options.left_out:
        return None
    is_covered = all(each == floor for each in others)
    return floor if is_covered and not any(met(-each) for each in _UPWARD) else None


def _enclosure(options: BakeOptions) -> bpy.types.Object | None:
    """The object whose back the middle of every face shows, such as a new file's cube."""
    depsgraph, origin, seen = options.depsgraph(), Vector(options.position()), set()
    for ahead in map(Vector, NATIVE.face_axes[:, 0]):
        start = origin + options.clip[0] * ahead
        is_hit, _, normal, _, obj, _ = options.scene.ray_cast(depsgraph, start, ahead)
        if not is_hit or normal.dot(ahead) <= 0:
            return None
        seen.add(original_of(obj))
    shown = [each for each in seen - options.left_out if not each.hide_render]
    return shown[0] if len(seen) == len(shown) == 1 else None
