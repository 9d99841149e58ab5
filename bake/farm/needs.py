"""What of the open file a farm needs for a job. The rest is the user's own business."""

import re
from collections.abc import Iterable, Iterator, Sequence

import bpy
from bpy.types import ID, Driver, Scene, Text

from ...scene.dependencies import Dependencies, nodes_in, used_by_nodes
from ...scene.rendered import disabled_in_renders
from ..survey import Survey

# These act on a render without being seen in it.
_UNSEEN = ("LIGHT_PROBE", "META")


def needed_blocks(job: Scene, copies: Sequence[Scene], surveys: Sequence[Survey]) -> set[ID]:
    """Returns what the renders show, all that this depends on, and the collections that hold it."""
    scenes = {job, *copies}
    roots = set[ID]().union(*(survey.sources for survey in surveys))
    for scene in (job, *copies):
        roots.update(filter(None, _own_needs(scene)))
        while (behind := scene.background_set) and behind not in scenes:
            scenes.add(scene := behind)
    dependencies = Dependencies()
    needed = dependencies.of(*roots, without=set(bpy.data.scenes))
    # A driver may read a scene, and then needs none of its objects.
    read = (own for block in needed for own in dependencies.uses[block])
    scenes.update(own for own in read if isinstance(own, Scene))
    holders = (own for scene in scenes for own in scene.collection.children_recursive)
    needed |= {own for own in holders if not needed.isdisjoint(own.all_objects)}
    needed = {block for block in needed if not isinstance(block, Text)}
    libraries = {block.library for block in needed if block.library}
    return needed | scenes | _texts_for(needed) | libraries


def names_that_are_read(blocks: Iterable[ID]) -> set[str]:
    """Returns the names of the custom properties that drivers and Attribute nodes may read."""
    blocks, paths = list(blocks), []
    for driver in drivers_of(blocks):
        paths.append(driver.expression)
        paths += [target.data_path for variable in driver.variables for target in variable.targets]
    for block in blocks:
        nodes = nodes_in(getattr(block, "node_tree", None))
        paths += [getattr(node, "attribute_name", "") for node in nodes]
    quoted = (name for path in paths for name in re.findall(r"""["'](.*?)["']""", path))
    return {*paths, *quoted, *(word for path in paths for word in re.findall(r"\w+", path))}


def _own_needs(scene: Scene) -> Iterator[ID | None]:
    layer, bodies = scene.view_layers[0], scene.rigidbody_world
    yield from (scene.world, scene.camera, layer.material_override, layer.world_override)
    yield from (bodies.collection, bodies.constraints) if bodies else ()
    disabled = disabled_in_renders(scene)
    for obj in scene.objects:
        has_force = obj.field and obj.field.type != "NONE"
        acts_unseen = obj.type in _UNSEEN or has_force or (obj.collision and obj.collision.use)
        is_ours = obj.name in scene.render.views
        if is_ours or (acts_unseen and obj.session_uid not in disabled):
            yield obj


def _texts_for(blocks: set[ID]) -> set[ID]:
    """Returns IES profiles and shader scripts, and any modules if a driver needs Python."""
    used = (own for block in blocks for own in used_by_nodes(getattr(block, "node_tree", None)))
    texts: set[ID] = {own for own in used if isinstance(own, Text)}
    scripted = (driver for driver in drivers_of(blocks) if driver.type == "SCRIPTED")
    if not all(driver.is_simple_expression for driver in scripted):
        texts |= {text for text in bpy.data.texts if text.use_module}
    return texts


def drivers_of(blocks: Iterable[ID]) -> Iterator[Driver]:
    for block in blocks:
        for owner in (block, getattr(block, "node_tree", None)):
            curves = getattr(getattr(owner, "animation_data", None), "drivers", ())
            yield from (curve.driver for curve in curves)
