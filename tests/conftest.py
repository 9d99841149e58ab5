"""Makes the checkout importable as `cubemap_studio`, whatever its folder is called."""

import atexit
import importlib.util
import os
import subprocess
import sys
from itertools import groupby
from pathlib import Path

import hypothesis
import pytest

CHECKOUT = Path(__file__).resolve().parent.parent

os.environ.setdefault("EGL_PLATFORM", "surfaceless")
hypothesis.settings.register_profile(
    "quick", derandomize=True, max_examples=40, deadline=None, database=None
)
hypothesis.settings.load_profile("quick")

spec = importlib.util.spec_from_file_location("cubemap_studio", CHECKOUT / "__init__.py")
sys.modules[spec.name] = importlib.util.module_from_spec(spec)
spec.loader.exec_module(sys.modules[spec.name])


@pytest.fixture(scope="session")
def addon():
    sys.modules["cubemap_studio"].register()
    yield
    sys.modules["cubemap_studio"].unregister()


@pytest.fixture
def scene(new_file):
    """An empty file in the real bpy, under Solid lighting, which is quick to draw and to judge."""
    new_file.cubemap_studio.lighting = "SOLID"
    return new_file


@pytest.fixture
def new_file(addon):
    """The scene of an empty file, with every setting at its default."""
    import bpy

    bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
    return bpy.context.scene


@pytest.fixture
def settings(scene):
    return scene.cubemap_studio


@pytest.fixture(scope="session")
def extension_zip(tmp_path_factory):
    folder = tmp_path_factory.mktemp("dist")
    subprocess.run([sys.executable, CHECKOUT / "tools/build_zip.py", folder], check=True)
    return folder / "cubemap_studio.zip"


@pytest.fixture(scope="session")
def real_skies():
    """Published skies, which may not be passed on and so are not in the repository."""
    folder = Path(os.environ.get("CUBEMAP_TEST_SKIES", CHECKOUT.parent / "shared" / "skies"))
    if not folder.is_dir():
        pytest.skip("set CUBEMAP_TEST_SKIES to a folder of published skies")
    return folder


def pytest_addoption(parser):
    parser.addoption("--long", action="store_true", help="also run the tests that take minutes")
    parser.addoption("--brief", action="store_true", help="only the quick essentials")


def pytest_collection_modifyitems(config, items):
    """With --brief: no slow tests, and of each test only its first and its last case."""
    if config.getoption("--brief"):
        quick = (item for item in items if not item.get_closest_marker("slow"))
        tests = ([*cases] for _, cases in groupby(quick, lambda item: item.function))
        items[:] = [item for cases in tests for item in dict.fromkeys([cases[0], cases[-1]])]


def pytest_terminal_summary(terminalreporter, config):
    if config.getoption("--brief"):
        terminalreporter.write_line(
            "Slow tests, and all but two cases of each other test, were left out. "
            "`tools/run test --all` runs them."
        )


def pytest_runtest_setup(item):
    if item.get_closest_marker("long") and not item.config.getoption("--long"):
        pytest.skip("takes minutes: pass --long")


def pytest_sessionfinish(exitstatus):
    # The bpy wheel hangs on exit while anything refers to it, as a failed test's traceback does.
    if "bpy" in sys.modules and not sys.modules["bpy"].app.binary_path:
        atexit.register(lambda: (sys.stdout.flush(), os._exit(exitstatus)))
