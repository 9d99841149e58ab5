"""Writing what joins a level's probes: its sky, its entry point, and its scene."""

from collections.abc import Generator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from math import prod
from pathlib import Path

import numpy as np

from ...blender_types import required
from ...cubemap import Cubemap
from ...cubemap.targets import TARGETS
from ...drawing.compression import FASTEST
from ...files.converting import Conversion
from ...files.exporting.options import DEFAULT_NAME, ExportOptions, SunLamp, suffixed
from ...files.exporting.plan import Writing
from ...files.exporting.writer import lighting_of, write_map
from ...files.importing.options import ImportOptions
from ...files.importing.reader import open_sky
from ...files.kits.levels import LEVEL_KITS, LIGHTMAP_FORMATS
from ...files.kits.levels.level import BakedProbe, Lamp, Level, LevelTexts, Lightmap, Scene
from ...files.staging import safe_name
from ...scene.rendered import sun_lamp_of
from ...scene.sky.choice import ChosenSky, ground_of
from ...settings import settings_of
from ..options import BakeOptions, LevelSky
from ..receipts import Receipt
from ..sky_export import conversion_of
from ..tasks import BakeTask
from .look import Look
from .model.nodes import pose_of
from .scene_export import SceneChoices, SceneExport, listed


def sky_of(options: BakeOptions, export: ExportOptions) -> Conversion:
    """Reads a level's sky."""
    scene, lamp = options.scene, sun_lamp_of(options.scene, options.view_layer)
    sky = options.sky() or ChosenSky.of(settings_of(scene), None)
    name = suffixed(_stem_of(export), "level_sky")
    files = replace(export, name=name, sun=True, overruled=(), ground=ground_of(scene))
    has_own_size = sky.source.world.own_size if sky.source.world else sky.source.path
    return conversion_of(sky, files, 0 if has_own_size else options.size, lamp, [])


def level_sky_of(sky: Conversion) -> LevelSky:
    light, sun = lighting_of(sky.written, sky.output)
    return LevelSky(light, None if sky.output.sun else sun)


@dataclass(frozen=True)
class LevelKit:
    """All the files of a level but those of its probes, which are to be baked before `write`."""

    options: BakeOptions
    export: ExportOptions
    # Of all its probes, whether they are to be baked now or not.
    probes: Sequence[BakeTask]
    scene: SceneChoices | None
    sky: Conversion

    @cached_property
    def _names(self) -> tuple[str, str, str]:
        """Those of the model, the lightmap and the view transform's table."""
        start, kind = f"{_stem_of(self.export)}_level", LIGHTMAP_FORMATS.get(self.export.target)
        return f"{start}.glb", f"{start}_lightmap.{kind}", f"{start}_look.png"

    @cached_property
    def paths(self) -> list[Path]:
        model, lightmap, table = self._names
        bounds = np.zeros((2, 3))
        scene = self.scene and Scene(model, [], None, bounds, Lightmap(lightmap, 1, {}), table, 1)
        names = [*self._texts([], scene, None, 0).files, *(self._names if scene else ())]
        return [*(self.export.folder / name for name in names), *self.sky.part.paths]

    def replacing_its_own(self) -> "LevelKit":
        """Returns the level with leave to replace what is still as we wrote it."""
        own = Receipt.of("level", self.paths).unchanged(self.paths)
        own |= self.sky.output.kept_paths(self.sky.size)
        return replace(self, export=replace(self.export, overwrite=self.export.overwrite or own))

    def write(self, writing: Writing) -> Generator[str, None, list[str]]:
        """Writes the files that differ from those in the folder: all, or none.

        It yields its progress, and returns warnings.
        """
        sky, warnings = self.sky, list(self.sky.sky.warnings)
        baked = [task for task in self.probes if all(map(Path.is_file, task.output.paths))]
        if missing := [task.export.name for task in self.probes if task not in baked]:
            warnings.append(f"The level lacks locked probes without a bake: {', '.join(missing)}")
        probes = sorted(map(_baked_probe, baked), key=lambda probe: prod(probe.place.size))
        with writing.part(self.paths, skips_unchanged=True) as scratch:
            written = sky.as_written(FASTEST)
            done = write_map(written, sky.output, FASTEST, scratch, writing.reservation.found)
            ambient = np.mean([probe.mean for probe in probes] or [_mean_light(done.lighting)], 0)
            scene, state = None, ""
            if self.scene:
                places, target = [probe.place for probe in probes], self.export.target
                look = Look.of(self.options.scene, target, sky.sky.cubemap.peak)
                model, lightmap, table = (scratch / name for name in self._names)
                light = ambient.tolist(), look, lightmap, self._former_lightmap()
                run = SceneExport(self.options, self.scene, target, places, *light)
                warnings += yield from run.run(model)
                scene, state = self._scene_of(run, table), run.state
            texts = self._texts(probes, scene, done.sun, float(ambient.mean()))
            for name, text in texts.files.items():
                (scratch / name).write_text(text, "utf-8", newline="\n")
        Receipt.of("level", self.paths).renew(writing, state, self.paths)
        return warnings + done.warnings + texts.limits

    def _former_lightmap(self) -> tuple[Path, str] | None:
        path, receipt = self.export.folder / self._names[1], Receipt.of("level", self.paths)
        return (path, receipt.inputs) if receipt.unchanged([path]) else None

    def _scene_of(self, run: SceneExport, table: Path) -> Scene:
        """Writes the view transform's table, if there has to be one."""
        if picture := run.look.table():
            table.write_bytes(picture)
        lamps = [
            Lamp(obj.name, lamp.kind, pose_of(lamp), lamp.intensity, lamp.casts_shadow, lamp.cone)
            for lamp, obj, *_ in run.lamps + run.panels
        ]
        shown = table.name if picture else None, run.look.exposure
        special = listed(run.mirrors), listed(run.glass) if len(run.glass) > 1 else ""
        return Scene(self._names[0], lamps, run.camera, run.bounds, run.lightmap, *shown, *special)

    def _texts(
        self, probes: list[BakedProbe], scene: Scene | None, sun: SunLamp | None, ambient: float
    ) -> LevelTexts:
        target, sky = self.export.target, self.sky.output
        world, stem = TARGETS[target].world, _stem_of(self.export)
        place, has_ground = (self.export.folder, stem, sky.name), bool(sky.ground)
        level = Level(*place, sun, world, probes, scene, ambient, has_ground)
        return LEVEL_KITS[target](level)


def _stem_of(export: ExportOptions) -> str:
    return (safe_name(export.name) or DEFAULT_NAME).replace("#", "_")


def _baked_probe(task: BakeTask) -> BakedProbe:
    output = task.output
    maps = output.specular(task.options.size).get(0), output.diffuse
    specular, diffuse = (lighting.paths[0].name if lighting else "" for lighting in maps)
    sky = [path.name for path in output.paths]
    small = open_sky(output.paths[0], ImportOptions(task.export.target), 8).cubemap
    return BakedProbe(required(task.export.probe), sky, specular, diffuse, _mean_light(small))


def _mean_light(cubemap: Cubemap) -> list[float]:
    faces = cubemap.resized(8).faces.clip(0)
    # A lamp or a window in plain view would count twice.
    return np.minimum(faces, 4 * np.median(faces.max(axis=3))).mean(axis=(0, 1, 2)).tolist()
