"""The sky's ground as Godot's meshes: a floor that takes shadows, under a dome."""

from ..exporting.options import Ground
from .godot_text import SkyTexture, embedded, shader_material

_PICTURE = 'shader_parameter/picture = ExtResource("2")\n'


def ground_parts(ground: Ground, sky: SkyTexture, sun_share: float) -> tuple[str, str]:
    """Returns the resources and the nodes. `sun_share` is the sun's part of the floor's light."""
    height = f"{ground.height:.4f}"
    floor = sky.shader("godot/floor.gdshader", HEIGHT=height, SUN=f"{sun_share:.4f}")
    resources = f"""\
{sky.resource("2")}{embedded("projection", floor)}{shader_material("floor", "projection", _PICTURE)}
[sub_resource type="CylinderMesh" id="disc"]
material = SubResource("floor")
top_radius = {ground.radius:.4f}
bottom_radius = {ground.radius:.4f}
height = 0.002
{embedded("backdrop", sky.shader("godot/dome.gdshader"))}\
{shader_material("dome", "backdrop", _PICTURE)}
[sub_resource type="SphereMesh" id="sphere"]
material = SubResource("dome")
radius = {ground.radius:.4f}
height = {2 * ground.radius:.4f}
"""
    nodes = f"""
[node name="Ground" type="MeshInstance3D" parent="."]
position = Vector3(0, -0.002, 0)
mesh = SubResource("disc")
cast_shadow = 0

[node name="Dome" type="MeshInstance3D" parent="Ground"]
position = Vector3(0, {height}, 0)
mesh = SubResource("sphere")
cast_shadow = 0
gi_mode = 0
"""
    return resources, nodes
