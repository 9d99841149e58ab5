"""Building blocks for test scenes, in the real bpy."""

from dataclasses import replace
from pathlib import Path
from uuid import uuid4

import bpy
import numpy as np
from mathutils import Vector

from cubemap_studio.cubemap import Cubemap
from cubemap_studio.drawing import device
from cubemap_studio.drawing.accumulation import Accumulation
from cubemap_studio.drawing.device import context as gpu_context
from cubemap_studio.drawing.device.render_targets import RenderTargets
from cubemap_studio.drawing.environment import skies
from cubemap_studio.drawing.frame import Quality
from cubemap_studio.drawing.offscreen.render import Look, Offscreen, load, resolve
from cubemap_studio.drawing.scene.visible_set import Visibility
from cubemap_studio.drawing.state.draw_settings import DrawSettings
from cubemap_studio.drawing.state.view import View
from cubemap_studio.drawing.viewport.manager import manager
from support import FACES, export, output_of


def world_nodes():
    world = bpy.context.scene.world = bpy.data.worlds.new("World")
    world.use_nodes = True
    return world.node_tree, world.node_tree.nodes["Background"].inputs["Color"]


def flat_world(value):
    world_nodes()[1].default_value = (*np.broadcast_to(value, 3), 1)


def direction_world():
    tree, color = world_nodes()
    direction, scaled = (tree.nodes.new(f"ShaderNode{kind}") for kind in ("TexCoord", "VectorMath"))
    scaled.operation = "MULTIPLY_ADD"
    scaled.inputs[1].default_value = scaled.inputs[2].default_value = (0.5, 0.5, 0.5)
    tree.links.new(direction.outputs["Generated"], scaled.inputs[0])
    tree.links.new(scaled.outputs[0], color)


def panorama_world(path, through=None):
    """Returns its Environment Texture, whose colour may go `through` a node of some kind."""
    tree, color = world_nodes()
    environment = tree.nodes.new("ShaderNodeTexEnvironment")
    environment.image = bpy.data.images.load(str(path))
    if through:
        node = tree.nodes.new(f"ShaderNode{through}")
        tree.links.new(node.outputs[0], color)
        color = node.inputs["Color"]
    tree.links.new(environment.outputs[0], color)
    return environment


def material(**inputs):
    """Keywords are the Principled BSDF's inputs, with underscores for spaces."""
    made = bpy.data.materials.new("Material")
    made.use_nodes = True
    for name, value in inputs.items():
        socket = principled(made).inputs[name.replace("_", " ")]
        socket.default_value = (*value, 1) if np.shape(value) == (3,) else value
    return made


def principled(of):
    return of.node_tree.nodes["Principled BSDF"]


def glowing(color, alpha=1.0):
    """Shows exactly `color`, under any light."""
    return material(
        Base_Color=(0, 0, 0),
        Specular_IOR_Level=0,
        Emission_Color=color,
        Emission_Strength=1,
        Alpha=alpha,
    )


def add(kind, surface=None, smooth=False, **options):
    getattr(bpy.ops.mesh, f"primitive_{kind}_add")(**options)
    made = bpy.context.view_layer.objects.active
    made.select_set(False)
    if surface:
        made.data.materials.append(surface)
    if smooth:
        made.data.shade_smooth()
    return made


def camera(location, look_at=(0, 0, 0), **lens):
    scene = bpy.context.scene
    scene.camera = bpy.data.objects.new("Camera", bpy.data.cameras.new("Camera"))
    scene.collection.objects.link(scene.camera)
    scene.camera.location = location
    ahead = Vector(look_at) - Vector(location)
    scene.camera.rotation_euler = ahead.to_track_quat("-Z", "Y").to_euler()
    for name, value in lens.items():
        setattr(scene.camera.data, name, value)
    return scene.camera


def load_float(path):
    image = bpy.data.images.load(str(path))
    pixels = np.array(image.pixels[:], np.float32).reshape(image.size[1], image.size[0], -1)
    bpy.data.images.remove(image)
    return pixels[::-1, :, :3]


def load_float_faces(folder, pattern="cubemap_{}.exr"):
    return np.array([load_float(folder / pattern.format(face)) for face in FACES])


def image(pixels, is_data=False):
    """Of linear RGBA, top row first."""
    height, width = np.shape(pixels)[:2]
    made = bpy.data.images.new("Image", width, height, float_buffer=True, is_data=is_data)
    made.alpha_mode = "CHANNEL_PACKED"
    made.pixels.foreach_set(np.array(pixels, np.float32)[::-1].ravel())
    return made


def plug(into, socket, picture, output="Color"):
    texture = into.node_tree.nodes.new("ShaderNodeTexImage")
    texture.image = picture
    into.node_tree.links.new(texture.outputs[output], principled(into).inputs[socket])
    return texture


