"""Having Cycles bake the light that an engine's own lamps do not give."""

import time
from collections import defaultdict
from collections.abc import Generator, Sequence
from contextlib import ExitStack
from dataclasses import replace
from datetime import timedelta
from pathlib import Path

import bpy
import numpy as np
from bpy.types import ID, Material, Mesh, NodeSocket, Object, Scene

from ....blender_types import in_scene, required
from ....cubemap.arrays import Floats
from ....files.working_space import to_rec709
from ....scene.light_linking import Linking
from ....scene.materials.editing import MaterialGraph, feed
from ....scene.rendering import render_errors, small_scene, unannounced
from ....scene.temporary import set_for_now, temporary_blocks
from ...options import BakeOptions
from ...renderers.as_shown import as_it_is_baked
from ...renderers.scene_copy import copy_scene
from ...renderers.setup import PREVIEW
from ...survey import Survey
from .atlas import Atlas
from .cleaning import cleaned
from .receiver import Receiver

_ROUGH_SAMPLES, _BACK_FACE_SAMPLES = 16, 8
# Unless samples are asked for, the scene's are taken, up to so many for the whole map.
_MOST_PATHS = 1 << 25
# Between two runs of so many paths the window can redraw, and Esc can stop the bake.
_PATHS_IN_A_RUN = 1 << 22
_HIDDEN_FROM = "diffuse", "glossy", "transmission", "volume_scatter", "shadow"
_TO_ALL = Linking(frozenset(), frozenset())


