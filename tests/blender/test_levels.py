"""Probes as a set: fitting them, the state of their bakes, and the level's kit."""

import json

import bpy
import levels
import pytest
from mathutils import Matrix, Vector

import scenes
from cubemap_studio.bake.from_settings import states_of_probes
from cubemap_studio.cli import main
from shipping import named, ship


def added_at(place):
    bpy.context.scene.cursor.location = place
    bpy.ops.cubemap_studio.add_probe()
    bpy.context.view_layer.update()
    return bpy.context.object


@pytest.mark.parametrize("place", [(-0.5, -1, 0), (1.92, 1.3, 1.5), (0, 2, 2), (0.5, 0.8, 0.7)])
def test_a_cursor_on_the_floor_or_a_wall_finds_its_room(place):
    levels.three_rooms()
    probe = added_at(place)
    assert probe.location[:] == pytest.approx((0, 0, 1.4), abs=0.01)
    assert probe.scale[:] == pytest.approx((1.92, 2, 1.4), abs=0.01)


@pytest.mark.parametrize("turn", [0, 0.5])
@pytest.mark.parametrize("place", [(0, 0, 1.5), (1.3, 1.3, 1), (0, -2.2, 1.2), (-2, 1, 2.6)])
def test_a_probe_fits_the_walls_and_not_the_furniture_or_the_yard(turn, place):
    levels.room(turn)
    probe = added_at(Matrix.Rotation(turn, 3, "Z") @ Vector(place))
    assert probe.location[:] == pytest.approx((0, 0, 1.5), abs=0.01)
    assert probe.scale[:] == pytest.approx((2.5, 2.5, 1.5), abs=0.01)
    assert probe.rotation_euler.z == pytest.approx(turn, abs=0.002)


@pytest.mark.parametrize("x", [0, 1.5])
def test_a_probe_does_not_reach_through_doors(x):
    levels.three_rooms()
    assert added_at((x, 0, 1.2)).scale[:] == pytest.approx((1.92, 2, 1.4), abs=0.01)


def test_a_probe_outdoors_is_left_as_it_is():
    levels.yard()
    probe = added_at((0, -6, 1))
    assert bpy.ops.cubemap_studio.fit_probe() == {"CANCELLED"}
    assert (probe.location[:], probe.scale[:]) == ((0, -6, 1), (1, 1, 1))


@pytest.fixture
def two_probes(tmp_path, settings):
    scenes.sky(tmp_path, 0.5)
    for name, x in (("Near", 0), ("Far", 50)):
        scenes.add("cube", scenes.glowing((1, 0, 0)), location=(x, 3, 0)).name = f"{name} wall"
        probe = levels.box_probe((x, 0, 0), (4, 4, 4))
        probe.name, probe.data.clip_end = name, 10
    bake = settings.bake
    bake.engine, bake.size, bake.supersampling, bake.kit = "PREVIEW", 16, 1, True
    bake.folder, bake.name, bake.origin = str(tmp_path / "out"), "a", "PROBES"


def stale():
    states = states_of_probes(bpy.context.scene.cubemap_studio.bake, bpy.context)
    return {name: state.value for name, state in states.items() if state.value != "Current"}


def times(folder):
    return {path.name: path.stat().st_mtime_ns for path in folder.glob("[!.]*")}


def test_only_what_has_changed_is_baked_again(tmp_path, two_probes):
    assert stale() == {"Far": "Not baked", "Near": "Not baked"}
    bpy.ops.cubemap_studio.bake()
    bpy.data.objects["Near wall"].select_set(True)
    bpy.context.scene.cursor.location.x = 4
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "level.blend"))
    bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "level.blend"))
    assert stale() == {}
    bpy.data.objects["Near wall"].location.y = 2
    assert stale() == {"Near": "Out of date"}
    before = times(tmp_path / "out")
    bpy.ops.cubemap_studio.bake(changed=True)
    written = {name for name, time in times(tmp_path / "out").items() if time != before[name]}
    assert written == {name for name in before if name.startswith("a_Near")}
    assert stale() == {}
    bpy.context.scene.cubemap_studio.sky_rotation = 1
    assert stale() == {"Far": "Out of date", "Near": "Out of date"}


