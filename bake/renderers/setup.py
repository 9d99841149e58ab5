"""Setting each render engine up so that its six views agree along their edges."""

import bpy

from ...blender_types import required
from ...scene.rendering import check_cycles
from ..options import BakeOptions

# EEVEE went by another name from 4.2 to 4.5.
EEVEE = "BLENDER_EEVEE" if bpy.app.version >= (5, 0, 0) else "BLENDER_EEVEE_NEXT"
CYCLES, WORKBENCH = "CYCLES", "BLENDER_WORKBENCH"
ENGINES = {"cycles": CYCLES, "eevee": EEVEE, "workbench": WORKBENCH}
PREVIEW = "preview"  # ours, which needs no setting up

_WORKBENCH_SAMPLE_COUNTS = (5, 8, 11, 16, 32)


def engine_of(options: BakeOptions) -> str:
    """Returns Blender's name for the engine that renders a bake, or `PREVIEW`."""
    if options.engine == "scene":
        return options.scene.render.engine
    return ENGINES.get(options.engine, PREVIEW)


def may_have_seams(options: BakeOptions) -> bool:
    """EEVEE's screen-space effects and Cycles' denoiser see one face at a time."""
    if engine_of(options) == CYCLES:
        return _denoises(options.scene) and required(options.view_layer.cycles).use_denoising
    return engine_of(options) == EEVEE


def renders_materials(options: BakeOptions) -> bool:
    """Whether the engine renders the World and the materials' nodes."""
    return engine_of(options) not in (WORKBENCH, PREVIEW)


def _denoises(scene: bpy.types.Scene) -> bool:
    check_cycles()
    import _cycles  # type: ignore[import-not-found]

    # Some Linux distributions build without the denoiser, and asking for it ends the render.
    return bool(required(scene.cycles).use_denoising and _cycles.with_openimagedenoise)


def set_engine(copy: bpy.types.Scene, engine: str, samples: int | None) -> None:
    if engine == "cycles":
        check_cycles()
    if engine in ENGINES:
        copy.render.engine = ENGINES[engine]  # type: ignore[assignment]
    if samples:
        copy.view_layers[0].samples = 0  # A layer's own count would win.
    if copy.render.engine == CYCLES:
        cycles = required(copy.cycles)
        cycles.samples = samples or cycles.samples
        # What one view culls, another sees.
        cycles.use_camera_cull = False
        cycles.use_denoising = _denoises(copy)
    elif copy.render.engine == WORKBENCH:
        _set_workbench(copy, samples)
    elif samples:
        required(copy.eevee).taa_render_samples = samples


def _set_workbench(copy: bpy.types.Scene, samples: int | None) -> None:
    display = required(copy.display)
    shading = required(display.shading)
    # Lights and matcaps that turn with the camera would light each face differently.
    if shading.light == "MATCAP":
        shading.light = "STUDIO"
    shading.use_world_space_lighting = True
    shading.use_dof = False
    if samples:
        enough = next((count for count in _WORKBENCH_SAMPLE_COUNTS if count >= samples), 32)
        display.render_aa = "OFF" if samples == 1 else str(enough)  # type: ignore[assignment]
