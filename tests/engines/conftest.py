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
    def __init__(self, folder):
        self.folder = folder
        bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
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
        bpy.ops.export_scene.gltf(filepath=str(folder / "scene.glb"))
        self.expected = [self._by_cycles(*marker) for marker in MARKERS]

    def _by_cycles(self, ahead, up):
        camera = scenes.camera((0, 0, 0), lens=18)
        right = Vector(ahead).cross(up)
        camera.rotation_euler = Matrix([right, up, -Vector(ahead)]).transposed().to_euler()
        return encoded(scenes.cycles(self.folder, SIZE, 8))

    def cases(self, target):
        """Bakes all that the target offers, as a user would."""
        bake, cases = bpy.context.scene.cubemap_studio.bake, []
        bake.engine, bake.color, bake.clip_start = "CYCLES", "SRGB", 20
        for each in TARGETS[target].loads:
            kind, way = (each.layout, each.format) if each.layout else (each.format, each.encoding)
            name, is_picture = f"{target}-{kind}-{way}", kind in LAYOUTS
            bake.target, bake.folder, bake.name = target.upper(), str(self.folder), name
            bake.file_layout = kind.upper() if is_picture else "AUTO"
            bake.format = (way if is_picture else kind).upper()
            bake.encoding, bake.zstandard = "AUTO" if is_picture else way.upper(), way == "rgba16f"
            bake.size = (
                2 * SIZE if kind == "equirect" else SIZE
            )  # Babylon.js does not filter panoramas.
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
def node_modules():
    return Path(os.environ["CUBEMAP_NODE_MODULES"])
