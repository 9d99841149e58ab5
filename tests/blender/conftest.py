import bpy  # noqa: F401  The wheel has no bmesh or mathutils until this is imported.
import metering
import pytest


@pytest.fixture(autouse=True, scope="session")
def metered():
    metering.watch()


@pytest.fixture(autouse=True)
def clean_file(scene):
    """Each test here starts from an empty file."""
