"""Which shiny objects get a probe unasked, to reflect the scene while the view moves."""

from itertools import islice

import numpy as np

from ..state.view import View
from .item_set import ItemSet
from .reflections import Reflection

_MOST_LIVE_PROBES = 3
# Of a box: its shortest side over its longest. What is flatter is ill seen from one point.
_LEAST_COMPACT = 0.15
# Of the picture's height: how large a metal must look to be worth a probe. Gloss shows less.
_LEAST_VISIBLE, _GLOSS = 0.04, 0.25


def most_visible(traced: ItemSet, view: View) -> list[int]:
    """Returns the few objects whose reflections show most. Scatters, floors and rooms get none."""
    items, boxes, eye = traced.items, traced.boxes, view.view_to_world[:3, 3]
    sides, depths = np.ptp(boxes, axis=1), view.world_to_clip[3, :3] @ boxes.mean(axis=1).T
    depths = (depths + view.world_to_clip[3, 3]).clip(1e-9)
    shares = sides.mean(axis=1) * view.projection[1, 1] / (2 * depths)
    shares *= np.where(traced.traits["is_metal_or_glass"], 1, _GLOSS)
    fits = (items["reflection"] == Reflection.TRACED) & view.may_see(boxes)
    fits &= sides.min(axis=1) > _LEAST_COMPACT * sides.max(axis=1)
    fits &= (eye.clip(boxes[:, 0], boxes[:, 1]) != eye).any(axis=1) & (shares > _LEAST_VISIBLE)
    owners = dict.fromkeys(items["owner"][fits][np.argsort(-shares[fits])].tolist())
    table = traced.snapshot.table
    single = (uid for uid in owners if np.ptp(table.items["instance"][table.items_of(uid)]) == 0)
    return list(islice(single, _MOST_LIVE_PROBES))
