"""A level's scene from start to end: its copy, its materials, its lightmap and its .glb file."""

import shutil
from collections.abc import Generator, Sequence
from dataclasses import dataclass, replace
from functools import cache
from math import atan
from pathlib import Path
from typing import NamedTuple

import bpy
import numpy as np
from mathutils import Matrix

from ...blender_types import required
from ...cubemap.arrays import Floats, Indices
from ...cubemap.color import linear_to_bytes
from ...files.codecs.pictures import picture_bytes, write_picture
from ...files.exporting.options import ProbePlacement
from ...files.kits.levels.level import Camera, Lightmap
from ...files.kits.levels.web import MOST_SHADOWS
from ...scene.fingerprints import digest_of
from ...scene.rendered import UNBAKED_RIGID_BODIES, RenderedScene, rendered_scene
from ...scene.temporary import temporary_blocks
from ...settings import settings_of
from ..options import BakeOptions
from ..probe_states import SceneState
from . import zones
from .lightmap.atlas import Atlas
from .lightmap.baking import baked, samples_of
from .lightmap.receiver import Receiver
from .look import Look
from .model.assembly import ModelFile
from .model.glb import EXTRAS
from .pieces import LevelContents, Model, PlacedLamp

_BEVY_BRIGHTNESS = 1000  # As in bevy_sky.rs.
# In bytes for each texel: a WebP file that is larger without loss is written with some.
_WEB_WEIGHT = 0.45


class SceneChoices(NamedTuple):
    has_lightmap: bool = True
    # At 0 it follows from the scene.
    lightmap_size: int = 0


@dataclass
class SceneExport:
    """Writes the files into `scratch`. Afterwards it has what the kit needs to know."""

    options: BakeOptions
    choices: SceneChoices
    target: str
    probes: Sequence[ProbePlacement]
    ambient: list[float]
    look: Look
    # Where the lightmap is to be written, and the last one with its state.
    lightmap_path: Path
    former: tuple[Path, str] | None
    # The lightmap, and a text that changes with all that it was made from.
    lightmap: Lightmap | None = None
    state: str = ""

    def run(self, model: Path) -> Generator[str, None, list[str]]:
        """Yields its progress, and returns warnings."""
        yield "Reading the scene"
        options = self.options
        with temporary_blocks() as created:
            with rendered_scene(options.scene, options.view_layer) as rendered:
                rendered.evaluate()
                self._seen, self.camera = SceneState(rendered, options), _camera(rendered)
                contents = LevelContents(rendered, self.ambient, created)
                warnings = [] if rendered.is_exact else [f"Rigid bodies: {UNBAKED_RIGID_BODIES}"]
            regions = self._lay_out(contents)
            warnings += yield from (file := ModelFile(contents)).dress(self._width)
            uvs = yield from self._light(contents)
            yield "Writing the scene"
            is_web, lamps = self.lightmap_path.suffix == ".webp", self._lamps_in_file()
            nodes = file.write(model, uvs, regions, lamps, self.camera if is_web else None, is_web)
        for node in nodes:
            if self.lightmap and (place := node.get("extras", {}).get(EXTRAS, {}).get("lightmap")):
                self.lightmap.rectangles[node["name"]] = place
        for lamp in {own.source: own for own in self.lamps if own.problems}.values():
            warnings.append(f'Lamp "{lamp.source.name}": {"; ".join(lamp.problems)}')
        lacking = (f"{what}: {listed(names)}" for what, names in contents.left_out.items())
        return [*warnings, *(f"A level cannot hold {what}" for what in lacking)]

    def _lay_out(self, contents: LevelContents) -> dict[Model, Indices]:
        """Notes what each piece reflects and wears. Returns the probes of split models' faces."""
        eye = self.camera.matrix[:3, 3] if self.camera else None
        zones.cut_between_rooms(contents.models, self.probes)
        self.bounds = zones.shrink_backdrops(contents.pieces, eye)
        self._width = max(float(np.linalg.norm(np.ptp(self.bounds, axis=0))), 1e-6)
        light_for = cache(self.look.light_for)
        for piece in contents.pieces:
            if style := contents.outlines.get(piece.owner.session_uid):
                piece.extras["outline"] = {"color": light_for(style.color), "width": style.width}
        mirrors = zones.find_mirrors(contents.pieces, eye, self._width)
        self.mirrors = [piece.owner.name for piece in mirrors]
        materials = (material for model in contents.models for material in model.used_materials)
        self.glass = {material.name for material in materials if material.is_glass}
        return zones.assign_probes(contents.models, self.probes)

    def _light(self, contents: LevelContents) -> Generator[str, None, dict[Model, Floats]]:
        """Chooses the live lamps, and bakes the rest. Returns the second UV maps."""
        scene, size = self.options.scene, self.choices.lightmap_size
        sky_sun, metre = settings_of(scene).sky_sun_lamp, 1 / scene.unit_settings.scale_length
        # Godot draws its probes itself, and has to be given the area lamps that show in those.
        areas = (own for own in contents.lamps if own.lamp.kind == "AREA")
        self.panels = [_scaled(own, own.lamp.factors[1]) for own in areas if self.target == "godot"]
        self.lamps = [own for own in contents.lamps if own.lamp.kind != "AREA"]
        # An engine's lamp has one strength, and EEVEE's factor for matte surfaces matters most.
        self.lamps = [
            _scaled(own, own.lamp.factors[0] or 1) for own in self.lamps if own.source != sky_sun
        ]
        if self.choices.has_lightmap and (atlas := Atlas.of(contents.models, size, metre)):
            self.lamps = _live(self.lamps)
            live = [*(own.source for own in self.lamps), *filter(None, [sky_sun])]
            yield from self._bake(atlas, live)
            return atlas.model_uvs()
        if names := {own.source.name for own in contents.lamps if own.lamp.kind == "AREA"}:
            contents.left_out["area lamps without a lightmap"] = names
        return {}

    def _lamps_in_file(self) -> list[PlacedLamp]:
        if self.target == "bevy":
            return [_scaled(own, _BEVY_BRIGHTNESS) for own in self.lamps]
        return [] if self.target == "godot" else self.lamps  # Its scene has nodes for them.

    def _eyes(self) -> Floats:
        """Returns places that the level is looked at from. Round probes often lie within things."""
        eyes = [own.position for own in self.probes if own.is_box and own.projection_size]
        if self.camera:
            return np.array([*eyes, *(len(eyes) + 1) * [self.camera.matrix[:3, 3]]])
        around = np.array([(1, 0, 1), (-1, 0, 1), (0, 1, 1), (0, -1, 1)])
        return np.array(eyes) if eyes else self.bounds.mean(axis=0) + self._width * around

    def _bake(self, atlas: Atlas, live: list[bpy.types.Object]) -> Generator[str, None, None]:
        path, former = self.lightmap_path, self.former
        receiver, options = Receiver.of(atlas).facing(self._eyes()), self.options
        lamps, samples = sorted(lamp.name_full for lamp in live), samples_of(options, atlas.size)
        digest = digest_of([self._seen.whole, receiver.uvs, atlas.size, lamps, samples])
        if former and former[1].startswith(digest):
            shutil.copy(former[0], path)
            scale = float(former[1].removeprefix(digest))
        else:
            light = yield from baked(atlas, receiver, self._width, options, self._seen.survey, live)
            scale = _write_lightmap(light[::-1], path)
        self.lightmap, self.state = Lightmap(path.name, scale, {}), f"{digest} {scale}"


