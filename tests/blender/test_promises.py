import json
from pathlib import Path

import bpy
import pytest

from cubemap_studio.bake.journal import Journal
from cubemap_studio.bake.options import BakeOptions
from cubemap_studio.bake.tasks import tasks_of
from cubemap_studio.files.exporting.options import ExportOptions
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


def test_a_job_that_format_1_stopped_finds_its_journal(scene, settings, tmp_path, monkeypatch):
    """The name is the one that 0.2.0 gave the journal of this job."""
    monkeypatch.chdir(tmp_path)
    options = BakeOptions(scene, scene.view_layers[0], (0.0, 1.0, 2.0), frames=range(1, 3))
    tasks = tasks_of(options, ExportOptions(Path("out"), format="exr"))
    Path("out").mkdir()
    finished = {"format": 1, "finished": ["cubemap_0001_px.exr"]}
    Path("out/.cubemap-unfinished-a1fa763c99ed.json").write_text(json.dumps(finished))
    assert list(map(Journal(tasks).has, tasks)) == [True, False]
