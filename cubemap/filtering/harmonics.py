"""A sky as nine spherical harmonics.

Ramamoorthi and Hanrahan 2001, "An Efficient Representation for Irradiance Environment Maps".
"""

import json

import numpy as np

from ..arrays import Floats
from ..cube import Cubemap
from ..faces import face_vectors, solid_angles, texel_centres
from ..frames import NATIVE, Frame

BASIS = (
    "0.282095",
    *(f"0.488603 {axis}" for axis in "yzx"),
    *("1.092548 xy", "1.092548 yz", "0.315392 (3zz - 1)", "1.092548 xz", "0.546274 (xx - yy)"),
)
_FINE_ENOUGH = 128


def coefficients(cubemap: Cubemap, axes: Frame) -> Floats:
    """The radiance as RGB for each function of `BASIS`, whose x, y and z are `axes`."""
    small = cubemap.resized(min(cubemap.size, _FINE_ENOUGH))
    centres = texel_centres(small.size)
    vectors = np.array([face_vectors(face, centres, centres) for face in range(6)], float)
    vectors /= np.linalg.norm(vectors, axis=-1, keepdims=True)
    x, y, z = np.moveaxis(vectors @ NATIVE.matrix @ axes.matrix.T, -1, 0)
    shapes = [x * 0 + 1, y, z, x, x * y, y * z, 3 * z * z - 1, x * z, x * x - y * y]
    scales = np.sqrt(np.array([1, 3, 3, 3, 15, 15, 5 / 4, 15, 15 / 4]) / (4 * np.pi))
    return scales[:, None] * np.tensordot(shapes * solid_angles(small.size), small.faces, 3)


def as_json(cubemap: Cubemap, axes: Frame, roughnesses: list[float]) -> str:
    """The text of `NAME_sh.json`, which also lists the specular levels' roughnesses."""
    content = {
        "format": 1,
        "quantity": "radiance, linear Rec.709",
        "blender_axes": {"x": axes.x, "y": axes.y, "z": axes.z},
        "basis": BASIS,
        "coefficients": coefficients(cubemap, axes).round(7).tolist(),
        "specular_roughness": [round(roughness, 5) for roughness in roughnesses],
    }
    return json.dumps(content, indent=2) + "\n"
