"""What a render of a view layer shows, read from the depsgraph that a render would get.

Python cannot ask for such a depsgraph. So a copy of the scene is rendered with our engine, which
only hands it over. Persistent Data keeps it alive, with its updates from frame to frame.
"""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager
from math import ceil
from typing import NamedTuple

import bpy
import numpy as np
from bpy.types import Depsgraph, Scene, ViewLayer
from mathutils import Matrix

from ..blender_types import EDITS, original_of, required
from ..cubemap import CubemapError
from ..cubemap.arrays import Floats
from ..files.codecs.pictures import set_image_format
from ..settings import settings_of
from .engine_choice import ENGINE
from .lamps import Lamp, read_lamp
from .object_facts import LayerFlags, ObjectFacts, layer_flags
from .rendering import WITHOUT_EXTRAS, render, unannounced
from .temporary import listening, temporary_blocks

UNBAKED_RIGID_BODIES = "they are not baked, so this shows the viewport's objects, not a render's"
# Blender lists curves, text and metaballs a second time, as instances of a mesh.
SHAPES = frozenset(["MESH", "CURVES", "POINTCLOUD", "VOLUME", "GPENCIL", "GREASEPENCIL"])
_LEAST_PIXELS = 4
_IDLE_RENDER = {"engine": ENGINE, "use_persistent_data": True, "use_multiview": False}

Listener = Callable[[Depsgraph], None]
# By the uid of a scene: who wants its depsgraph from our engine, in place of a picture.
takers: dict[int, Listener] = {}


class Shown(NamedTuple):
    """One shape or lamp in one place. Its `obj` is evaluated, and void once the walk goes on."""

    obj: bpy.types.Object
    matrix: Matrix
    # The scene's own object that puts it there.
    owner: bpy.types.Object
    facts: ObjectFacts
    # None for the owner itself.
    instance: bpy.types.DepsgraphObjectInstance | None
    # Or else only its hair.
    shows_self: bool

    @property
    def corners(self) -> Floats:
        """The corners of its bounding box, in the world."""
        matrix = np.array(self.matrix)
        return np.array(self.obj.bound_box) @ matrix[:3, :3].T + matrix[:3, 3]


class RenderedScene:
    """Get one from `rendered_scene`. Choosing any scene's render engine voids its `depsgraph`."""

    def __init__(self, scene: Scene, view_layer: ViewLayer) -> None:
        self.scene, self.view_layer = scene, view_layer
        self.depsgraph: Depsgraph
        # Each hears of every evaluation, while the depsgraph still lists its updates.
        self.listeners: list[Listener] = []
        # The uids of the objects that the depsgraph lists, although a render would not show them.
        self.hidden: frozenset[int] = frozenset()

    def evaluate(self) -> Depsgraph:
        """Brings the depsgraph up to the scene's present frame and edits."""
        with bpy.context.temp_override(scene=self.scene, view_layer=self.view_layer):
            self.depsgraph = bpy.context.evaluated_depsgraph_get()
        self.hidden = disabled_in_renders(self.scene)
        return self.depsgraph

    @property
    def is_exact(self) -> bool:
        return bool(self.depsgraph.mode == "RENDER")

    @property
    def evaluated_scene(self) -> Scene:
        return required(self.depsgraph.scene_eval)

    @property
    def camera(self) -> bpy.types.Object | None:
        """The evaluated camera of the present frame, if the user's scene has one."""
        camera = self.evaluated_scene.camera
        if camera is None or camera.type != "CAMERA":
            return None
        is_own = camera.original == self.scene.camera or original_of(camera).users_scene
        return camera if is_own else None

    @property
    def engine(self) -> str:
        """Whose nodes and whose lamp settings count: "CYCLES" or "EEVEE"."""
        return "EEVEE" if "EEVEE" in self.scene.render.engine else "CYCLES"

    def walk(self) -> Iterator[Shown]:
        """Yields every shape and every lamp, instances included."""
        flags = layer_flags(self.view_layer)
        known: dict[tuple[object, ...], ObjectFacts] = {}
        for instance in self.depsgraph.object_instances:
            obj, parent = required(instance.object), instance.parent
            owner = original_of(parent or obj)
            is_shown = instance.show_self or (instance.show_particles and has_hair(obj))
            if not (is_shown and (obj.type in SHAPES or obj.type == "LIGHT")):
                continue
            if owner.session_uid in self.hidden:
                continue
            if (key := (owner, obj.original, hash(obj.data))) not in known:
                facts = ObjectFacts.of(obj)
                facts = facts.within(ObjectFacts.of(parent)) if parent else facts
                known[key] = flags.get(owner.session_uid, LayerFlags()).applied_to(facts)
            matrix, as_instance = instance.matrix_world.copy(), instance if parent else None
            yield Shown(obj, matrix, owner, known[key], as_instance, instance.show_self)

    def lamps(self) -> Iterator[tuple[bpy.types.Object, Lamp]]:
        """Yields each lamp that gives light, with the original object that it is of."""
        for shown in self.walk():
            if shown.obj.type == "LIGHT":
                lamp, _ = read_lamp(shown.obj, shown.matrix, self.engine)
                if lamp:
                    yield original_of(shown.obj), lamp

    def sun_lamp(self) -> Lamp | None:
        """Returns the lamp that stands for the sky's sun, if a render has it."""
        wanted = settings_of(self.scene).sky_sun_lamp
        lamps = self.lamps() if wanted else ()
        return next((lamp for obj, lamp in lamps if obj == wanted and lamp.kind == "SUN"), None)


