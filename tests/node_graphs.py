"""Building node graphs, and judging them against Cycles through an Emission shader."""

import bpy
import numpy as np

import scenes

STRIPE, HEIGHT = 12, 48


class Graph:
    """`g("Math", a, 2, operation="POWER")` adds a node and returns its first output."""

    def __init__(self, tree=None):
        if tree is None:
            self.material = scenes.material()
            tree = self.material.node_tree
        self.tree = tree

    def __call__(self, kind, *positional, out=0, **named):
        """Inputs go by their place among the enabled ones, or by name. The rest are properties."""
        node = self.tree.nodes.new(kind if kind.startswith("Node") else f"ShaderNode{kind}")
        for name in [name for name in named if name[0].islower()]:
            setattr(node, name, named.pop(name))
        inputs = [socket for socket in node.inputs if socket.enabled]
        by_name = {socket.name.replace(" ", "_"): socket for socket in reversed(inputs)}
        by_name |= {socket.identifier: socket for socket in inputs}
        given = [*zip(inputs, positional, strict=False)]
        for socket, value in given + [(by_name[k], v) for k, v in named.items() if k in by_name]:
            self.feed(socket, value)
        outputs = [socket for socket in node.outputs if socket.enabled]
        if isinstance(out, int):
            return outputs[out] if outputs else node
        return next(each for each in outputs if out in (each.name, each.identifier))

    def feed(self, socket, value):
        if isinstance(value, bpy.types.NodeSocket):
            self.tree.links.new(value, socket)
        elif value is not None:
            socket.default_value = (*value, 1)[:4] if socket.type == "RGBA" else value

    def show(self, shader, socket="Surface"):
        self.feed(self.tree.nodes["Material Output"].inputs[socket], shader)
        return self.material

    @property
    def place(self):
        """A vector that runs from about -1 to 1 over the picture, and is nowhere special."""
        position = self("NewGeometry", out="Position")
        return self("Mapping", position, (0.1, 0.3, 0.2), (0.5, 0.4, 0.3), (0.6, 0.7, 0.8))

    def wave(self, seed):
        """A colour that is smooth, and takes every value from 0 to 1 down any stripe."""
        turned = self("Mapping", self.place, (seed, 2 * seed, 0.5), (seed, 1, 2), (5, 6, 7))
        waves = self("VectorMath", turned, operation="SINE")
        return self("VectorMath", waves, 3 * [0.5], 3 * [0.5], operation="MULTIPLY_ADD")

    def number(self, seed, low=-2.0, high=2.0):
        part = self("SeparateXYZ", self.wave(seed))
        return self("Math", part, high - low, low, operation="MULTIPLY_ADD")


def ball(material):
    """It fills the picture, and has all that a graph can ask for."""
    made = scenes.add("uv_sphere", material, smooth=True, radius=1.5, location=(0.1, 0.2, 0))
    made.rotation_euler, made.scale = (0.4, 0.9, 0.2), (2, 2.2, 2.4)
    made.color, made.pass_index, material.pass_index = (0.2, 0.4, 0.6, 0.7), 3, 2
    mesh, random = made.data, np.random.default_rng(0)
    uvs = np.array([corner.vector[:] for corner in mesh.uv_layers[0].uv])
    mesh.uv_layers.new(name="Second").uv.foreach_set("vector", (uvs[:, ::-1] * 0.7).ravel())
    for name, kind, domain, field, width in (
        ("Paint", "BYTE_COLOR", "CORNER", "color", 4),
        ("Glow", "FLOAT_COLOR", "POINT", "color", 4),
        ("Heat", "FLOAT", "FACE", "value", 1),
        ("Flow", "FLOAT_VECTOR", "POINT", "vector", 3),
    ):
        data = mesh.attributes.new(name, kind, domain).data
        data.foreach_set(field, random.random(len(data) * width))
    mesh.color_attributes.render_color_index = 0
    return made


def errors(cases, folder):
    """The mean error of each case, a function from a `Graph` to a socket, in a stripe of its own.

    It is a share of Cycles' mean, or of 0.1 where that is less.
    """
    g, shown = Graph(), None
    across = g("SeparateXYZ", g("TexCoord", out="Window"))
    for number, case in enumerate(cases.values()):
        # Emission cannot be negative.
        value = g("VectorMath", g("VectorMath", case(g), 3 * [0.1]), operation="ABSOLUTE")
        is_here = g("Math", across, number / len(cases), operation="GREATER_THAN")
        shown = g("Mix", is_here, shown, value, data_type="VECTOR")
    ball(g.show(g("Emission", shown)))
    size = STRIPE * len(cases), HEIGHT
    scenes.camera(
        (0.3, -9, 0.5), lens=100, sensor_fit="HORIZONTAL" if size[0] > size[1] else "VERTICAL"
    )
    bpy.context.scene.cycles.filter_width = 0.01
    problems = {}
    ours, theirs = scenes.preview(size, problems=problems), scenes.cycles(folder, size, 1)
    assert not problems
    stripes = (np.split(picture.clip(0, 4), len(cases), axis=1) for picture in (ours, theirs))
    return {
        name: float(abs(one - other).mean() / max(other.mean(), 0.1))
        for name, one, other in zip(cases, *stripes, strict=True)
    }
