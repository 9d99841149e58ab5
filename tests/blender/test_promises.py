import json

import bpy
import pytest

from released import record
from support import CHECKOUT

# It stored nothing, and no manual named it.
UNDOCUMENTED = "scenes.enabled_by_hand"
RELEASES = sorted((CHECKOUT / "tests/released").glob("*.json"))


@pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.stem)
def test_what_was_released_still_works_and_opens(release):
    promised = json.loads(release.read_text())
    bpy.ops.wm.open_mainfile(filepath=str(release.with_suffix(".blend")), load_ui=False)
    names = {name for name in promised["names"] if not name.startswith(UNDOCUMENTED)}
    assert names <= set(record.public_names())
    stored = {name: value for name, value in promised["values"].items() if name != UNDOCUMENTED}
    assert stored.items() <= record.values().items()


def reopened(tmp_path, stored_format):
    """Saves the scene as a release that wrote this format would have."""
    bpy.context.scene.cubemap_studio.stored_format = stored_format
    bpy.data.libraries.write(path := str(tmp_path / "old.blend"), {bpy.context.scene})
    bpy.ops.wm.open_mainfile(filepath=path)
    return bpy.context.scene.cubemap_studio


def defaults_of(own):
    return own.lighting, own.sky_source, own.sky_in_side_views, own.bake.sky_kit, own.bake.sun


NEW_DEFAULTS = "SCENE", "AUTO", False, True, True


def test_a_stored_scene_looks_as_it_did(new_file, tmp_path):
    new_file.cubemap_studio.property_unset("lighting")
    new_file.cubemap_studio.enabled = True
    assert defaults_of(reopened(tmp_path, 1)) == ("SOLID", "BUNDLED", True, False, False)


def test_a_stored_outline_stays_orange(new_file, tmp_path):
    bpy.ops.mesh.primitive_cube_add()
    bpy.context.object.cubemap_studio.outline = True
    reopened(tmp_path, 1)
    assert bpy.data.objects["Cube"].cubemap_studio.outline_color[:] == pytest.approx((1, 0.5, 0.05))


def test_a_stored_scene_that_never_used_the_add_on_gets_the_new_defaults(new_file, tmp_path):
    new_file.cubemap_studio.property_unset("lighting")
    assert defaults_of(reopened(tmp_path, 1)) == NEW_DEFAULTS


def test_a_new_scene_is_never_migrated(new_file, tmp_path):
    bpy.data.scenes.new("Other").cubemap_studio.enabled = True
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "new.blend"))
    bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "new.blend"))
    assert defaults_of(bpy.data.scenes["Other"].cubemap_studio) == NEW_DEFAULTS
