"""Writing where Windows makes it hard. `tools/run windows` runs these with its real refusals."""

import re
import subprocess
import sys
import threading
from pathlib import Path

import pytest

from cubemap_studio.cubemap import CubemapError
from cubemap_studio.files import staging
from support import CHECKOUT

on_windows = pytest.mark.skipif(sys.platform != "win32", reason="Windows alone refuses this")


@pytest.fixture
def old(tmp_path):
    paths = [tmp_path / name for name in ("a.png", "b.png", "c.png")]
    for path in paths:
        path.write_text("old")
    return paths


def write(paths):
    with staging.staged(paths, overwrite=True) as temporaries:
        for temporary in temporaries:
            temporary.write_text("new")


def contents(folder):
    return {path.name: path.read_text() for path in folder.rglob("*") if path.is_file()}


def refuse(monkeypatch, is_refused):
    """Has moves fail as they do on Windows, on any system."""
    replace = Path.replace

    def refusing(source, target):
        if is_refused(source, target):
            raise PermissionError(13, "Access is denied")
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", refusing)
    monkeypatch.setattr(staging, "_RETRY_PAUSES", (0, 0, 0))


def test_a_refused_move_is_tried_again(old, tmp_path, monkeypatch):
    refusals = [True, True]
    refuse(monkeypatch, lambda source, _: source == old[1] and refusals and refusals.pop())
    write(old)
    assert contents(tmp_path) == dict.fromkeys(["a.png", "b.png", "c.png"], "new")


def test_the_file_that_stays_refused_is_named_and_all_are_as_before(old, tmp_path, monkeypatch):
    refuse(monkeypatch, lambda source, _: source == old[1])
    with pytest.raises(CubemapError, match=r"open in another program.*b\.png"):
        write(old)
    assert sorted(tmp_path.iterdir()) == old
    assert set(contents(tmp_path).values()) == {"old"}


def test_an_old_file_that_cannot_go_back_is_kept(old, tmp_path, monkeypatch):
    refuse(monkeypatch, lambda _, target: target == old[1])
    with pytest.raises(CubemapError, match="former files are kept in") as raised:
        write(old)
    assert contents(tmp_path) == dict.fromkeys(["a.png", "b.png", "c.png"], "old")
    assert (Path(str(raised.value).rpartition(": ")[2]) / "b.png").exists()


@on_windows
def test_a_file_that_is_really_held_open(old, tmp_path):
    with old[1].open(), pytest.raises(CubemapError, match=r"open in another program.*b\.png"):
        write(old)
    assert set(contents(tmp_path).values()) == {"old"}
    threading.Timer(0.3, old[1].open().close).start()
    write(old)
    assert set(contents(tmp_path).values()) == {"new"}


@pytest.mark.parametrize("name", ["nul", "NUL .x", "CONIN$", "conout$.png", "com¹", "LPT9.a.b"])
def test_names_of_devices_are_changed(name):
    assert staging.safe_name(name) == f"_{name}"


@on_windows
def test_a_folder_with_the_name_of_a_device_is_refused(tmp_path):
    with pytest.raises(CubemapError, match="keeps this name for a device"):
        staging.check_writable([tmp_path / "aux" / "a.png"], overwrite=False)


def test_a_path_that_is_too_long_is_refused_before_any_work(tmp_path):
    with pytest.raises(CubemapError, match="too long"):
        staging.check_writable([tmp_path / ("n" * 300) / "a.png"], overwrite=False)
    assert not list(tmp_path.iterdir())


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has access lists instead")
def test_files_are_made_in_a_folder_with_ordinary_permissions(tmp_path):
    """On Windows they keep those of the folder that they were made in."""
    (tmp_path / "ordinary").mkdir()
    with staging.staged([tmp_path / "a.png"], overwrite=False) as (temporary,):
        temporary.touch()
        assert temporary.parent.stat().st_mode == (tmp_path / "ordinary").stat().st_mode


WRITER = """
import sys, time
from pathlib import Path
from cubemap_studio.cubemap import CubemapError
from cubemap_studio.files.staging import staged
folder, text, overwrite = sys.argv[1:]
print("ready", flush=True)
for round in sys.stdin:
    try:
        paths = [Path(folder, round.strip(), name) for name in "abcdef"]
        with staged(paths, bool(overwrite)) as files:
            for file in files:
                file.write_text(text)
            if text == "stuck":
                print("holding", flush=True)
                time.sleep(99)
        print("written", flush=True)
    except CubemapError as error:
        print(error, flush=True)
"""


def writer(folder, text, overwrite):
    start = f"import sys; sys.path.insert(0, {str(CHECKOUT / 'tests')!r}); import conftest\n"
    command = [sys.executable, "-c", start + WRITER, folder, text, "yes" * overwrite]
    process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)
    assert process.stdout.readline() == "ready\n"
    return process


@pytest.mark.parametrize("overwrite", [False, True])
def test_of_two_writers_one_wins_whole_and_the_other_is_told(tmp_path, overwrite):
    with writer(tmp_path, "x", overwrite) as first, writer(tmp_path, "y", overwrite) as second:
        for folder in map(str, range(25)):
            for process in (first, second):
                print(folder, file=process.stdin, flush=True)
            said = {"x": first.stdout.readline(), "y": second.stdout.readline()}
            winners = {text for text in said if said[text] == "written\n"}
            found = contents(tmp_path / folder)
            assert found in [dict.fromkeys("abcdef", winner) for winner in winners]
            assert overwrite or len(winners) == 1
            for words in said.values():
                assert re.match("written|The file exists|Another bake", words)


@on_windows
def test_no_hidden_folder_stays_because_another_writer_is_reading_it(tmp_path):
    with staging.staged([tmp_path / "a"], overwrite=False) as (temporary,):
        temporary.touch()
        threading.Timer(0.1, (temporary.parent / ".names").open().close).start()
    assert [path.name for path in tmp_path.iterdir()] == ["a"]


def test_a_living_writer_keeps_its_files_and_a_killed_one_blocks_nobody(tmp_path):
    with writer(tmp_path, "stuck", True) as process:
        print(".", file=process.stdin, flush=True)
        assert process.stdout.readline() == "holding\n"
        with pytest.raises(CubemapError, match="Another bake or conversion is writing"):
            write([tmp_path / "A"])
        write([tmp_path / "other"])
        process.kill()
    write([tmp_path / "a"])
    assert sorted(path.name for path in tmp_path.iterdir()) == ["a", "other"]
