import json

import bpy
import pytest

from released import record
from support import CHECKOUT

RELEASES = sorted((CHECKOUT / "tests/released").glob("*.json"))


@pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.stem)
def test_what_was_released_still_works_and_opens(release):
    promised = json.loads(release.read_text())
    bpy.ops.wm.open_mainfile(filepath=str(release.with_suffix(".blend")), load_ui=False)
    assert set(promised["names"]) <= set(record.public_names())
    values = record.values()
    assert {name: values[name] for name in promised["values"]} == promised["values"]
