"""Making a World that shows a sky, for Blender's own engines."""

import tempfile
from functools import partial
from math import cos
from pathlib import Path

import bpy
from bpy.types import Image, NodeSocket, NodeTree

from ...blender_types import give_nodes, required
from ...cubemap import Cubemap
from ...cubemap.frames import NATIVE
from ...cubemap.layouts import equirect
from ...cubemap.sun import CONE, SkyLight
from ...files.codecs.pictures import write_picture
from ...files.converting import Placement
from ...files.importing.sky import Sky
from ...files.paths import stored_path
from ...files.working_space import to_working_space
from ..materials.editing import add_node, feed


def world_showing(
    image: Image, placement: Placement, sun: SkyLight | None = None, light: Image | None = None
) -> bpy.types.World:
    """Returns a new World. Only cameras see its `sun`, for which a lamp is to give the light.

    Given another picture to `light` with, only cameras see the `image`.
    """
    rotation, strength = placement
    world = bpy.data.worlds.new("Sky")
    give_nodes(world)
    tree = required(world.node_tree)
    background = next(node for node in tree.nodes if node.type == "BACKGROUND")
    x, y = background.location[:]
    add = partial(add_node, tree)
    direction = add("TexCoord", (x - 700, y)).outputs[0]
    turn = direction, (0, 0, 0), (0, 0, rotation)
    direction = add("Mapping", (x - 520, y), *turn, vector_type="TEXTURE").outputs[0]
    color = add("TexEnvironment", (x - 320, y), direction, image=image).outputs[0]
    if light:
        lighting = add("TexEnvironment", (-800, 700), direction, image=light).outputs[0]
        is_camera = add("LightPath", (-520, 700)).outputs["Is Camera Ray"]
        color = add("MixRGB", (-240, 700), is_camera, lighting, color).outputs[0]
    color = _without_sun(tree, color, direction, sun) if sun else color
    feed(background.inputs["Color"], color)
    feed(background.inputs["Strength"], strength)
    return world


def _without_sun(tree: NodeTree, color: NodeSocket, way: NodeSocket, sun: SkyLight) -> NodeSocket:
    add = partial(add_node, tree)
    towards = (sun.direction @ NATIVE.matrix).tolist()
    fill = *to_working_space(sun.fill[None, None])[0, 0], 1
    cosine = add("VectorMath", (-800, -200), way, towards, operation="DOT_PRODUCT").outputs["Value"]
    inside = add("Math", (-620, -200), cosine, cos(CONE), operation="GREATER_THAN").outputs[0]
    is_camera = add("LightPath", (-440, -200)).outputs["Is Camera Ray"]
    hides = add("Math", (-260, -200), inside, is_camera, operation="GREATER_THAN").outputs[0]
    return add("MixRGB", (-80, -200), hides, color, fill, blend_type="DARKEN").outputs[0]


def image_of_sky(sky: Sky, path: Path | None, packs: bool) -> Image:
    """A new image for a World: the sky's own file at `path` if it is a plain panorama."""
    if not (sky.is_plain_panorama and path):
        return _packed_panorama(sky.cubemap)
    image = bpy.data.images.load(str(path))
    image.filepath = stored_path(path)
    if packs:
        image.pack()
    return image


def _packed_panorama(cubemap: Cubemap) -> Image:
    """The cubemap as a packed panorama, since a World takes no cube."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        path = Path(scratch, "Sky.exr")
        # Blender blends the two poles across the last rows, so those are to be narrow.
        size = min(max(cubemap.size, 128), 2048)
        write_picture(path, equirect.from_cubemap(cubemap, size), "exr")
        image = bpy.data.images.load(str(path))
        image.pack()
    image.filepath_raw = "//Sky.exr"
    return image
