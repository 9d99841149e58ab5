"""A sky as nine spherical harmonics.

Ramamoorthi and Hanrahan 2001, "An Efficient Representation for Irradiance Environment Maps".
"""

import json

import numpy as np

from ..arrays import Floats, unit
from ..cube import Cubemap
from ..faces import face_vectors, solid_angles, texel_centres
from ..frames import NATIVE, Frame

BASIS = (
    "0.282095",
    *(f"0.488603 {axis}" for axis in "yzx"),
    *("1.092548 xy", "1.092548 yz", "0.315392 (3zz - 1)", "1.092548 xz", "0.546274 (xx - yy)"),
)
_FINE_ENOUGH = 128
_SCALES = np.sqrt(np.array([1, 3, 3, 3, 15, 15, 5 / 4, 15, 15 / 4]) / (4 * np.pi))[:, None]
# What the cosine lobe keeps of each.
_COSINE = np.repeat([1, 2 / 3, 1 / 4], [1, 3, 5])[:, None]


def coefficients(cubemap: Cubemap, axes: Frame) -> Floats:
    """The radiance as RGB for each function of `BASIS`, whose x, y and z are `axes`."""
    small = cubemap.resized(min(cubemap.size, _FINE_ENOUGH))
    centres = texel_centres(small.size)
    vectors = unit(np.array([face_vectors(face, centres, centres) for face in range(6)], float))
    x, y, z = np.moveaxis(vectors @ NATIVE.matrix @ axes.matrix.T, -1, 0)
    shapes = [x * 0 + 1, y, z, x, x * y, y * z, 3 * z * z - 1, x * z, x * x - y * y]
    return _SCALES * np.tensordot(shapes * solid_angles(small.size), small.faces, 3)


def for_filament(cubemap: Cubemap, axes: Frame) -> str:
    """Irradiance over pi, with the basis' constants multiplied in."""
    rows = coefficients(cubemap, axes) * _COSINE * _SCALES
    return "".join(f"{red:.7g} {green:.7g} {blue:.7g}\n" for red, green, blue in rows)


def for_babylon(cubemap: Cubemap) -> dict[str, list[float]]:
    """Its polynomial. It divides by the cosine lobe once as it loads, so that is in there twice."""
    rows = coefficients(cubemap, NATIVE) * _COSINE**2 * _SCALES
    even, y, z, x, xy, yz, zonal, zx, sectoral = rows
    squares = {"xx": even - zonal + sectoral, "yy": even - zonal - sectoral, "zz": even + 2 * zonal}
    terms = {"x": x, "y": y, "z": z, **squares, "yz": yz, "zx": zx, "xy": xy}
    return {name: value.tolist() for name, value in terms.items()}


def as_json(cubemap: Cubemap, axes: Frame, roughnesses: list[float], negates_odd: bool) -> str:
    """The text of `NAME_sh.json`, which also lists the specular levels' roughnesses."""
    signs = (-1 if negates_odd else 1) ** np.arange(9)
    basis = [f"-{term}" if sign < 0 else term for sign, term in zip(signs, BASIS, strict=True)]
    content = {
        "format": 1,
        "quantity": "radiance, linear Rec.709",
        "blender_axes": axes._asdict(),
        "basis": basis,
        "coefficients": (signs[:, None] * coefficients(cubemap, axes)).round(7).tolist(),
        "specular_roughness": [round(roughness, 5) for roughness in roughnesses],
    }
    return json.dumps(content, indent=2) + "\n"
