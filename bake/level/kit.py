"""Writing what joins a level's probes: its sky, its entry point, and its scene."""

import filecmp
import json
import shutil
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import prod
from pathlib import Path

import numpy as np

from ...blender_types import required
from ...cubemap.targets import TARGETS
from ...drawing.state.draw_settings import ground_of
from ...files.converting import NO_LAMP
from ...files.exporting.options import DEFAULT_NAME, ExportOptions, suffixed
from ...files.exporting.output import Output
from ...files.exporting.sun_lamp import NO_SUN
from ...files.importing.options import ImportOptions
from ...files.importing.reader import read_sky
from ...files.kits.levels import LEVEL_KITS
from ...files.kits.levels.level import BakedProbe, Level, LevelTexts, Scene
from ...files.staging import check_writable, safe_name, staged
from ...settings import settings_of
from ..options import BakeOptions
from ..renderers.setup import PREVIEW
from ..sky_export import export_sky
from ..tasks import BakeTask
from . import model

_SETTINGS_OF_USERS = (".tres", ".import")


@dataclass(frozen=True)
class LevelKit:
    """`check` it before its probes are baked, and `write` it afterwards."""

    options: BakeOptions
    export: ExportOptions
    # Of all its probes, whether they are to be baked now or not.
    probes: Sequence[BakeTask]
    with_scene: bool

    @property
    def _stem(self) -> str:
        return (safe_name(self.export.name) or DEFAULT_NAME).replace("#", "_")

    @property
    def _sky(self) -> ExportOptions:
        return replace(self.export, name=suffixed(self._stem, "level_sky"), sun=True, overruled=())

    @property
    def _model(self) -> str:
        return f"{self._stem}_level.glb"

    @property
    def paths(self) -> list[Path]:
        """Its own files, without those of its probes."""
        scene = model.described(self.options, self._model) if self.with_scene else None
        sky = Output.of(replace(self._sky, ground=ground_of(self.options.scene)))
        names = [*self._texts([], scene, False, 0).files, *([self._model] if scene else [])]
        return [*sky.all_paths(1), *(self.export.folder / name for name in names)]

    def check(self) -> list[str]:
        """Raises what writing would, and returns what the scene will lack."""
        check_writable(self.paths, self.export.overwrite, self.options.model_files)
        return model.warnings_about(self.options, self.export.target) if self.with_scene else []

    def write(self) -> tuple[list[Path], list[str]]:
        """Writes the files that differ from those in the folder. Returns them, and warnings."""
        folder = self.export.folder
        with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as name:
            scratch = Path(name)
            for path in folder.iterdir() if folder.is_dir() else ():
                if path.name.startswith(self._sky.name) and path.suffix in _SETTINGS_OF_USERS:
                    shutil.copy(path, scratch)
            warnings = self._build(scratch)
            new = [each for each in sorted(scratch.iterdir()) if not _is_in(folder, each)]
            paths = [folder / each.name for each in new]
            if paths:
                with staged(paths, self.export.overwrite, self.options.model_files) as temporaries:
                    for source, temporary in zip(new, temporaries, strict=True):
                        shutil.copyfile(source, temporary)
        return paths, [each.replace(name, str(folder)) for each in warnings]

    def _build(self, scratch: Path) -> list[str]:
        options, settings = self.options, settings_of(self.options.scene)
        sky = settings.sky_to_bake if options.as_shown or options.engine == PREVIEW else None
        files = replace(self._sky, folder=scratch, overwrite=True)
        # A World has no resolution of its own.
        is_world = sky is None and options.scene.world is not None
        size = options.size if is_world or settings.sky_source == "WORLD" else 0
        written, warnings = export_sky(
            options.scene, files, size, None if is_world else sky or settings
        )
        warnings = [each for each in warnings if each != f"{NO_SUN}. {NO_LAMP}"]
        figures = scratch / f"{files.name}_sun.json"
        has_sun = figures.exists() and json.loads(figures.read_text())["sun"] is not None
        scene = None
        if self.with_scene:
            scene = model.export_model(options, self.export.target, scratch / self._model)
        baked = [task for task in self.probes if all(map(Path.is_file, task.output.paths))]
        if missing := [task.export.name for task in self.probes if task not in baked]:
            warnings.append(f"The level lacks locked probes without a bake: {', '.join(missing)}")
        probes = sorted(map(_baked_probe, baked), key=lambda each: prod(each.place.size))
        means = [each.mean for each in probes] or _mean_light(written[0], files.target)
        texts = self._texts(probes, scene, has_sun, float(np.mean(means)))
        for name, text in texts.files.items():
            (scratch / name).write_text(text, "utf-8", newline="\n")
        return warnings + texts.limits

    def _texts(
        self, probes: list[BakedProbe], scene: Scene | None, has_sun: bool, ambient: float
    ) -> LevelTexts:
        target = self.export.target
        world = TARGETS[target].world
        has_ground = ground_of(self.options.scene) is not None
        level = Level(
            self._stem, self._sky.name, has_sun, world, probes, scene, ambient, has_ground
        )
        return LEVEL_KITS[target](level)


def _is_in(folder: Path, file: Path) -> bool:
    return (folder / file.name).is_file() and filecmp.cmp(file, folder / file.name, shallow=False)


def _baked_probe(task: BakeTask) -> BakedProbe:
    output = task.output
    maps = output.specular(task.options.size).get(0), output.diffuse
    specular, diffuse = (each.paths[0].name if each else "" for each in maps)
    sky = [path.name for path in output.paths]
    return BakedProbe(
        required(task.export.probe),
        sky,
        specular,
        diffuse,
        _mean_light(output.paths[0], task.export.target),
    )


def _mean_light(path: Path, target: str) -> list[float]:
    faces = read_sky(path, ImportOptions(target)).resampled(8).cubemap.faces
    # A lamp or a window in plain view would count twice.
    return np.minimum(faces, 4 * np.median(faces.max(axis=3))).mean(axis=(0, 1, 2)).tolist()
