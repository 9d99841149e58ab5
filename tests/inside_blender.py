"""The same tests in a real Blender: blender -b --python tests/inside_blender.py -- [PYTEST ARGS]"""

import sys

import pytest

arguments = sys.argv[sys.argv.index("--") + 1 :] if "--" in sys.argv else []
# tests/programs starts Pythons that have the bpy wheel.
if status := pytest.main(["--ignore=tests/programs", *arguments]):
    sys.exit(int(status))
