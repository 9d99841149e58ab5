"""Taking objects out of a scene's copy without touching the collections that it shares."""

from collections.abc import Iterator, Set

import bpy

_LAYER_FLAGS = ("exclude", "holdout", "indirect_only")


def leave_out(
    copy: bpy.types.Scene, objects: Set[bpy.types.Object], created: list[bpy.types.ID]
) -> None:
    """Swaps each collection that holds one of `objects` for one without, which `created` gains."""
    root = copy.view_layers[0].layer_collection
    flags = {path: [getattr(layer, flag) for flag in _LAYER_FLAGS] for path, layer in _walk(root)}
    originals: dict[bpy.types.ID, bpy.types.ID] = {}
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
    parent: bpy.types.LayerCollection, path: tuple[bpy.types.ID, ...] = ()
) -> Iterator[tuple[tuple[bpy.types.ID, ...], bpy.types.LayerCollection]]:
    for layer in parent.children:
        yield (*path, layer.collection), layer
        yield from _walk(layer, (*path, layer.collection))


def _prune(
    collection: bpy.types.Collection,
    objects: Set[bpy.types.Object],
    originals: dict[bpy.types.ID, bpy.types.ID],
) -> None:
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
