"""Arithmetic that the tests judge by, written without the code under test."""

from pathlib import Path

import numpy as np
from PIL import Image

CHECKOUT = Path(__file__).resolve().parent.parent
FACES = ("px", "nx", "py", "ny", "pz", "nz")


def unit(vectors):
    vectors = np.asarray(vectors, float)
    return vectors / np.linalg.norm(vectors, axis=-1, keepdims=True)


def cube_vectors(size):
    """The face table of the OpenGL specification."""
    a, b = np.meshgrid(*2 * [(np.arange(size) + 0.5) * 2 / size - 1])
    one = np.ones_like(a)
    table = [(one, -b, -a), (-one, -b, a), (a, one, b), (a, -one, -b), (a, -b, one), (-a, -b, -one)]
    return unit(np.moveaxis(np.array(table), 1, -1))


def threejs_directions(size):
    """In Blender's world. three.js negates the cube's x, and glTF's (x, y, z) is (x, -z, y)."""
    x, y, z = np.moveaxis(cube_vectors(size), -1, 0)
    return np.stack([-x, -z, y], axis=-1)


def direction_faces(size):
    """The direction world: colour = 0.5 + 0.5 * direction."""
    return (0.5 + 0.5 * threejs_directions(size)).astype(np.float32)


def direction_panorama(height):
    """The direction world as Blender's Environment Texture reads it."""
    longitude = (0.5 - (np.arange(2 * height) + 0.5) / (2 * height)) * 2 * np.pi
    polar = ((np.arange(height) + 0.5) / height * np.pi)[:, None]
    parts = np.sin(polar) * np.cos(longitude), np.sin(polar) * np.sin(longitude), np.cos(polar)
    return (0.5 + 0.5 * np.stack(np.broadcast_arrays(*parts), axis=-1)).astype(np.float32)


def encoded(linear):
    """sRGB, from 0 to 255."""
    linear = np.clip(linear, 0, 1)
    return 255 * np.where(linear < 0.0031308, 12.92 * linear, 1.055 * linear ** (1 / 2.4) - 0.055)


def save_8bit(path, linear):
    Image.fromarray(np.rint(encoded(linear)).astype(np.uint8)).save(path)
    return path


def save_faces(folder, faces, names=FACES, pattern="{}.png"):
    folder.mkdir(parents=True, exist_ok=True)
    pairs = zip(names, faces, strict=True)
    return [save_8bit(folder / pattern.format(name), face) for name, face in pairs]


def load_8bit(path):
    return np.asarray(Image.open(path).convert("RGB")).astype(int)


def worst(actual, expected):
    return np.abs(np.asarray(actual, float) - expected).max()


def landscape(size, seed=0):
    """Faces of a smooth, random sky that joins in one way only."""
    random = np.random.default_rng(seed)
    waves = np.sin(cube_vectors(size) @ random.normal(0, 2.5, (3, 12)) + random.uniform(0, 7, 12))
    return (0.4 + 0.1 * waves @ random.normal(0, 0.6, (12, 3))).clip(0.01, 1).astype(np.float32)


def solid_angles(size):
    """Of each texel, to first order."""
    return (2 / size) ** 2 * abs(cube_vectors(size)).max(axis=-1) ** 3


def energy(faces):
    return (faces * solid_angles(faces.shape[1])[..., None]).sum(axis=(0, 1, 2))


def ggx_by_brute_force(faces, roughness, normals):
    """Every texel's share, for a view along each of the cube-space `normals`."""
    size = faces.shape[1]
    lights, areas = cube_vectors(size).reshape(-1, 3), solid_angles(size).ravel()
    result = []
    for normal in normals.reshape(-1, 3):
        cosine = lights @ normal
        weight = cosine.clip(0) * areas / ((1 + cosine) / 2 * (roughness**4 - 1) + 1) ** 2
        result.append(weight @ faces.reshape(-1, 3) / weight.sum())
    return np.reshape(result, normals.shape)


def output_of(folder, **options):
    """For the tests that call `export` themselves."""
    from cubemap_studio.files.exporting.options import ExportOptions
    from cubemap_studio.files.exporting.output import Output

    return Output.of(ExportOptions(folder, **options))


def export(cubemap, output, workers=None, shown=None, alpha=None):
    """Writes one map, and returns its warnings."""
    from cubemap_studio.files.exporting import plan, writer
    from cubemap_studio.files.exporting.workers import IN_NUMPY

    parts = [plan.Part.of(output, cubemap.size)]
    with plan.ExportPlan(parts, output.options.overwrite).reserved() as writing:
        written = writer.Map(cubemap, alpha, shown)
        return writer.export(written, output, workers or IN_NUMPY, writing).warnings
