"""What an Attribute node of the type Object or Instancer finds for each instance."""

from collections.abc import Sequence
from contextlib import suppress

import bpy
import numpy as np
from bpy.types import Object

from ..cubemap.arrays import Floats
from .materials.resources import InstanceAttribute
from .mesh_attributes import values_of

# Before this, Python cannot read what geometry nodes store on instances.
CAN_READ_INSTANCES = hasattr(Object, "evaluated_geometry")
_NO_ID = (1 << 31) - 1


def outermost_index(instance: bpy.types.DepsgraphObjectInstance) -> int:
    """Returns which of its instancer's own instances an instance is, or is a part of."""
    return [part for part in instance.persistent_id if part != _NO_ID][-1]


def has_geometry_nodes(obj: Object) -> bool:
    return any(modifier.type == "NODES" for modifier in obj.modifiers)


def attribute_values(
    wanted: InstanceAttribute, obj: Object, instancer: Object | None, indices: Sequence[int]
) -> Floats:
    """Returns four numbers for each instance, or for all. What nothing has is 0, as in Cycles."""
    owners = [obj, obj.data]
    if wanted.asks_instancer and instancer:
        is_readable = CAN_READ_INSTANCES and has_geometry_nodes(instancer)
        geometry = instancer.evaluated_geometry() if is_readable else None  # type: ignore[attr-defined]
        cloud = geometry and geometry.instances_pointcloud()
        values = values_of(cloud.attributes.get(wanted.name)) if cloud else None
        if values is not None and len(values):
            return values.take(indices, axis=0, mode="clip")
        owners.insert(0, instancer)
    found = (_property_of(owner, wanted.name) for owner in owners if owner)
    return next((values for values in found if values is not None), np.zeros(4, np.float32))


def _property_of(owner: bpy.types.ID, name: str) -> Floats | None:
    """Returns a custom property, or else one of Blender's own."""
    with suppress(ValueError, TypeError):
        value = owner.get(name)
        numbers = np.array(owner.path_resolve(name) if value is None else value, np.float32).ravel()
        result = np.array([0, 0, 0, 1], np.float32)
        result[: 3 if len(numbers) == 1 else len(numbers)] = numbers
        return result
    return None