def samples_of(options: BakeOptions, size: int) -> int:
    if options.engine == PREVIEW:
        return _ROUGH_SAMPLES
    usual = max(_MOST_PATHS // size**2, 64)
    return options.samples or min(required(options.scene.cycles).samples, usual, 512)


def baked(
    atlas: Atlas,
    receiver: Receiver,
    width: float,
    options: BakeOptions,
    survey: Survey,
    live_lamps: Sequence[Object],
) -> Generator[str, None, Floats]:
    """Yields its progress, and returns the irradiance over pi, bottom row first."""
    samples, size, lift = samples_of(options, atlas.size), atlas.size, receiver.lift(width)
    runs = 2 * max(min(samples * size**2 // _PATHS_IN_A_RUN, samples // 2) // 2, 1)
    options = replace(options, engine="cycles", samples=max(samples // runs, 1), size=128)
    yield "Baking the lightmap"
    with temporary_blocks() as created, ExitStack() as cleanup:
        target = _Target(size, created)
        back_faces = _back_faces(receiver, lift, target, created)
        scene = copy_scene(options, Path(), created)
        own = set(scene.collection.objects)
        cleanup.enter_context(as_it_is_baked(options, [survey], [scene]))
        suns = set(scene.collection.objects) - own
        live = {*live_lamps, *suns}
        linked = _linked_lamps(survey.sources - live)
        groups = {
            target.receiving(receiver.only(np.isin(receiver.blocks, blocks)), lift, scene): unlit_by
            for unlit_by, blocks in _by_lamps_that_miss(atlas, live, linked).items()
        }
        for lamp in (*live, *linked):
            is_lit = {obj: lamp not in unlit_by for obj, unlit_by in groups.items()}
            created.append(receivers := _receivers(linked.get(lamp, _TO_ALL), is_lit))
            cleanup.enter_context(set_for_now(lamp.light_linking, "receiver_collection", receivers))
        required(scene.cycles).use_denoising = required(scene.cycles).use_adaptive_sampling = False
        scene.view_layers[0].samples, scene.render.use_multiview = 0, False
        halves, start = [np.zeros((size, size, 4), np.float32) for _ in range(2)], time.monotonic()
        for run in range(runs):
            required(scene.cycles).seed = run
            halves[run % 2] += target.bake(scene, [*groups], {"DIRECT", "INDIRECT"}) * (2 / runs)
            left = round((time.monotonic() - start) * (runs - run - 1) / (run + 1))
            yield f"Baking the lightmap, {(run + 1) / runs:.0%}, {timedelta(seconds=left)} left"
    return to_rec709(cleaned(halves, back_faces, atlas))


def _linked_lamps(objects: set[Object]) -> dict[Object, Linking]:
    """Returns the lamps and the glowing meshes that do not light everything."""
    found = {obj: Linking.of(required(obj.light_linking).receiver_collection) for obj in objects}
    return {obj: linking for obj, linking in found.items() if linking}


def _by_lamps_that_miss(
    atlas: Atlas, live: set[Object], linked: dict[Object, Linking]
) -> dict[frozenset[Object], list[int]]:
    """Groups the numbers of the blocks by the lamps whose direct light they are not to get."""
    pieces = [block.piece for block in atlas.blocks]
    rows = [(piece.owner.session_uid, piece.model.source.session_uid) for piece in pieces]
    uids = np.array(rows, [("owner", int), ("source", int)])
    is_left_out = {lamp: linking.leaves_out(uids) for lamp, linking in linked.items()}
    groups = defaultdict(list)
    for number, block in enumerate(atlas.blocks):
        missing = frozenset(lamp for lamp in linked if is_left_out[lamp][number])
        # The engine's lamps shine on the front, and not through anything.
        groups[missing if block.is_behind else missing | live].append(number)
    return groups


def _receivers(linking: Linking, is_lit: dict[Object, bool]) -> bpy.types.Collection:
    """Returns a lamp's receiver collection, which also says whether it lights each of ours."""
    uids = linking.included | linking.excluded
    members = (obj for obj in bpy.data.objects if obj.session_uid in uids)
    states = {obj: obj.session_uid not in linking.excluded for obj in members}
    # Including a first object would exclude all others.
    states |= {obj: lit for obj, lit in is_lit.items() if linking.included or not lit}
    collection = bpy.data.collections.new("Lightmap")
    for obj in states:
        collection.objects.link(obj)
    for link, lit in zip(collection.collection_objects, states.values(), strict=True):
        required(link.light_linking).link_state = "INCLUDE" if lit else "EXCLUDE"
    return collection


class _Target:
    """The picture that is baked into, and the white material that names it."""

    def __init__(self, size: int, created: list[ID]) -> None:
        self.size, self._created = size, created
        linear = {"alpha": True, "float_buffer": True, "is_data": True}
        self._image = bpy.data.images.new("Lightmap", size, size, **linear)
        self._white, graph, output = _material(created)
        feed(output, graph.add("BsdfDiffuse", (1, 1, 1, 1)))
        nodes = required(self._white.node_tree).nodes
        nodes.active = nodes.new("ShaderNodeTexImage")
        nodes.active.image = self._image  # type: ignore[attr-defined]
        created.append(self._image)

    def receiving(self, receiver: Receiver, lift: float, scene: Scene) -> Object:
        obj = _object(receiver.mesh(lift), self._white, scene, self._created)
        for ray in _HIDDEN_FROM:
            setattr(obj, f"visible_{ray}", False)
        return obj

    def bake(self, scene: Scene, objects: list[Object], passes: set[str]) -> Floats:
        pixels = np.zeros((self.size, self.size, 4), np.float32)
        self._image.pixels.foreach_set(pixels.ravel())  # type: ignore[attr-defined]
        chosen = dict.fromkeys(("selected_objects", "selected_editable_objects"), objects)
        selection = in_scene(scene, object=objects[0], active_object=objects[0], **chosen)
        with selection, render_errors(), unannounced():
            bpy.ops.object.bake(
                type="DIFFUSE",
                pass_filter=passes,  # type: ignore[arg-type]
                margin=0,
                use_clear=False,
                use_selected_to_active=False,
                target="IMAGE_TEXTURES",
                save_mode="INTERNAL",
            )
        self._image.pixels.foreach_get(pixels.ravel())  # type: ignore[attr-defined]
        return pixels


def _back_faces(receiver: Receiver, lift: float, target: _Target, created: list[ID]) -> Floats:
    """Returns how much of each texel's view is back faces: in red at all, and in green near by."""
    scene = small_scene(created, _BACK_FACE_SAMPLES)
    glowing, graph, output = _material(created)
    is_back = required(graph.add("NewGeometry").node).outputs["Backfacing"]
    distance = required(graph.add("LightPath").node).outputs["Ray Length"]
    is_near = graph.math("LESS_THAN", distance, 2 * receiver.texel(target.size))
    feed(output, graph.add("Emission", graph.add("CombineColor", 1.0, is_near, 0.0), is_back))
    required(glowing.cycles).emission_sampling = "NONE"
    front = receiver.only(~receiver.is_behind)
    _object(front.only(~front.is_clear).mesh(0, is_shaded=False), glowing, scene, created)
    return target.bake(scene, [target.receiving(front, lift, scene)], {"DIRECT"})


def _material(created: list[ID]) -> tuple[Material, MaterialGraph, NodeSocket]:
    created.append(material := bpy.data.materials.new("Lightmap"))
    graph = MaterialGraph(material)
    return material, graph, graph.outputs()[0].inputs["Surface"]


def _object(mesh: Mesh, material: Material, scene: Scene, created: list[ID]) -> Object:
    mesh.materials.append(material)
    created += [mesh, obj := bpy.data.objects.new("Lightmap", mesh)]
    scene.collection.objects.link(obj)
    return obj
