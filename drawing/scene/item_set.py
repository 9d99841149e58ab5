"""Some items of a snapshot that a pass draws together."""

from functools import cached_property

from numpy.typing import NDArray

from ...cubemap.arrays import Floats
from ...scene.instances import bounds_of
from .draw_list import DrawList
from .snapshot import Snapshot


class ItemSet:
    """Valid until the snapshot's items change. Moving and deforming them keeps it."""

    def __init__(self, snapshot: Snapshot, items: NDArray) -> None:
        self.snapshot = snapshot
        self.items = items
        self._bounds: tuple[int, Floats] | None = None

    def __len__(self) -> int:
        return len(self.items)

    def where(self, is_wanted: NDArray) -> "ItemSet":
        return ItemSet(self.snapshot, self.items[is_wanted])

    @cached_property
    def traits(self) -> NDArray:
        """The traits of each item's material."""
        return self.snapshot.materials.traits[self.items["material"]]

    @cached_property
    def glass(self) -> "ItemSet":
        return self.where(self.traits["is_glass"])

    @cached_property
    def draw_list(self) -> DrawList:
        return DrawList.unordered(self.snapshot, self.items)

    @property
    def boxes(self) -> Floats:
        """A box in the world round each item."""
        return self.snapshot.table.boxes[self.items["place"]]

    @property
    def bounds(self) -> Floats:
        """A box in the world round them all, as they stand now."""
        placement = self.snapshot.table.placement
        if self._bounds is None or self._bounds[0] != placement:
            self._bounds = placement, bounds_of(self.boxes)
        return self._bounds[1]
