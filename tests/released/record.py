"""Records what a release promises: tools/run python tests/released/record.py VERSION, with BPY=4.2.

It writes VERSION.json, with the public names and a changed value for each setting, and
VERSION.blend, which holds those values. Later releases must keep both working.
"""

import json
import sys
from argparse import _SubParsersAction
from pathlib import Path

import bpy

import cubemap_studio
from cubemap_studio.cli.arguments import parser_for

OWNERS = ("scenes", "objects", "collections", "materials")


def settings_in(group, path):
    for each in (each for each in group.bl_rna.properties if each.is_runtime):
        value = getattr(group, each.identifier)
        if isinstance(value, bpy.types.PropertyGroup):
            yield from settings_in(value, f"{path}.{each.identifier}")
        else:
            yield f"{path}.{each.identifier}", group, each


def all_settings():
    for owner in OWNERS:
        yield from settings_in(getattr(bpy.data, owner)[0].cubemap_studio, owner)


def described(name, each):
    yield f"{name}: {each.type}[{getattr(each, 'array_length', 0)}]"
    if each.type == "ENUM":
        yield from (f"{name}: {item.identifier} = {item.value}" for item in each.enum_items)


def public_names():
    for name, _, each in all_settings():
        yield from described(name, each)
    for name in dir(bpy.ops.cubemap_studio):
        for each in getattr(bpy.ops.cubemap_studio, name).get_rna_type().properties:
            yield from described(f"ops.{name}.{each.identifier}", each)
    (commands,) = (a for a in parser_for("")._actions if isinstance(a, _SubParsersAction))
    for name, command in commands.choices.items():
        for action in command._actions:
            for flag in action.option_strings:
                yield " ".join((name, flag))
                yield from (f"{name} {flag} {choice}" for choice in action.choices or ())


def values():
    def plain(value):
        value = getattr(value, "name", value) if isinstance(value, bpy.types.ID) else value
        return value if value is None or isinstance(value, str | int | float) else list(value)

    return {name: plain(getattr(group, each.identifier)) for name, group, each in all_settings()}


def another_value(each):
    if each.type == "ENUM":
        return [item.identifier for item in each.enum_items if item.identifier != each.default][-1]
    if each.type == "POINTER":
        blocks = {"Image": bpy.data.images, "Object": bpy.data.objects}
        return blocks.get(each.fixed_type.identifier, bpy.data.collections)[0]
    if getattr(each, "array_length", 0):
        return [0.25] * each.array_length
    others = {"BOOLEAN": not each.default, "STRING": f"//é {each.identifier}", "INT": 7}
    return others.get(each.type, max(getattr(each, "hard_min", 0) * 2, 0.375))


if __name__ == "__main__":
    cubemap_studio.register()
    bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
    bpy.data.images.new("Mask", 1, 1)
    bpy.data.materials.new("Material").use_fake_user = True
    bpy.context.collection.children.link(bpy.data.collections.new("Collection"))
    sun = bpy.data.lights.new("Sun", "SUN")
    bpy.context.collection.objects.link(bpy.data.objects.new("Object", sun))
    for _, group, each in all_settings():
        setattr(group, each.identifier, another_value(each))
    stem = Path(__file__).with_name(sys.argv[1])
    promised = {"names": sorted(set(public_names())), "values": values()}
    Path(f"{stem}.json").write_text(json.dumps(promised, indent=0) + "\n")
    blocks = {getattr(bpy.data, owner)[0] for owner in OWNERS}
    bpy.data.libraries.write(f"{stem}.blend", blocks, fake_user=True, compress=True)
