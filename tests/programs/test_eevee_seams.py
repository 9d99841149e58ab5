"""Apart from the other bakes, since EEVEE takes a minute to compile its ray tracing in software."""

import bpy
import pytest

import scenes
from cubemap_studio.bake import job as baking
from cubemap_studio.bake.from_settings import tasks_of_panel
from cubemap_studio.cubemap.filtering import overlap


@pytest.mark.long
def test_overlap_hides_eevees_seams_and_without_it_they_are_reported(scene, settings, tmp_path):
    panel = settings.bake
    panel.folder, panel.format = str(tmp_path), "EXR"
    scenes.flat_world(0.6)
    scene.eevee.use_raytracing = scene.eevee.use_fast_gi = True
    scene.eevee.fast_gi_method = "AMBIENT_OCCLUSION_ONLY"
    scenes.add("plane", scenes.material(Roughness=0.15, Metallic=0.6), size=40, location=(0, 0, -1))
    for x, y in ((1.8, 0.3), (-0.4, -1.7), (-1.6, 1.2)):
        scenes.add(
            "cube", scenes.material(Base_Color=(0.1, 0.1, 0.1)), size=1, location=(x, y, -0.5)
        )
    panel.engine, panel.size, panel.samples = "EEVEE", 96, 4
    steps, warned = [], []
    for panel.overlap in (0, 0.1):
        panel.name = f"map{len(steps)}"
        warned.append(
            any(
                "seam" in each
                for each in baking.Bake(tasks_of_panel(panel, bpy.context)).run().warnings
            )
        )
        steps.append(overlap.edge_step(scenes.load_float_faces(tmp_path, panel.name + "_{}.exr")))
    print("steps across edges without and with overlap:", steps)
    assert warned == [True, steps[1] > overlap.VISIBLE_STEP]
    assert steps[1] < steps[0] / 4
