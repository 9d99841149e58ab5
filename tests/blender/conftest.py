import pytest


@pytest.fixture(autouse=True)
def clean_file(scene):
    """Each test here starts from an empty file."""
