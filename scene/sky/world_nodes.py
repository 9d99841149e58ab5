"""Making a World that shows a sky, for Blender's own engines."""

import tempfile
from math import cos
from pathlib import Path
from typing import Any

import bpy
from bpy.types import Image

from ...blender_types import give_nodes
from ...cubemap import Cubemap
from ...cubemap.frames import NATIVE
from ...cubemap.layouts import equirect
from ...cubemap.sun import CONE, SkyLight
from ...files.codecs.pictures import write_picture
from ...files.converting import Placement
from ...files.importing.sky import Sky
from ...files.paths import stored_path
from ...files.working_space import to_working_space


def world_showing(
    image: Image, placement: Placement, sun: SkyLight | None = None, light: Image | None = None
) -> bpy.types.World:
    """Returns a new World. Only cameras see its `sun`, for which a lamp is to give the light.

    Given another picture to `light` with, only cameras see the `image`.
    """
    rotation, strength = placement
    world = bpy.data.worlds.new("Sky")
    give_nodes(world)
    tree: Any = world.node_tree  # The stubs cannot know the kinds of its nodes.
    background = next(node for node in tree.nodes if node.type == "BACKGROUND")
    kinds = ("TexCoord", "Mapping", "TexEnvironment")
    direction, mapping, texture = nodes = [tree.nodes.new(f"ShaderNode{kind}") for kind in kinds]
    for node, offset in zip(nodes, (-700, -520, -320), strict=True):
        node.location = background.location.x + offset, background.location.y
    mapping.vector_type, texture.image = "TEXTURE", image
    mapping.inputs["Rotation"].default_value.z = rotation
    background.inputs["Strength"].default_value = strength
    tree.links.new(direction.outputs["Generated"], mapping.inputs["Vector"])
    tree.links.new(mapping.outputs[0], texture.inputs["Vector"])
    color = texture.outputs[0]
    color = _lit_by(tree, color, mapping.outputs[0], light) if light else color
    color = _without_sun(tree, color, mapping.outputs[0], sun) if sun else color
    tree.links.new(color, background.inputs["Color"])
    return world


def _lit_by(tree: Any, color: Any, direction: Any, light: Image) -> Any:
    kinds = ("TexEnvironment", "LightPath", "MixRGB")
    texture, ray, choice = nodes = [tree.nodes.new(f"ShaderNode{kind}") for kind in kinds]
    for column, node in enumerate(nodes):
        node.location = 280 * column - 800, 700
    texture.image = light
    tree.links.new(direction, texture.inputs["Vector"])
    sources = ray.outputs["Is Camera Ray"], texture.outputs[0], color
    for source, target in zip(sources, choice.inputs, strict=True):
        tree.links.new(source, target)
    return choice.outputs[0]


def _without_sun(tree: Any, color: Any, direction: Any, sun: SkyLight) -> Any:
    kinds = ("VectorMath", "Math", "LightPath", "Math", "MixRGB")
    cosine, inside, ray, hides, darken = nodes = [tree.nodes.new(f"ShaderNode{k}") for k in kinds]
    for column, node in enumerate(nodes):
        node.location = 180 * column - 800, -200
    cosine.operation = "DOT_PRODUCT"
    inside.operation = hides.operation = "GREATER_THAN"
    cosine.inputs[1].default_value = sun.direction @ NATIVE.matrix
    inside.inputs[1].default_value = cos(CONE)
    darken.blend_type = "DARKEN"
    darken.inputs[2].default_value = *to_working_space(sun.fill[None, None])[0, 0], 1
    tree.links.new(direction, cosine.inputs[0])
    tree.links.new(cosine.outputs["Value"], inside.inputs[0])
    tree.links.new(inside.outputs[0], hides.inputs[0])
    tree.links.new(ray.outputs["Is Camera Ray"], hides.inputs[1])
    tree.links.new(hides.outputs[0], darken.inputs[0])
    tree.links.new(color, darken.inputs[1])
    return darken.outputs[0]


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
