"""The add-on as others get it: outside the checkout, in a process of its own."""

import os
import re
import shutil
import subprocess
import sys
import zipfile

import bpy
import pytest

import scenes
from support import CHECKOUT, load_8bit

BAKE_A_GREY_WORLD = """
scene = bpy.context.scene
scene.world.node_tree.nodes["Background"].inputs[0].default_value = (0.25, 0.25, 0.25, 1)
bake = scene.cubemap_studio.bake
bake.folder, bake.engine, bake.size, bake.samples, bake.color = "maps", "CYCLES", 8, 1, "SRGB"
scene.cursor.location.z, scene.cycles.use_denoising = 50, False
bpy.ops.cubemap_studio.bake()
"""


def run(*command, cwd, **variables):
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    environment |= {"PWD": str(cwd), "BLENDER_USER_RESOURCES": str(cwd / "user"), **variables}
    done = subprocess.run(
        command, cwd=cwd, env=environment, capture_output=True, text=True, timeout=600
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done


@pytest.fixture(scope="module")
def pip_installed(tmp_path_factory):
    """From a repository of the checkout as it stands, committed or not."""
    folder = tmp_path_factory.mktemp("pip")
    unwanted = shutil.ignore_patterns(".*", "out", "build", "*.egg-info", "__pycache__")
    source = shutil.copytree(CHECKOUT, folder / "source", ignore=unwanted)
    author = ["-c", "user.name=test", "-c", "user.email=test@localhost"]
    for git in (["init"], ["add", "."], [*author, "commit", "-m", "All"]):
        run("git", *git, cwd=source)
    install = ["pip", "install", "--target", folder / "site", f"git+{source.as_uri()}"]
    run(sys.executable, "-m", *install, cwd=folder)
    return folder / "site"


def test_the_zip_holds_the_add_on_and_nothing_else(extension_zip):
    names = [name for name in zipfile.ZipFile(extension_zip).namelist() if name[-1] != "/"]
    data = (name for name in names if not name.startswith("files/kits/code/"))
    assert "files/kits/code/godot/level.gd" in names
    assert {name for name in data if not name.endswith((".py", ".glsl"))} == {
        "LICENSE",
        "blender_manifest.toml",
        "scene/settings.toml",
    }
    assert not [name for name in names if name.startswith(("tests", "tools", "benchmarks", "."))]


def test_the_zip_leaves_blenders_process_alone(extension_zip):
    """As the reviewers of extensions.blender.org ask."""
    forbidden = r"sys\.modules|sys\.path|os\.environ|putenv|ctypes|os\.dup|subprocess|threading"
    with zipfile.ZipFile(extension_zip) as archive:
        sources = {
            name: archive.read(name).decode() for name in archive.namelist() if name.endswith(".py")
        }
    assert not [name for name, text in sources.items() if re.search(forbidden, text)]


def test_the_zip_bakes_with_cycles_where_there_is_no_opengl(extension_zip, tmp_path):
    install = f"""
import bpy, zipfile
zipfile.ZipFile({str(extension_zip)!r}).extractall("user/extensions/user_default/cubemap_studio")
bpy.ops.preferences.addon_enable(module="bl_ext.user_default.cubemap_studio")
"""
    no_driver = {"__EGL_VENDOR_LIBRARY_FILENAMES": "/none", "LIBGL_DRIVERS_PATH": "/none"}
    (tmp_path / "user/extensions/user_default").mkdir(parents=True)
    run(sys.executable, "-c", install + BAKE_A_GREY_WORLD, cwd=tmp_path, **no_driver)
    assert (load_8bit(tmp_path / "maps/cubemap_py.png") == 137).all()


def test_pip_gives_a_package_that_registers_and_lets_python_end(pip_installed, tmp_path):
    script = "import bpy, cubemap_studio\ncubemap_studio.register()" + BAKE_A_GREY_WORLD
    run(sys.executable, "-c", script, cwd=tmp_path, PYTHONPATH=str(pip_installed))
    assert (load_8bit(tmp_path / "maps/cubemap_py.png") == 137).all()


def test_switched_off_it_needs_no_numpy(pip_installed, tmp_path):
    script = """
import sys, bpy
numpy, sys.modules["numpy"] = sys.modules.get("numpy"), None  # Importing it now fails.
import cubemap_studio
cubemap_studio.register()
sys.modules["numpy"] = numpy
bpy.ops.wm.read_homefile()
assert "cubemap_studio.drawing.device" not in sys.modules
"""
    run(sys.executable, "-c", script, cwd=tmp_path, PYTHONPATH=str(pip_installed))


@pytest.mark.slow
def test_pip_gives_a_command_that_runs_the_demo(pip_installed, tmp_path):
    command = sys.executable, pip_installed / "bin/cubemap-studio"
    done = run(*command, "demo", "out", cwd=tmp_path, PYTHONPATH=str(pip_installed))
    assert not done.stderr
    assert "Warning" not in done.stdout
    assert len(list((tmp_path / "out").iterdir())) == 9
    assert (tmp_path / "out/level/index.html").is_file()
    assert "http.server" in done.stdout.splitlines()[-1]
    for name in ("preview.png", "demo_pz.png"):
        assert load_8bit(tmp_path / "out" / name).std() > 25


def test_a_file_with_everything_on_renders_the_same_without_the_add_on(scene, settings, tmp_path):
    scenes.flat_world(0.5)
    scenes.camera((0, -5, 1))
    cube = scenes.add("cube", scenes.material(Base_Color=(1, 0.5, 0)))
    plain = scenes.cycles(tmp_path, 16, 4)
    settings.enabled = settings.show_wind = cube.cubemap_studio.outline = True
    settings.effect, cube.active_material.cubemap_studio.surface = "INVERT", "REFRACT"
    scenes.preview()
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "all.blend"))
    (tmp_path / "render.exr").unlink()
    script = f"import bpy; bpy.ops.wm.open_mainfile(filepath={str(tmp_path / 'all.blend')!r}); "
    run(
        sys.executable, "-I", "-c", script + "bpy.ops.render.render(write_still=True)", cwd=tmp_path
    )
    assert (scenes.load_float(tmp_path / "render.exr") == plain).all()
