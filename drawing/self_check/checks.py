"""The checks. Each returns how far its picture is from what arithmetic gives."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import bpy
import numpy as np
from numpy.typing import ArrayLike

from ...blender_types import required
from ...cubemap import Cubemap
from ...cubemap.filtering import ggx
from ...files.working_space import to_rec709
from ...scene.materials.editing import MaterialGraph, feed
from ...settings import settings_of
from .. import device
from ..device.render_targets import RenderTargets
from ..device.untyped import gpu_types
from ..environment.prefilter import GpuFilter
from ..frame import Quality
from ..viewport.compositor import Compositor
from ..viewport.coverage import BlenderShading, Coverage
from ..viewport.features import Features
from .check_scene import AHEAD, CENTRE, SIZE, CheckScene, direction_sky, principled

_RED, _GREEN = np.array((1.0, 0, 0)), np.array((0, 1.0, 0))
_SKY_AHEAD, _SKY_BEHIND = np.array((0.5, 1, 0.5)), np.array((0.5, 0, 0.5))
_PLACE, _SLAB = (0, 4, 0), (3, 0.5, 3)
_SHINY = {"Base_Color": (1, 1, 1, 1), "Roughness": 0, "Specular_IOR_Level": 0.5}


class Check(NamedTuple):
    name: str
    error_in: Callable[[CheckScene], float]
    limit: float = 0.02


def _distance(actual: ArrayLike, expected: ArrayLike) -> float:
    return float(np.abs(np.subtract(actual, expected)).max())


def _sky(scene: CheckScene) -> float:
    return _distance([scene.picture(face) for face in range(6)], direction_sky(SIZE))


def _blurred_sky(scene: CheckScene) -> float:
    """The cosine lobe keeps two thirds of a direction."""
    scene.settings.sky_blur = 1
    return _distance(scene.picture()[CENTRE], (0.5, 0.5 + 1 / 3, 0.5))


def _lighting_maps(_scene: CheckScene) -> float:
    source = ggx.FilterSource.of(Cubemap(direction_sky(16)))
    on_gpu = GpuFilter.of(source).filtered(0.5, 4)
    return _distance(on_gpu.faces, ggx.filtered(source, 0.5, 4).faces)


def _image(scene: CheckScene) -> float:
    material, image = scene.material(), bpy.data.images.new("Cubemap Check", 4, 4, is_data=True)
    scene.created.append(image)
    image.generated_color = (1, 1, 1, 1)
    feed(principled(material).inputs["Emission Color"], MaterialGraph(material).image(image))
    scene.box(material, _PLACE, _SLAB)
    return _distance(scene.picture()[CENTRE], 1)


def _nodes(scene: CheckScene) -> float:
    """The box's front lies at y = 3.75."""
    material = scene.material(Emission_Color=(1, 1, 1, 1))
    graph = MaterialGraph(material)
    y = required(graph.add("SeparateXYZ", graph.add("NewGeometry")).node).outputs["Y"]
    feed(principled(material).inputs["Emission Strength"], graph.add("Math", y, operation="FRACT"))
    scene.box(material, _PLACE, _SLAB)
    return _distance(scene.picture()[CENTRE], 0.75)


def _scene_in_mirror(samples: int, scene: CheckScene) -> float:
    scene.box(scene.material((0, 0, 0), Metallic=1, **_SHINY), _PLACE, _SLAB)
    scene.box(scene.material((1, 0, 0)), (0, -4, 0), (20, 1, 20))
    return _distance(scene.picture(samples=samples)[CENTRE], _RED)


def _shadows(samples: int, scene: CheckScene) -> float:
    """In a closed box, a white wall gets only the light of the red ones."""
    scene.settings.lighting = "SCENE"
    scene.box(scene.material(Base_Color=(1, 1, 1, 1)), _PLACE, _SLAB)
    scene.box(scene.material((1, 0, 0)), (0, 0, 0), (12, 12, 12))
    return _distance(scene.picture(samples=samples)[CENTRE], _RED)


def _mirror(scene: CheckScene) -> float:
    scene.box(scene.material((0, 0, 0), Metallic=1, **_SHINY), _PLACE, _SLAB)
    return _distance(scene.picture()[CENTRE], _SKY_BEHIND)


