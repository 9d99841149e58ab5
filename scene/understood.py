"""Naming what a scene asks for and we do not draw, by the table in settings.toml."""

import tomllib
from collections.abc import Iterable, Iterator
from fnmatch import fnmatchcase
from functools import cache
from pathlib import Path
from typing import NamedTuple, cast

import bpy

from ..blender_types import original_of, required

# What is not shown as it should be, by the material or the object that it is about.
Problems = dict[str, tuple[str, ...]]
_MOST_NAMES = 3


class _Classes(NamedTuple):
    known: list[str]
    named: dict[str, str]
    defaults: dict[str, object]

    def has(self, name: str) -> bool:
        return name in self.named or any(fnmatchcase(name, pattern) for pattern in self.known)


@cache
def table() -> dict[str, _Classes]:
    """Returns the classes of the settings of each of Blender's types, by its name."""
    rows = tomllib.loads(Path(__file__).with_name("settings.toml").read_text(encoding="utf-8"))
    return {
        key: _Classes(row["known"].split(), row.get("named", {}), row.get("defaults", {}))
        for key, row in rows.items()
    }


def own_settings(struct: bpy.types.Struct) -> list[bpy.types.Property]:
    """Returns what can be set on a type, but for add-ons' settings and those of all datablocks."""
    is_native = not struct.identifier.startswith("Cycles")
    common = bpy.types.ID.bl_rna.properties if is_native else ()
    return [
        prop
        for prop in struct.properties
        if not (prop.is_readonly or (is_native and prop.is_runtime) or prop.identifier in common)
    ]


_watched: dict[str, list[tuple[str, object, str]]] = {}


def departures(owner: bpy.types.bpy_struct | None) -> Iterator[str]:
    """Yields a sentence for each setting that is not drawn, and is not at its default."""
    if owner is None:
        return
    struct = cast(bpy.types.Struct, owner.bl_rna)
    if struct.identifier not in _watched:
        _watched[struct.identifier] = list(_to_watch(struct))
    for name, default, sentence in _watched[struct.identifier]:
        if getattr(owner, name) != default:
            yield sentence


def _to_watch(struct: bpy.types.Struct) -> Iterator[tuple[str, object, str]]:
    classes = table().get(struct.identifier) or table()[required(struct.base).identifier]
    for setting in own_settings(struct):
        name = setting.identifier
        if (name in classes.named or not classes.has(name)) and not getattr(setting, "is_array", 0):
            unknown = f'its "{setting.name}" is new to this add-on, and is left out'
            default = classes.defaults.get(name, getattr(setting, "default", None))
            yield name, default, classes.named.get(name, unknown)


def of_object(obj: bpy.types.Object) -> tuple[str, ...]:
    """Returns what is left out of an evaluated object, apart from its materials and its light."""
    kinds = table()["types"]
    found = [*departures(obj), *departures(getattr(obj, "cycles", None))]
    if obj.type not in kinds.known:
        found.append(kinds.named.get(obj.type, "its type is new to this add-on, and is left out"))
    for system in obj.particle_systems:
        settings = required(system.settings)
        if settings.render_type == "PATH" and settings.type == "HAIR":
            found.append("particle hair is left out; convert it to curves to see it")
    for modifier in obj.modifiers:
        domain = getattr(modifier, "domain_settings", None)
        if domain and domain.domain_type == "GAS":
            found.append("its smoke and fire are left out")
    return tuple(dict.fromkeys(found))


def of_scene(scene: bpy.types.Scene, view_layer: bpy.types.ViewLayer) -> Problems:
    """Returns what is left out of any view of a scene."""
    found: dict[str, Iterable[str]] = {"Scene": departures(scene)}
    found[f'View layer "{view_layer.name}"'] = departures(view_layer)
    for layer in _layers(view_layer.layer_collection):
        found[f'Collection "{layer.name}"'] = [*departures(layer), *departures(layer.collection)]
    if world := scene.world:
        found[f'World "{world.name}"'] = _of_world(world)
    return _without_empty(found)


def of_camera(scene: bpy.types.Scene, camera: bpy.types.Object) -> Problems:
    """Returns what a picture through a scene's camera lacks besides."""
    lens = cast(bpy.types.Camera, original_of(camera).data)
    own = [*departures(lens), *departures(lens.dof)]
    if lens.type not in ("PERSP", "ORTHO"):
        own.append("it is panoramic or custom; a perspective stands in")
    settings = departures(scene.render)
    return _without_empty({f'Camera "{camera.name}"': own, "Render settings": settings})


def _of_world(world: bpy.types.World) -> Iterator[str]:
    for owner in (world, getattr(world, "cycles", None), getattr(world, "cycles_visibility", None)):
        yield from departures(owner)
    nodes = world.node_tree.nodes if world.node_tree else ()
    if any(node.type == "OUTPUT_WORLD" and node.inputs["Volume"].is_linked for node in nodes):
        yield "its volume is left out; clear air stands in"


def _layers(parent: bpy.types.LayerCollection) -> Iterator[bpy.types.LayerCollection]:
    for layer in parent.children:
        if not layer.exclude:
            yield layer
            yield from _layers(layer)


def _without_empty(found: dict[str, Iterable[str]]) -> Problems:
    return {subject: own for subject, problems in found.items() if (own := tuple(problems))}


def warnings_of(problems: Problems) -> list[str]:
    """Returns one line for each cause, with the first few things that it is about."""
    subjects: dict[str, list[str]] = {}
    for subject, own in problems.items():
        for problem in own:
            subjects.setdefault(problem, []).append(subject)
    lines = []
    for problem, names in subjects.items():
        more = f" and {len(names) - _MOST_NAMES} more" if len(names) > _MOST_NAMES else ""
        lines.append(f"{', '.join(names[:_MOST_NAMES])}{more}: {problem}")
    return lines
