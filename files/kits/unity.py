"""Unity's assets: a strip that imports as a cube, a skybox material, and a prefab."""

import re
from collections.abc import Iterable, Sequence
from math import pi
from pathlib import Path
from string import Template
from uuid import NAMESPACE_URL, uuid5

import numpy as np

from ...cubemap.color import linear_to_srgb
from ...cubemap.frames import NATIVE
from ..exporting.options import ProbePlacement
from .kit import Kept, KitFiles, existing_text
from .probes import in_axes
from .source import code, literal
from .sun import EngineSun, sun_of

_HEADER = "%YAML 1.1\n%TAG !u! tag:unity3d.com,2011:\n"
_CUBE_SHAPE = "textureShape: 2"


def assets(files: KitFiles) -> dict[str, str]:
    """Returns the textures' `.meta` files, a prefab, and for a sky its material."""
    folder, stem, sky = files.folder, files.stem, files.folder / files.sky[0]
    texts = {f"{name}.meta": _texture_meta(files, name) for name in (*files.sky, *files.light)}
    if files.probe:
        return texts | prefab(folder, stem, None, [(files.probe, sky)])
    material = _HEADER + _filled("skybox.yaml", name=literal(stem), guid=_guid_of(sky))
    texts |= _with_meta(folder / f"{stem}.mat", material)
    return texts | (prefab(folder, stem, sun_of(files), []) if files.wants_sun else {})


def prefab(
    folder: Path, stem: str, sun: EngineSun | None, probes: Sequence[tuple[ProbePlacement, Path]]
) -> dict[str, str]:
    """Returns a prefab with the sun, and a ReflectionProbe for each place and its texture."""
    children = [_light(sun)] if sun else []
    children += [_probe(in_axes(place, NATIVE), texture) for place, texture in probes]
    # Scenes refer to the parts of a prefab by number, so each part's follows from its name.
    numbers = [10 * (uuid5(NAMESPACE_URL, str(own)).int % 10**15 + 1) for own, _ in children]
    text = _HEADER + _object(1, {"name": literal(stem)}, [number + 1 for number in numbers])
    for number, (name, fields) in zip(numbers, children, strict=True):
        text += _object(number, fields | {"name": literal(name[1])}, [])
        text += _filled(f"{name[0]}.yaml", **fields, object=number, component=number + 2)
    return _with_meta(folder / f"{stem}.prefab", text)


_Child = tuple[tuple[str, str], dict[str, object]]


def _light(sun: EngineSun) -> _Child:
    x, y, z = np.negative(sun.direction)
    # The shortest turn from +Z, along which a light shines.
    turn = np.array([-y, x, 0, 1 + z] if z > -0.999999 else [0, 1, 0, 0])
    color = _vector([*linear_to_srgb(np.array(sun.color)), 1], "rgba")
    fields: dict[str, object] = {"color": color, "intensity": round(sun.strength / pi, 5)}
    return ("light", "Sun"), fields | {"rotation": _vector(turn / np.linalg.norm(turn))}


def _probe(place: ProbePlacement, texture: Path) -> _Child:
    """Unity's boxes lie along the world's axes, so a turned one gets the box round it."""
    return ("probe", place.name), {
        "position": _vector(place.position),
        "size": _vector(place.size @ abs(np.array(place.axes))),
        "blend_distance": round(place.blend_distance, 6),
        "is_projected": int(place.is_box and place.projection_size is not None),
        "guid": _guid_of(texture),
    }


def _object(number: int, fields: dict[str, object], children: list[int]) -> str:
    """Returns a GameObject and its Transform. The root has the number 1, and no other component."""
    parts = [number + 1] if number == 1 else [number + 1, number + 2]
    return _filled(
        "object.yaml",
        **{"rotation": _vector([0, 0, 0, 1]), "position": _vector([0, 0, 0])} | fields,
        object=number,
        transform=number + 1,
        parent=0 if number == 1 else 2,
        components="".join(f"\n  - component: {{fileID: {part}}}" for part in parts),
        children="".join(f"\n  - {{fileID: {child}}}" for child in children) or "[]",
    )


def _filled(template: str, **fields: object) -> str:
    return Template(code(f"unity/{template}")).substitute(fields).replace(": \n", ":\n")


def _vector(values: Iterable[float], names: str = "xyzw") -> str:
    pairs = (f"{name}: {value + 0.0:.6f}" for name, value in zip(names, values, strict=False))
    return f"{{{', '.join(pairs)}}}"


def _guid_of(asset: Path) -> str:
    """Scenes refer to an asset by its GUID, so one that it has been given stays."""
    meta = asset.with_name(f"{asset.name}.meta")
    found = re.search(r"(?m)^guid: *([0-9a-fA-F]{32})", existing_text(meta))
    return found[1] if found else uuid5(NAMESPACE_URL, meta.absolute().as_uri()).hex


def _with_meta(asset: Path, text: str) -> dict[str, str]:
    name = f"{asset.name}.meta"
    meta = Kept(existing_text(asset.with_name(name)))
    new = f"fileFormatVersion: 2\nguid: {_guid_of(asset)}\n"
    return {asset.name: text, name: meta if _guid_of(asset) in meta else new}


def _texture_meta(files: KitFiles, name: str) -> str:
    """Returns a new `.meta`, or the one that is there with the user's settings, as a cube."""
    existing = existing_text(files.folder / f"{name}.meta")
    if importer := re.search(r"(?m)^TextureImporter:[ \t]*(\r?\n)", existing):
        kept, count = re.subn(r"(?m)^(  )textureShape: *\d+", rf"\1{_CUBE_SHAPE}", existing)
        added = f"{importer[0]}  {_CUBE_SHAPE}{importer[1]}"
        return Kept(kept if count else existing.replace(importer[0], added, 1))
    # Only a probe is convolved: Unity filters a skybox's reflections by itself.
    is_convolved = int(files.probe is not None)
    return _filled("texture.meta", guid=_guid_of(files.folder / name), is_convolved=is_convolved)