def pane(surface, location=(0, 0, 0), size=2, heading=0):
    """Upright, facing -Y."""
    return add("plane", surface, location=location, size=size, rotation=(np.pi / 2, 0, heading))


def front_camera(width=4):
    return camera((0, -10, 0), type="ORTHO", ortho_scale=width)


def sky(folder, faces):
    """Makes the scene's sky of float `faces`, or of one value."""
    if np.ndim(faces) < 4:
        faces = np.broadcast_to(np.float32(faces), (6, 4, 4, 3))
    output = output_of(folder / uuid4().hex, format="exr")
    export(Cubemap(np.array(faces, np.float32)), output)
    bpy.context.scene.cubemap_studio.sky_path = str(output.paths[0])


def preview(size=64, samples=1, problems=None, hidden=frozenset(), is_for_render=False, **look):
    """The add-on's look through the scene's camera."""
    load(bpy.context.scene)
    depsgraph, offscreen = bpy.context.evaluated_depsgraph_get(), Offscreen()
    view = View.of_scene(depsgraph, np.broadcast_to(size, 2).tolist())
    visibility = Visibility(hidden, is_for_render)
    picture = offscreen.picture(depsgraph, view, Look(samples, **look), visibility)
    if problems is not None:
        problems |= offscreen.problems
    return picture


def viewport_renderer():
    """The copy that the viewports keep, which follows Blender's updates."""
    return manager.renderer_of(bpy.context)


def viewport_frame(
    size=64, quality=Quality.DRAFT, is_prepared=True, is_loaded=False, will_move=False
):
    if not is_loaded:
        gpu_context.start()
        load(bpy.context.scene)
    depsgraph, sky = bpy.context.evaluated_depsgraph_get(), skies.shown(bpy.context.scene)
    renderer = viewport_renderer()
    renderer.sync(depsgraph, sky)
    view, settings = (
        View.of_scene(depsgraph, np.broadcast_to(size, 2).tolist()),
        DrawSettings.of(depsgraph.scene_eval, sky),
    )
    frame = renderer.frame(settings, view, RenderTargets(view.size), Visibility(), quality)
    if quality is not Quality.MOVING:
        renderer.focus(frame, [view], will_move)
    if is_prepared:
        renderer.prepare(frame, device.Budget(renderer.compiling))
    return frame


def picture_of(frame, samples=1):
    return resolve(Accumulation(viewport_renderer().pipeline, frame), samples)[..., :3]


def moving(size=64):
    """What a viewport shows while it moves, once it has been at rest."""
    return picture_of(replace(viewport_frame(size, will_move=True), quality=Quality.MOVING))


def viewport(size=64, quality=Quality.DRAFT):
    return picture_of(viewport_frame(size, quality))


def scatter(source, count):
    """Instances `source` on an upright grid of `count` by `count`, with geometry nodes."""
    tree = bpy.data.node_groups.new("Scatter", "GeometryNodeTree")
    tree.interface.new_socket("Geometry", in_out="OUTPUT", socket_type="NodeSocketGeometry")
    kinds = ("MeshGrid", "ObjectInfo", "InstanceOnPoints")
    grid, info, instancer = (tree.nodes.new(f"GeometryNode{kind}") for kind in kinds)
    grid.inputs["Vertices X"].default_value = grid.inputs["Vertices Y"].default_value = count
    info.inputs["Object"].default_value, info.inputs["As Instance"].default_value = source, True
    instancer.inputs["Scale"].default_value = (0.3, 0.3, 0.3)
    tree.links.new(grid.outputs["Mesh"], instancer.inputs["Points"])
    tree.links.new(info.outputs["Geometry"], instancer.inputs["Instance"])
    tree.links.new(instancer.outputs[0], tree.nodes.new("NodeGroupOutput").inputs[0])
    holder = pane(None)
    holder.modifiers.new("Scatter", "NODES").node_group = tree
    return holder


def cycles(folder, size=64, samples=32):
    scene = bpy.context.scene
    scene.render.engine, scene.cycles.samples = "CYCLES", samples
    scene.cycles.use_denoising = scene.cycles.use_adaptive_sampling = False
    scene.cycles.sample_clamp_indirect = scene.cycles.blur_glossy = 0
    return rendered(folder, size)


def rendered(folder, size):
    render = bpy.context.scene.render
    render.resolution_x, render.resolution_y = np.broadcast_to(size, 2).tolist()
    render.image_settings.file_format, render.filepath = "OPEN_EXR", str(folder / "render.exr")
    bpy.ops.render.render(write_still=True)
    return load_float(folder / "render.exr")


def bundled(name):
    return Path(bpy.utils.system_resource("DATAFILES", path="studiolights/world"), f"{name}.exr")
