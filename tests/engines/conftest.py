"""The orientation sky and marker objects, baked for each engine and exported as glTF."""

import os
from pathlib import Path

import bpy
import numpy as np
import pytest
from mathutils import Matrix, Vector

import scenes
from cubemap_studio.cubemap.layouts.grids import LAYOUTS
from cubemap_studio.cubemap.targets import TARGETS
from support import encoded

# Of the views and of the faces, so that engines that filter in sRGB have nothing to filter.
SIZE = 128
TOLERANCE = 25
# Where each marker stands, and which way is up when one looks at it.
MARKERS = [((x, y, 0), (0, 0, 1)) for x, y in ((1, 0), (-1, 0), (0, 1), (0, -1))]
MARKERS += [((0, 0, z), (0, 1, 0)) for z in (1, -1)]


class Proof:
    samples = 8

    def __init__(self, folder):
        self.folder = folder
        bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
        self.build()
        bpy.ops.export_scene.gltf(filepath=str(folder / "scene.glb"))
        bpy.ops.wm.save_as_mainfile(filepath=str(folder / "scene.blend"))
        self.expected = [self.expected_view(*marker) for marker in MARKERS]

    def open(self):
        """Returns the Bake panel of this scene."""
        bpy.ops.wm.open_mainfile(filepath=str(self.folder / "scene.blend"))
        bpy.context.scene.cycles.use_denoising = False
        bake = bpy.context.scene.cubemap_studio.bake
        bake.engine, bake.color, bake.clip_start, bake.overwrite = "CYCLES", "SRGB", 20, True
        return bake

    def build(self):
        bpy.context.scene.cubemap_studio.sky_source = "ORIENTATION"
        bpy.ops.cubemap_studio.use_as_world()
        black = scenes.material(Base_Color=(0, 0, 0), Specular_IOR_Level=0, Metallic=1)
        for number, (ahead, up) in enumerate(MARKERS):
            ahead, up = 5 * Vector(ahead), Vector(up)
            # The engine aims by the first two. The third, to the upper right, would show a mirror.
            places = {
                "ahead": ahead,
                "above": ahead + 3 * up,
                "aside": ahead + 2 * up + 0.6 * ahead.cross(up),
            }
            for name, place in places.items():
                scenes.add("ico_sphere", black, location=place, radius=0.5).name = f"{name}{number}"

    @staticmethod
    def camera(ahead, up):
        camera = scenes.camera((0, 0, 0), lens=18)
        right = Vector(ahead).cross(up)
        camera.rotation_euler = Matrix([right, up, -Vector(ahead)]).transposed().to_euler()
        return camera

    def expected_view(self, ahead, up):
        self.camera(ahead, up)
        return encoded(scenes.cycles(self.folder, SIZE, self.samples))

    def cases(self, target, clip_start=20):
        """Bakes all that the target offers, as a user would."""
        bake, cases = self.open(), []
        bake.clip_start = clip_start
        for each in TARGETS[target].loads:
            kind, way = (each.layout, each.format) if each.layout else (each.format, each.encoding)
            name, is_picture = f"{target}-{kind}-{way}", kind in LAYOUTS
            bake.target, bake.folder, bake.name = target.upper(), str(self.folder), name
            bake.file_layout = kind.upper() if is_picture else "AUTO"
            bake.format = (way if is_picture else kind).upper()
            bake.encoding, bake.zstandard = (
                way.upper() if way and not is_picture else "AUTO",
                way == "rgba16f",
            )
            # Babylon.js does not filter panoramas.
            bake.size = 2 * SIZE if kind == "equirect" else SIZE
            bake.samples = 2 if kind == "equirect" else 8
            bpy.ops.cubemap_studio.bake()
            cases.append({"name": name, "kind": kind, "way": way})
        return cases

    def misplaced(self, pictures):
        """The cases, each of six views, that differ from Cycles by more than their filtering."""
        labels = np.s_[:, 3 * SIZE // 8 :]  # Below the markers that would give a mirror away.
        true = np.array(self.expected)
        assert _block_errors(true[labels][:, :, ::-1], true[labels]).min() > 2 * TOLERANCE
        errors = {name: _block_errors(views, true).max() for name, views in pictures.items()}
        return {name: round(error) for name, error in errors.items() if error > TOLERANCE}


class LitBalls(Proof):
    """Under a real sky: five metal balls from mirror to rough, and a matte one."""

    samples = 64
    ROUGHNESSES = (0, 0.25, 0.5, 0.75, 1, 1)

    def build(self):
        settings = bpy.context.scene.cubemap_studio
        settings.sky_bundled, settings.sky_strength = "COURTYARD", 0.5
        bpy.ops.cubemap_studio.use_as_world()
        for number, ((ahead, up), roughness) in enumerate(
            zip(MARKERS, self.ROUGHNESSES, strict=True)
        ):
            material = scenes.material(
                Base_Color=(1, 1, 1) if number < 5 else (0.5, 0.5, 0.5),
                Metallic=number < 5,
                Roughness=roughness,
            )
            ball = scenes.add(
                "uv_sphere", material, True, location=2 * Vector(ahead), segments=96, ring_count=48
            )
            ball.name = f"ahead{number}"
            ball.visible_glossy = ball.visible_diffuse = ball.visible_shadow = False
            bpy.ops.object.empty_add(location=2 * Vector(ahead) + Vector(up))
            bpy.context.object.name = f"above{number}"

    def kit(self, target, **settings):
        return self.baked(target, {"kind": "kit", "way": "kit"}, kit=True, **settings)

    def baked(self, target, case, **settings):
        bake, name = self.open(), "{}-{kind}-{way}".format(target, **case)
        settings = {"target": target.upper(), "name": name, "size": 256, "samples": 4, **settings}
        for key, value in {"folder": str(self.folder), **settings}.items():
            setattr(bake, key, value)
        bpy.ops.cubemap_studio.bake()
        return {"name": name, **case}

    @staticmethod
    def on_balls(first, second):
        """The mean distance on each ball, in 8-bit steps."""
        return abs(np.subtract(first, second))[:, _radii() < 0.54].mean(axis=(1, 2)).round(1)

    def on_sky(self, views):
        """The same from Cycles, of blocks of sky, since engines filter their pixels differently."""
        is_sky = (_radii() > 0.62)[..., None]
        blocks = (np.subtract(views, self.expected) * is_sky).reshape(6, -1, 8, SIZE // 8, 8, 3)
        return abs(blocks.mean(axis=(2, 4))).mean(axis=(1, 2, 3)).max() / is_sky.mean()


def _radii():
    centres = (np.arange(SIZE) + 0.5) * 2 / SIZE - 1
    return np.hypot(centres, centres[:, None])


def _block_errors(views, true):
    """For each view, in 8-bit steps: the worst block of 8 x 8 pixels."""
    difference = np.asarray(views - true, float)
    # The views end on the cube's edges, which Godot's panorama has most of a pixel further in.
    difference[:, [0, -1]] = difference[:, :, [0, -1]] = 0
    return abs(difference.reshape(6, -1, 8, SIZE // 8, 8, 3).mean(axis=(2, 4))).max(axis=(1, 2, 3))


@pytest.fixture(scope="session")
def proof(addon, tmp_path_factory):
    return Proof(tmp_path_factory.mktemp("engines"))


@pytest.fixture(scope="session")
def balls(addon, tmp_path_factory):
    return LitBalls(tmp_path_factory.mktemp("balls"))


@pytest.fixture(scope="session")
def node_modules():
    return Path(os.environ["CUBEMAP_NODE_MODULES"])