def _probe(scene: CheckScene) -> float:
    mirror = settings_of(scene.box(scene.material((0, 0, 0), Metallic=1, **_SHINY), _PLACE, _SLAB))
    mirror.environment, mirror.probe_size = "SCENE", "32"
    scene.box(scene.material((1, 0, 0)), (0, -4, 0), (20, 1, 20))
    return _distance(scene.picture()[CENTRE], _RED)


def _glass(scene: CheckScene) -> float:
    """Each side of a slab reflects 4% head-on, and the two together 2r / (1 + r)."""
    scene.box(scene.material((0, 0, 0), Transmission_Weight=1, IOR=1.5, **_SHINY), _PLACE, _SLAB)
    reflected = 0.08 / 1.04
    return _distance(scene.picture()[CENTRE], _SKY_AHEAD + reflected * (_SKY_BEHIND - _SKY_AHEAD))


def _transparency(order: str, scene: CheckScene) -> float:
    """Each box is two layers at half opacity."""
    scene.settings.transparency = order
    scene.box(scene.material((1, 0, 0), Alpha=0.5), _PLACE, _SLAB)
    scene.box(scene.material((0, 1, 0), Alpha=0.5), (0, 6, 0), _SLAB)
    return _distance(scene.picture()[CENTRE], 0.75 * _RED + (0.75 * _GREEN + 0.25 * _SKY_AHEAD) / 4)


def _outline(scene: CheckScene) -> float:
    """The box's front reaches 6.6 pixels from the centre."""
    own = settings_of(scene.box(scene.material((0, 0, 0)), _PLACE, _SLAB))
    own.outline, own.outline_width, own.outline_color = True, 4, (1, 1, 1)
    return _distance(scene.picture()[CENTRE[0], [CENTRE[1], CENTRE[1] + 8]], [3 * [0], 3 * [1]])


def _effect(scene: CheckScene) -> float:
    scene.settings.effect, scene.settings.effect_gray = "GRAYSCALE", "AVERAGE"
    picture = scene.picture()
    return _distance(picture, picture.mean(axis=2, keepdims=True))


def _viewport(is_moving: bool, scene: CheckScene) -> float:
    """Draws into two empty layers that stand for a viewport's."""
    scene.box(scene.material((1, 0, 0)), _PLACE, _SLAB)
    accumulation = scene.accumulation(quality=Quality.MOVING if is_moving else Quality.DRAFT)
    frame = accumulation.frame
    layers = [device.empty_texture(frame.view.size, kind) for kind in ("RGBA16F", "RGBA8")]
    for layer in layers:
        device.clear(layer)
    scene_layer, overlay = (gpu_types.GPUFrameBuffer(color_slots=layer) for layer in layers)
    shading = BlenderShading(uses_solid_alpha=True, culls_back_faces=False)
    features = Features(frame.settings, blender_shading=shading)
    coverage = Coverage(frame, RenderTargets(frame.view.size), has_mask=True)
    accumulation.add_sample(device.Budget(frame.compiling))
    accumulation.show()
    with device.binding(overlay):
        compositor = Compositor(scene_layer, overlay, frame.view, features)
        compositor.draw_background_and_surfaces(accumulation, coverage, is_finished=not is_moving)
    picture = to_rec709(device.read_texture(layers[0])[::-1, :, :3])
    return _distance([picture[CENTRE], picture[2, 2]], [_RED, direction_sky(SIZE)[AHEAD, 2, 2]])


CHECKS = (
    Check("Sky", _sky),
    Check("Blurred sky", _blurred_sky),
    Check("Lighting maps", _lighting_maps),
    Check("Image texture", _image),
    Check("Shader nodes", _nodes),
    Check("Mirror", _mirror),
    Check("Flat mirror in motion", partial(_scene_in_mirror, 1)),
    Check("Traced reflection", partial(_scene_in_mirror, 2)),
    Check("Cached light", partial(_shadows, 1)),
    Check("Shadows and bounced light", partial(_shadows, 2)),
    Check("Probe", _probe),
    Check("Glass", _glass),
    Check("Exact transparency", partial(_transparency, "EXACT")),
    Check("Transparency by triangle", partial(_transparency, "TRIANGLE")),
    Check("Outline", _outline),
    Check("Effect", _effect),
    Check("Viewport at rest", partial(_viewport, False)),
    Check("Viewport in motion", partial(_viewport, True)),
)
