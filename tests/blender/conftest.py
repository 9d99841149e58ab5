"""Tests on the real bpy, each in a clean, empty file."""

import bpy
import pytest

import cubemap_studio


@pytest.fixture(scope="session", autouse=True)
def addon():
    cubemap_studio.register()
    yield
    cubemap_studio.unregister()


@pytest.fixture(autouse=True)
def scene(addon):
    bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
    return bpy.context.scene


@pytest.fixture
def settings(scene):
    return scene.cubemap_studio
