"""The samples that a view at rest gets: with shadows, bounced light and traced reflections."""

import time
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property

import numpy as np

from ..shaders import CompileBudget
from .passes import opaque, shadows, sky, transparent
from .passes.bounce import BounceMaps
from .passes.rays import RayTracer
from .state.frame_context import FrameContext

# After so many a viewport's picture is finished.
VIEWPORT_SAMPLES = 64


class Refinement:
    """Draws one sample after another into `frame.targets.color`, each in many short steps."""

    def __init__(self, frame: FrameContext) -> None:
        self._frame, visible = frame, frame.visible
        self.has_shadows = frame.settings.has_shadows and len(visible.items) > 0
        self.has_rays = frame.settings.reflects_scene and len(visible.traced_items) > 0
        self._steps: Iterator[None] | None = None
        self._budget = frame.compile_budget

    @classmethod
    def of(cls, frame: FrameContext) -> "Refinement | None":
        """None if the frame has nothing to gain."""
        if frame.is_moving or frame.settings.inspection:
            return None
        made = cls(frame)
        return made if made.has_shadows or made.has_rays else None

    @cached_property
    def is_noisy(self) -> bool:
        """Whether its samples differ by more than their shift, as those of plain mirrors do not."""
        visible = self._frame.visible
        materials = (
            visible.snapshot.materials[i] for i in np.unique(visible.traced_items["material"])
        )
        return self.has_shadows or any(each.is_glass or not each.is_polished for each in materials)

    def advance(self, sample: int, budget: CompileBudget, seconds: float) -> bool:
        """Works on a sample for at least one step, and returns whether it is finished."""
        deadline = time.perf_counter() + seconds
        if self._steps is None:
            self._steps, self._budget = self._draw(sample, budget), budget
        for _ in self._steps:
            if self._budget.is_exceeded:
                break
            if time.perf_counter() > deadline:
                return False
        self._steps = None
        return not self._budget.is_exceeded  # With a stand-in in it, it is drawn again.

    @cached_property
    def _light_maps(self) -> tuple[shadows.ShadowMaps, BounceMaps]:
        cascades = shadows.cascades_for(self._frame)
        return shadows.ShadowMaps(self._frame, cascades), BounceMaps(self._frame, cascades)

    @cached_property
    def _tracer(self) -> RayTracer:
        return RayTracer(self._frame)

    def _draw(self, sample: int, budget: CompileBudget) -> Iterator[None]:
        frame = self._frame = replace(self._frame, compile_budget=budget)
        frame = replace(frame, view=replace(frame.view, sample=sample, has_tent_filter=True))
        for maps in self._light_maps if self.has_shadows else ():
            frame = yield from maps.draw(frame)
        if self.has_rays:
            frame = replace(frame, visible=frame.visible.without_traced)
        opaque.draw(frame)
        sky.draw(frame)
        if self.has_rays:
            yield from self._tracer.draw(frame)
        transparent.draw(frame)