def listed(names: Sequence[str] | set[str]) -> str:
    first = ", ".join(f'"{name}"' for name in sorted(names)[:8])
    return f"{first} and {len(names) - 8} more" if len(names) > 8 else first


def _live(lamps: list[PlacedLamp]) -> list[PlacedLamp]:
    """Returns the strongest of the lamps that an engine can show as they are."""
    live: list[PlacedLamp] = []
    for source in dict.fromkeys(own.source for own in lamps):
        same = [own for own in lamps if own.source == source]
        is_plain = not (same[0].lamp.is_linked or same[0].problems) and same[0].lamp.factors[0] > 0
        live += same if is_plain and len(live) + len(same) <= MOST_SHADOWS else []
    return live


def _scaled(placed: PlacedLamp, factor: float) -> PlacedLamp:
    intensity = tuple(factor * channel for channel in placed.lamp.intensity)
    return placed._replace(lamp=replace(placed.lamp, intensity=intensity))


def _write_lightmap(light: Floats, path: Path) -> float:
    """Returns what the file's values are to be multiplied by."""
    if path.suffix == ".hdr":
        write_picture(path, light, "hdr")
        return 1.0
    scale = float(f"{max(np.percentile(light.max(axis=2), 99.9), 1e-4):.4g}")
    texels = linear_to_bytes(light / scale)
    for quality in (100, 98, 95, 90, 80) if path.suffix == ".webp" else (None,):
        data = picture_bytes(texels, path.suffix[1:], quality)
        if len(data) < _WEB_WEIGHT * max(len(light), 1024) ** 2:
            break
    path.write_bytes(data)
    return scale


def _camera(rendered: RenderedScene) -> Camera | None:
    if (obj := rendered.camera) is None:
        return None
    render, lens = rendered.scene.render, required(obj.data)
    assert isinstance(lens, bpy.types.Camera)
    width = round(render.resolution_x * render.pixel_aspect_x)
    height, is_flat = round(render.resolution_y * render.pixel_aspect_y), lens.type == "ORTHO"
    projection = obj.calc_matrix_camera(rendered.depsgraph, x=width, y=height)
    scale, clip, aspect = projection[1][1], (lens.clip_start, lens.clip_end), width / height
    extent, pose = 2 / scale if is_flat else 2 * atan(1 / scale), obj.matrix_world.normalized()
    shift = projection[0][2] * aspect, projection[1][2]
    # An orthographic camera's shift is a step aside. Any other has zeros there.
    pose @= Matrix.Translation((-projection[0][3] / projection[0][0], -projection[1][3] / scale, 0))
    return Camera(np.array(pose, float), extent, aspect, is_flat, clip, shift)