def test_a_bake_of_the_start_up_scene_is_current(tmp_path):
    """Its material is updated for the first time during the bake."""
    bpy.ops.wm.read_homefile(use_factory_startup=True)
    added_at((0, 0, 4))
    bake = bpy.context.scene.cubemap_studio.bake
    bake.engine, bake.size, bake.supersampling = "PREVIEW", 8, 1
    bake.folder, bake.origin = str(tmp_path), "PROBES"
    bpy.ops.cubemap_studio.bake()
    assert stale() == {}


def test_the_command_finds_its_own_bakes_current(tmp_path, two_probes, capfd):
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "level.blend"))
    command = ["bake", str(tmp_path / "level.blend"), "-o", str(tmp_path / "cli"), "--kit"]
    command += ["--engine", "preview", "--samples", "1", "--all-probes", "--changed"]
    assert main(command) == 0
    before = times(tmp_path / "cli")
    assert main(command) == 0
    assert "Every probe is current" in capfd.readouterr().out
    assert "level_level.js" in before
    assert times(tmp_path / "cli") == before


@pytest.mark.parametrize("target", ["THREEJS", "BABYLON", "GODOT", "BEVY"])
def test_names_stay_text_in_a_level(tmp_path, settings, two_probes, target):
    settings.bake.target, settings.bake.with_scene = target, True
    settings.bake.lightmap_size = 64
    settings.bake.name = bpy.data.objects["Near"].name = '../</script>"); alert("'
    bpy.ops.cubemap_studio.bake()
    (entry,) = (p for p in (tmp_path / "out").glob("*_level.*") if p.suffix not in (".glb", ".gd"))
    for path in (entry, *(tmp_path / "out").glob("index.html")):
        assert '"); alert' not in path.read_text()
    assert "Far" in entry.read_text()


def test_a_mirror_balls_probe_shows_its_own_shadow(tmp_path):
    scenes.flat_world(1)
    scenes.add("plane", levels.matte(0.8), size=30)
    black = scenes.material(Base_Color=(0.02, 0.02, 0.02), Metallic=1, Roughness=0)
    scenes.add("uv_sphere", black, True, location=(0, 0, 1.1))
    ship(tmp_path, samples=16)
    (below,) = tmp_path.glob("a_level_probe1*_ny.hdr")
    assert scenes.load_float(below)[6:10, 6:10].mean() < 0.4  # An open floor has 0.8.


@pytest.mark.parametrize("kind", ["PERSP", "ORTHO"])
def test_a_cutaway_that_is_seen_from_far_away_gets_its_probe(tmp_path, kind):
    for low, high in (
        ((-4, -4, -0.2), (4, 4, 0)),
        ((-4.2, -4, 0), (-4, 4, 6)),
        ((-4, 4, 0), (4, 4.2, 6)),
    ):
        levels.block(low, high, levels.matte(0.5))
    scenes.camera((30, -30, 32), (0, 0, 2), type=kind, lens=130, ortho_scale=14)
    ship(tmp_path)
    probe = json.loads((tmp_path / "a_level_probe1_probe.json").read_text())
    assert sorted(probe["size"]) == pytest.approx((6, 8, 8), rel=0.1)


def test_what_stands_under_an_area_lamp_in_the_open_reflects_it(tmp_path):
    scenes.flat_world(0)
    scenes.add("cube", scenes.material(Roughness=0.2))
    levels.lamp("AREA", (0, 0, 6), size=3, energy=100)
    scenes.camera((0, -6, 3))
    assert named(ship(tmp_path)["nodes"])["Cube"]["extras"]["cubemap_studio"]["probe"] == 0
    assert scenes.load_float(tmp_path / "a_level_probe1_py.hdr").max() > 1
