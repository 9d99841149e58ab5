"""A disposable scene for one check, with the means to fill it and to draw it."""

from collections.abc import Sequence
from typing import Any

import bmesh
import bpy
import numpy as np
from bpy.types import ID, Material, Object
from mathutils import Matrix

from ...blender_types import give_nodes, required
from ...cubemap import Cubemap
from ...cubemap.arrays import Floats
from ...cubemap.faces import texel_directions
from ...cubemap.frames import NATIVE
from ...files.importing.sky import Sky
from ...files.working_space import to_rec709, to_working_space
from ...settings import settings_of
from .. import device
from ..accumulation import Accumulation
from ..device.render_targets import RenderTargets
from ..environment.skies import LoadedSky
from ..frame import Quality
from ..offscreen.render import resolve
from ..renderer import SceneRenderer
from ..scene.visible_set import Visibility
from ..state.draw_settings import DrawSettings
from ..state.effects import Effect
from ..state.view import View

SIZE = 33
CENTRE = SIZE // 2, SIZE // 2
# The face of a cubemap that looks along +Y.
AHEAD = int(np.argmax(NATIVE.face_axes[:, 0, 1]))


def direction_sky(size: int) -> Floats:
    """Faces whose colour is 0.5 + 0.5 x the direction in the world."""
    return 0.5 + 0.5 * (texel_directions(size) @ NATIVE.matrix)


class CheckScene:
    """It is seen from the origin, along +Y, under the `direction_sky`."""

    def __init__(self) -> None:
        self.scene = bpy.data.scenes.new("Cubemap Check")
        self.settings = settings_of(self.scene)
        self.created: list[ID] = [self.scene]
        self.sky = LoadedSky(Sky(Cubemap(direction_sky(32)), ()))

    def material(self, color: Sequence[float] = (0, 0, 0), **inputs: object) -> Material:
        """A Principled BSDF that glows in `color`, and is black but for the other `inputs`."""
        material = bpy.data.materials.new("Cubemap Check")
        self.created.append(material)
        give_nodes(material)
        glow = to_working_space(np.array([[color]], np.float32))[0, 0]
        defaults = {"Base_Color": (0, 0, 0, 1), "Specular_IOR_Level": 0, "Emission_Strength": 1}
        for name, value in {**defaults, "Emission_Color": (*glow, 1), **inputs}.items():
            principled(material).inputs[name.replace("_", " ")].default_value = value
        return material

    def box(self, material: Material, centre: Sequence[float], sides: Sequence[float]) -> Object:
        mesh, built = bpy.data.meshes.new("Cubemap Check"), bmesh.new()
        bmesh.ops.create_cube(built, size=1, matrix=Matrix.Diagonal((*sides, 1)))
        built.to_mesh(mesh)
        built.free()
        mesh.materials.append(material)
        obj = bpy.data.objects.new("Cubemap Check", mesh)
        self.created += [obj, mesh]
        obj.location = centre
        self.scene.collection.objects.link(obj)
        return obj

    def accumulation(self, face: int = AHEAD, quality: Quality = Quality.DRAFT) -> Accumulation:
        layer, renderer = self.scene.view_layers[0], SceneRenderer()
        layer.update()
        renderer.sync(required(layer.depsgraph), self.sky)
        view = View.of_face(face, (0, 0, 0), SIZE, (0.1, 100))
        settings = DrawSettings.of(self.scene, self.sky)
        frame = renderer.frame(settings, view, RenderTargets(view.size), Visibility(), quality)
        renderer.prepare(frame, device.Budget(renderer.compiling))
        return Accumulation(renderer.pipeline, frame)

    def picture(self, face: int = AHEAD, samples: int = 1) -> Floats:
        pixels = resolve(self.accumulation(face), samples, Effect.of(self.settings))
        return to_rec709(pixels[..., :3])

    def close(self) -> None:
        bpy.data.batch_remove(self.created)


def principled(material: Material) -> Any:
    """Untyped, since the stubs cannot know the kinds of its sockets."""
    nodes = required(material.node_tree).nodes
    return next(node for node in nodes if node.type == "BSDF_PRINCIPLED")
