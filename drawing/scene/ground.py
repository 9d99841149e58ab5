"""The floor that the sky's lower half is projected onto, as an object of the snapshot."""

import numpy as np
from mathutils import Matrix

from ...files.exporting.options import Ground
from ...scene.object_facts import ObjectFacts
from ...shaders import constant
from ..materials.table import MaterialTable
from ..meshes.geometry import Geometry
from .reading import InstanceGroup, SceneObject

_SIDES = 64
# As a share of its radius. A floor of the user's own at Z = 0 lies over it.
_SUNK = 1e-4
_FACTS = ObjectFacts("Ground", (1, 1, 1, 1), 0, True, True, True, True, False, True, ())


def ground_object(uid: int, ground: Ground, materials: MaterialTable) -> SceneObject:
    angles = np.linspace(0, 2 * np.pi, _SIDES + 1)
    rim = np.column_stack([np.cos(angles), np.sin(angles), 0 * angles])
    corners = np.stack([0 * rim[1:], rim[:-1], rim[1:]], axis=1).reshape(-1, 3)
    disc = Geometry.of_triangles(corners, np.broadcast_to((0, 0, 1), corners.shape))
    # It ends where the dome meets it.
    radius = (ground.radius**2 - ground.height**2) ** 0.5
    matrix = Matrix.Translation((0, 0, -_SUNK * min(radius, 20))) @ Matrix.Scale(radius, 4)
    slots = (materials.catcher_slot(constant("CATCHER_GROUND")),)
    group = InstanceGroup((uid, 0), disc, slots, _FACTS, False, [matrix], [0])
    return SceneObject(uid, _FACTS.name, 0, "AUTO", None, False, groups=[group])
