"""Taking objects out of a scene's copy without touching the collections that it shares."""

from collections.abc import Iterator, Set

import bpy
from bpy.types import ID, Collection, LayerCollection, Object, Scene

_LAYER_FLAGS = ("exclude", "holdout", "indirect_only")


def leave_out(copy: Scene, objects: Set[Object], created: list[ID]) -> None:
    """Swaps each collection that holds one of `objects` for one without, which `created` gains."""
    root = copy.view_layers[0].layer_collection
    flags = {path: [getattr(layer, flag) for flag in _LAYER_FLAGS] for path, layer in _walk(root)}
    originals: dict[ID, ID] = {}
    try:
        _prune(copy.collection, objects, originals)
    finally:
        created += originals
    copy.view_layers[0].update()
    for path, layer in _walk(copy.view_layers[0].layer_collection):
        former_path = tuple(originals.get(collection, collection) for collection in path)
        for flag, value in zip(_LAYER_FLAGS, flags[former_path], strict=True):
            if getattr(layer, flag) != value:
                setattr(layer, flag, value)


def _walk(
    parent: LayerCollection, path: tuple[ID, ...] = ()
) -> Iterator[tuple[tuple[ID, ...], LayerCollection]]:
    for layer in parent.children:
        yield (*path, layer.collection), layer
        yield from _walk(layer, (*path, layer.collection))


def _prune(collection: Collection, objects: Set[Object], originals: dict[ID, ID]) -> None:
    for unwanted in objects & set(collection.objects):
        collection.objects.unlink(unwanted)
    for child in list(collection.children):
        if not objects.isdisjoint(child.all_objects):
            collection.children.unlink(child)
            if set(child.all_objects) <= objects:
                continue
            # A copy of a library override would be one too, and could not be edited.
            originals[pruned := bpy.data.collections.new(child.name)] = child
            pruned.hide_render, pruned.hide_viewport = child.hide_render, child.hide_viewport
            for obj in child.objects:
                pruned.objects.link(obj)
            for inner in child.children:
                pruned.children.link(inner)
            _prune(pruned, objects, originals)
            collection.children.link(pruned)
