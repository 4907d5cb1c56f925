"""No write destroys a file, and an output stream that fails loses none."""

import json
import os
import resource
import stat
import subprocess
import threading
from pathlib import Path

import dpd_playground as dpd
import numpy as np
import pytest

FIT = ["fit", "x.npy", "y.npy", "--layers", "1", "--iterations", "5"]
MODEL = [*FIT, "--save", "m.json"]


@pytest.fixture(autouse=True)
def capture(signal):
    np.save("y.npy", signal / np.sqrt(1 + abs(signal) ** 2))


def run(*arguments, **streams):
    return subprocess.run([os.environ["DPD_CLI"], *arguments], check=False, **streams).returncode


def fill_the_disk():
    resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))


def files():
    return {path.name: path.read_bytes() for path in Path().iterdir()}


@pytest.mark.parametrize("has_hard_link", [False, True])
def test_a_full_disk_changes_no_file(command, has_hard_link):
    command(*MODEL)
    command("apply", "m.json", "x.npy", "--out", "old.sigmf-meta")
    if has_hard_link:
        os.link("m.json", "link.json")
    before = files()
    for words in (
        [*MODEL, "--seed", "2"],
        ["apply", "m.json", "x.npy", "--out", "new.cf32"],
        ["apply", "m.json", "x.npy", "--sample-rate", "1e6", "--out", "old.sigmf-meta"],
    ):
        # Python ignores SIGXFSZ, so the write fails as on a full disk.
        _, said, status = command(*words, preexec_fn=fill_the_disk, restore_signals=False)
        assert status == 1 and "cannot write" in said, said
        assert files() == before


def test_a_full_disk_keeps_the_model_that_python_saved():
    result = dpd.fit("x.npy", "y.npy", layers=1, iterations=5)
    result.save("m.json")
    before, limits = files(), resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (1000, limits[1]))
    try:
        with pytest.raises(OSError, match="cannot write"):
            result.save("m.json")
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert files() == before
    with pytest.raises(FileNotFoundError):
        result.save("no/such/folder.json")


def test_links_and_permissions_stay(command):
    Path("models").mkdir()
    Path("m.json").symlink_to("models/real.json")
    command(*MODEL)
    first = Path("models/real.json").read_text()
    assert Path("models/real.json").stat().st_mode == Path("x.npy").stat().st_mode

    Path("models/real.json").chmod(0o600)
    command(*MODEL, "--seed", "2")
    assert Path("m.json").is_symlink() and Path("models/real.json").read_text() != first
    assert stat.S_IMODE(Path("m.json").stat().st_mode) == 0o600

    os.link("models/real.json", "hard.json")
    Path("hard.json").write_text("old")
    command(*MODEL)
    assert json.loads(Path("hard.json").read_text()) and os.listdir("models") == ["real.json"]


def test_pipes_and_devices_are_written_through(command):
    os.mkfifo("m.json")
    heard = []
    reader = threading.Thread(target=lambda: heard.append(Path("m.json").read_text()), daemon=True)
    reader.start()
    assert command(*MODEL)[2] == 0
    reader.join(timeout=120)
    assert json.loads(heard[0]) and Path("m.json").is_fifo()

    Path("saved.json").write_text(heard[0])
    Path("stream.csv").symlink_to("/dev/stdout")
    with open("redirected", "w+") as stream:
        assert run("apply", "saved.json", "x.npy", "--out", "stream.csv", stdout=stream) == 0
        assert len(stream.readlines()) >= 4096


def test_a_stream_that_fails_loses_no_model_and_is_no_success():
    reader, closed = os.pipe()
    os.close(reader)
    assert run(*MODEL, "--standard", "nr", stdout=closed, stderr=closed) == 1
    os.close(closed)
    assert json.loads(Path("m.json").read_text())
    with open("/dev/full", "w") as full:
        assert run("inspect", "x.npy", "y.npy", "--json", stdout=full) == 1