class _FromRender(RenderedScene):
    def __init__(self, scene: Scene, view_layer: ViewLayer, copy: Scene) -> None:
        super().__init__(scene, view_layer)
        self._copy = copy

    def evaluate(self) -> Depsgraph:
        scene, copy = self.scene, self._copy
        if bpy.app.is_job_running("RENDER"):
            raise CubemapError(f'Wait for the render to end, to read the scene "{scene.name}"')
        copy.frame_current, copy.frame_subframe = scene.frame_current, scene.frame_subframe
        takers[copy.session_uid] = self._take
        try:
            with unannounced():
                render(copy, saves=False)
        finally:
            del takers[copy.session_uid]
        return self.depsgraph

    def _take(self, depsgraph: Depsgraph) -> None:
        self.depsgraph = depsgraph
        for listener in self.listeners:
            listener(depsgraph)


@contextmanager
def rendered_scene(scene: Scene, view_layer: ViewLayer) -> Iterator[RenderedScene]:
    """Lends the reading of a view layer, which is yet to `evaluate`."""
    with ExitStack() as cleanup:
        if has_unbaked_rigid_bodies(scene):
            rendered = RenderedScene(scene, view_layer)
            cleanup.enter_context(viewport_updates(rendered.listeners))
        else:
            copy = _idle_copy(scene, view_layer, cleanup.enter_context(temporary_blocks()))
            rendered = _FromRender(scene, view_layer, copy)
        yield rendered


def sun_lamp_of(scene: Scene, view_layer: ViewLayer) -> Lamp | None:
    """Returns `RenderedScene.sun_lamp`, and reads the scene only if it names such a lamp."""
    if not settings_of(scene).sky_sun_lamp:
        return None
    with rendered_scene(scene, view_layer) as rendered:
        rendered.evaluate()
        return rendered.sun_lamp()


def viewport_updates(listeners: list[Listener]) -> AbstractContextManager[None]:
    """Tells the listeners of each update of a viewport's depsgraph meanwhile."""

    def tell(_scene: Scene, updated: Depsgraph) -> None:
        for listener in listeners if updated.mode == "VIEWPORT" else ():
            listener(updated)

    return listening(tell, *EDITS)


def has_unbaked_rigid_bodies(scene: Scene) -> bool:
    """Whether a copy of a scene would lack its simulation, which Blender copies only if baked."""
    world = scene.rigidbody_world
    has_bodies = world and world.enabled and world.collection and world.collection.all_objects
    return bool(world and has_bodies and not required(world.point_cache).is_baked)


def has_hair(obj: bpy.types.Object) -> bool:
    """Whether an object has particles that are rendered as strands."""
    return any(is_hair(required(system.settings)) for system in obj.particle_systems)


def is_hair(settings: bpy.types.ParticleSettings) -> bool:
    return settings.type == "HAIR" and settings.render_type == "PATH"


def has_sun_lamp(depsgraph: Depsgraph) -> bool:
    """Whether a depsgraph shows the lamp that stands for the sky's sun."""
    lamp = settings_of(required(depsgraph.scene)).sky_sun_lamp
    return bool(lamp) and any(obj.original == lamp for obj in depsgraph.objects)


def _idle_copy(scene: Scene, view_layer: ViewLayer, created: list[bpy.types.ID]) -> Scene:
    """Returns a copy whose render does nothing but evaluate it."""
    created.append(copy := scene.copy())
    copy.name = "Cubemap Reading"
    for name, value in (_IDLE_RENDER | WITHOUT_EXTRAS).items():
        setattr(copy.render, name, value)
    set_image_format(copy, "PNG", "8")  # Blender refuses a still render to a video.
    shorter_side = min(copy.render.resolution_x, copy.render.resolution_y)
    copy.render.resolution_percentage = ceil(100 * _LEAST_PIXELS / shorter_side)
    for layer in copy.view_layers:
        layer.use = layer.name == view_layer.name
        if hasattr(layer, "use_grease_pencil"):  # Blender would draw it, and take our context.
            layer.use_grease_pencil = False
    if copy.camera is None or copy.camera.type != "CAMERA":
        created.append(lens := bpy.data.cameras.new("Camera"))
        created.append(camera := bpy.data.objects.new("Camera", lens))
        copy.camera = camera
    return copy


def disabled_in_renders(scene: Scene) -> frozenset[int]:
    """Returns the uids of the objects that are disabled in renders, such as probes."""
    return frozenset(obj.session_uid for obj in set(scene.objects) - _enabled(scene.collection))


def _enabled(collection: bpy.types.Collection) -> set[bpy.types.Object]:
    own = {obj for obj in collection.objects if not obj.hide_render}
    return own.union(*(_enabled(child) for child in collection.children if not child.hide_render))
