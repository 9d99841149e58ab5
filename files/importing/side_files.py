"""Decoding a picture together with the files beside it that say how it is meant."""

import re
from contextlib import suppress
from dataclasses import replace

from ...cubemap import CubemapError
from ...cubemap.containers import vmt
from ...cubemap.containers.gain_maps import GainCurve
from ...cubemap.errors import about
from ..codecs.decoding import Decoded, decode
from .entries import Entry

# By Godot's "slices/arrangement".
_GODOT_GRIDS = ("vstrip", "2x3", "3x2", "hstrip")
_MOST_SIDE_FILES = 64
_MOST_INCLUDES = 8
_GAIN_SUFFIXES = (".webp", ".jpg", ".jpeg", ".png", ".avif")
_JOINTS = ("-", "_", ".", " ")
# What ends the names of a gain map's three files, after the name that they share.
_BASE_WORDS, _JSON_WORDS = ("", "sdr", "base"), ("", "metadata", "gainmap")
_GAIN_WORDS = ("gainmap", "gain-map", "gain_map", "gain")


def decoded(entry: Entry, one_of: int = 1) -> Decoded:
    """Decodes the picture that `entry` is, or that it points at."""
    if entry.suffix == ".vmt":
        return _of_material(entry, None, one_of)
    if entry.suffix == ".vtf" and (material := entry.folder.find(f"{entry.stem}.vmt")):
        return _of_material(material, entry, one_of)
    entry = base_picture(entry) or entry
    file = _alone(entry, one_of)
    is_plain = entry.suffix in _GAIN_SUFFIXES and not file.metadata.gain_map
    return _with_gain_map(file, entry, one_of) if is_plain else file


def _alone(entry: Entry, one_of: int) -> Decoded:
    with entry.opened() as data:
        return decode(data, None if entry.folder.archive else entry.file, entry.suffix, one_of)


def _of_material(material: Entry, texture: Entry | None, one_of: int) -> Decoded:
    """Decodes `texture`, or else the one that a Source material names, with its transform."""
    values = _parameters(material)
    file = _alone(texture or _texture_named(material, values), one_of)
    with about(material):
        transform = vmt.texture_transform(values.get("$basetexturetransform", ""))
    if not re.fullmatch(r"(\W*(1(\.0*)?|255))*\W*", values.get("$color", "")):
        file.metadata.warnings.append("The $color of its materials was left out")
    return replace(file, uv_transform=transform)


def _parameters(material: Entry) -> dict[str, str]:
    """Returns a material's values, over those of any that it patches."""
    values: dict[str, str] = {}
    current: Entry | None = material
    for _ in range(_MOST_INCLUDES):
        if current is None:
            break
        text = current.text()
        with about(current):
            own = vmt.parameters(text)
        values = own | values
        current = material.folder.find(vmt.file_name(own.get("include", "")))
    return values


def _texture_named(material: Entry, values: dict[str, str]) -> Entry:
    """Returns the VTF file beside a material that this names, and of two the float one."""
    keys = ("$hdrbasetexture", "$basetexture")
    named = (vmt.file_name(values[key]) for key in keys if key in values)
    names = [re.sub(r"(?i)(\.vtf)?$", "", name) for name in named]
    for name in names:
        if found := material.folder.find(f"{name}.vtf"):
            return found
    if names:
        raise CubemapError(f'Its texture "{names[-1]}.vtf" is not beside it: {material}')
    raise CubemapError(f"It names no $basetexture: {material}")


def _shared_name(entry: Entry, words: tuple[str, ...]) -> str | None:
    """Returns a file's stem without the one of `words` that ends it, if one does."""
    ending = rf"(?:(?:^|[-_. ])(?:{'|'.join(filter(None, words))}))"
    found = re.fullmatch(rf"(?i)(.*?){ending}{'?' if '' in words else ''}", entry.stem)
    return found[1] if found else None


def _beside(
    entry: Entry, name: str, words: tuple[str, ...], suffixes: tuple[str, ...]
) -> Entry | None:
    """Returns another file whose name is `name` and one of `words`."""
    joints = _JOINTS if name else [""]
    stems = (name + joint + word for word in words for joint in (joints if word else [""]))
    files = (entry.folder.find(stem + suffix) for stem in stems for suffix in suffixes)
    return next((file for file in files if file and file != entry), None)


def base_picture(entry: Entry) -> Entry | None:
    """Returns the picture that a gain picture or its JSON belongs to."""
    if entry.suffix not in (*_GAIN_SUFFIXES, ".json"):
        return None
    name = _shared_name(entry, _JSON_WORDS if entry.suffix == ".json" else _GAIN_WORDS)
    return None if name is None else _beside(entry, name, _BASE_WORDS, _GAIN_SUFFIXES)


def parts_of(entry: Entry) -> list[Entry]:
    """Returns a file with those beside it that `decoded` would read for it."""
    if entry.suffix == ".vmt":
        with suppress(CubemapError):
            return [entry, _texture_named(entry, _parameters(entry))]
    base = base_picture(entry) or entry
    return [entry, base, *filter(None, _gain_files(base))]


def _gain_files(base: Entry) -> tuple[Entry | None, Entry | None]:
    """Returns the gain picture and the JSON file whose names suit a picture's."""
    name = _shared_name(base, _BASE_WORDS) or ""
    gain = _beside(base, name, _GAIN_WORDS, _GAIN_SUFFIXES)
    return gain, _beside(base, name, _JSON_WORDS, (".json",))


def _with_gain_map(file: Decoded, entry: Entry, one_of: int) -> Decoded:
    """Applies a gain map that is kept in two more files, as gainmap-js writes them."""
    gain, numbers = _gain_files(entry)
    text = numbers.text() if numbers else ""
    has_numbers = "gainmapmax" in text.lower()
    if gain and has_numbers:
        with about(numbers):
            curve = GainCurve.of_json(text)
        pixels = _alone(gain, one_of).first.colours
        return file.with_gain(pixels, curve, f"with the gain map {gain.name}")
    if gain or has_numbers:
        missing = "JSON file" if gain else "gain picture"
        warning = f"The {missing} of its gain map is missing, so nothing is above 1"
        file.metadata.warnings.append(warning)
    return file


def layout_in_side_file(entry: Entry) -> tuple[str, str] | None:
    """Returns the layout that Godot or OptiFine has been told, and which file says so."""
    if settings := entry.folder.find(f"{entry.name}.import"):
        found = re.search(r"(?m)^\s*slices/arrangement\s*=\s*([0-3])\s*$", settings.text())
        return (_GODOT_GRIDS[int(found[1])], settings.name) if found else None
    for name in entry.folder.with_suffixes([".properties"])[:_MOST_SIDE_FILES]:
        source = re.search(r"(?m)^\s*source\s*=(?:.*[/:])?\s*(.*\S)", entry.sibling(name).text())
        if source[1] == entry.name if source else name == f"{entry.stem}.properties":
            return "3x2-optifine", name
    return None
