"""The passes, in order. Viewports, probes, flat mirrors, bakes and pictures all run them."""

from functools import partial
from weakref import proxy

from . import device
from .frame import Frame, Pass
from .passes.cached_light import CachedLight
from .passes.flat_mirrors import FlatMirrors
from .passes.inspection import Inspection
from .passes.lighting import Lighting
from .passes.near_bounce import NearBounce
from .passes.opaque import Opaque
from .passes.outlines import Outlines
from .passes.probes import Probes
from .passes.rays import Rays
from .passes.sampled_shadows import SampledShadows
from .passes.sky import Sky
from .passes.transparent import Transparent
from .scene.changes import Changes


class Pipeline:
    """Draws linear samples of one scene. It outlives views, and so does what its passes keep."""

    def __init__(self) -> None:
        # Weakly, or all its textures would wait for Python's collector of cycles.
        draw = partial(Pipeline.draw, proxy(self))
        self.cached_light = CachedLight()
        self.probes = Probes(draw)
        self.passes: list[Pass] = [
            Lighting(),
            self.cached_light,
            NearBounce(self.cached_light),
            SampledShadows(self.cached_light),
            self.probes,
            FlatMirrors(draw),
            Opaque(),
            Sky(),
            Rays(),
            Transparent(),
            Inspection(),
            Outlines(),
        ]

    def sync(self, changes: Changes) -> None:
        for stage in self.passes:
            stage.sync(changes)

    def draw(self, frame: Frame) -> device.Steps:
        """Draws one sample into the frame's targets."""
        for stage in self.passes:
            yield from stage.draw(frame)
