"""`dpd loop` and its guards, on a synthetic bench."""

import json
import os
import shlex
import shutil
import sys
import time
from pathlib import Path
from signal import SIGINT, SIGTERM

import numpy as np
import pytest

HERE = Path(__file__).parent
EXAMPLES = HERE.parents[1] / "examples"
KEPT = Path("dpd-loop-1")
OFF = shlex.join([sys.executable, "-c", "open('off', 'a').write('off')"])


def loop(fault, *flags):
    bench = shlex.join([sys.executable, str(HERE / "faulty_bench.py"), fault])
    quick = ["--layers", "2", "--bandwidth", "0.2", "--carriers", "1", "--save", "m.json"]
    return [
        "loop",
        "x.npy",
        "--measure",
        bench + " {played} {measured}",
        "--off",
        OFF,
        *quick,
        *flags,
    ]


def assert_off_with_round_one_kept(command):
    assert Path("off").read_text() == "off"
    assert {"measured-0.npy", "measured-1.npy", "model.json"} <= set(os.listdir(KEPT))
    command("apply", "m.json", "x.npy", "--ends", "loop", "--out", "drive.npy")
    np.testing.assert_allclose(np.load("drive.npy"), np.load(KEPT / "played-1.npy"), atol=1e-9)


def test_it_linearises_within_the_peak_and_stops_when_it_gains_no_more(signal, command, aclr_db):
    out, said, status = command(*loop("none", "--rounds", "30", "--json"))
    assert status == 0, said
    report = json.loads(out)
    measured = [own["measured_db"] for own in report["rounds"]]
    truth = [aclr_db(np.load(KEPT / f"measured-{at}.npy")) for at in range(len(measured))]
    assert measured == pytest.approx(truth, abs=0.7)
    assert report["aclr_measured_db"] == min(measured) < measured[0] - 20
    assert measured[-1] > min(measured[:-1]) - 0.1
    assert f"Round 1: measured ACLR {measured[1]:.1f} dBc" in said
    assert all(abs(np.load(own)).max() <= abs(signal).max() for own in KEPT.glob("played-*"))
    assert sorted(os.listdir()) == ["dpd-loop-1", "m.json", "off", "x.npy"]


def test_it_keeps_the_best_measured_round_and_not_the_last(signal, command):
    out, said, status = command(*loop("worse", "--json"))
    assert status == 0, said
    assert (json.loads(out)["best_round"], len(json.loads(out)["rounds"])) == (1, 3)
    assert_off_with_round_one_kept(command)


@pytest.mark.parametrize(
    ("fault", "cause"),
    [
        ("fails", "--measure failed"),
        ("silent", "wrote nothing"),
        ("noise", "does not belong"),
        ("nan", "not a finite number"),
        ("stale", "an earlier capture again"),
        ("not-loaded", "the output for an earlier one"),
        ("louder", "level has changed"),
    ],
)
def test_a_fault_ends_it(signal, command, fault, cause):
    _, said, status = command(*loop(fault))
    assert status == 1 and cause in said, said
    assert not (KEPT / "played-3.npy").exists()
    assert_off_with_round_one_kept(command)


def test_a_command_that_hangs_is_ended_with_its_children(signal, command):
    hangs = shlex.join([sys.executable, "-c", "import os; os.system('sleep 1000')"])
    _, said, status = command("loop", "x.npy", "--measure", hangs, "--off", OFF, "--timeout", "0.5")
    assert status == 1 and "timed out" in said
    assert Path("off").exists()


@pytest.mark.parametrize("interrupt", [SIGINT, SIGTERM])
def test_an_interrupt_in_a_measurement_loses_nothing(signal, start, command, interrupt):
    process = start(*loop("hangs"))
    while not Path("hanging").exists() and process.poll() is None:
        time.sleep(0.02)
    for _ in range(3):
        process.send_signal(interrupt)
    assert "interrupted" in process.communicate(timeout=300)[1]
    assert_off_with_round_one_kept(command)


def test_a_fit_that_is_interrupted_is_not_played(signal, start):
    process = start(*loop("none", "--seconds", "1000", "--method", "adam"))
    next(line for line in process.stderr if line.startswith("Untreated"))
    process.send_signal(SIGINT)
    assert process.wait(timeout=300) == 1
    assert Path("off").exists() and not (KEPT / "played-1.npy").exists()


@pytest.mark.parametrize(
    ("scale", "flags", "cause"),
    [
        (1, ["--peak", "0.5"], "`peak` is 0.5"),
        (1, ["--peak", "nan"], "`peak` is NaN"),
        (0, [], "empty or silent"),
        (np.nan, [], "not a finite"),
    ],
)
def test_an_unsafe_waveform_is_never_written(signal, command, scale, flags, cause):
    np.save("x.npy", signal * scale)
    _, said, status = command(*loop("none", *flags))
    assert status == 1 and cause in said, said
    assert sorted(os.listdir()) == ["off", "x.npy"]


@pytest.mark.parametrize(
    ("line", "cause"),
    [("sh -c 'cp {played} {measured}'", "cannot safely stand"), ("a && b", "no shell reads it")],
)
def test_no_name_becomes_shell_text(signal, command, line, cause):
    _, said, status = command("loop", "x.npy", "--measure", line)
    assert status == 1 and cause in said, said
    assert not Path("pwned").exists()


def test_a_failure_to_switch_off_is_an_error(signal, command):
    _, said, status = command("loop", "x.npy", "--measure", "false", "--off", "false")
    assert status == 1 and "--measure failed" in said and "may still be on" in said


@pytest.mark.parametrize(
    ("files", "line"),
    [
        ("npy", f"{shlex.quote(sys.executable)} measure.py {{played}} {{measured}}"),
        ("mat", "octave-cli --eval measure"),
    ],
)
def test_the_example_benches_run(signal, command, files, line):
    if not shutil.which(shlex.split(line)[0]):
        pytest.skip("Octave is not installed")
    for name in ("measure.py", "measure.m"):
        shutil.copy(EXAMPLES / name, name)
    flags = ["--files", files, "--rounds", "1", "--layers", "2", "--json"]
    out, said, status = command("loop", "x.npy", "--measure", line, *flags)
    assert status == 0, said
    assert json.loads(out)["aclr_measured_db"] < -50


def test_the_bench_is_told_the_rms_of_each_waveform(signal, command):
    script = "import os, sys; print(sys.argv[3], os.environ['DPD_RMS_DB'], file=open('rms', 'a'))"
    Path("bench.py").write_text(f"{script}\n{(EXAMPLES / 'measure.py').read_text()}")
    bench = shlex.quote(sys.executable) + " bench.py {played} {measured} {rms_db}"
    _, said, status = command("loop", "x.npy", "--measure", bench, "--rounds", "1", "--layers", "2")
    assert status == 0, said
    truth = 20 * np.log10(np.linalg.norm(np.load(KEPT / "played-1.npy")) / np.linalg.norm(signal))
    assert truth < -0.5
    np.testing.assert_allclose(np.loadtxt("rms"), [[0, 0], [truth, truth]], atol=1e-3)


@pytest.mark.parametrize(
    ("first_line", "mode", "off"),
    [
        ("", 0o755, "no-such-program off"),
        ("#!/bin/sh", 0o644, "./off.sh"),
        ("#!/no/such/shell", 0o755, "./off.sh"),
        ("#!/usr/bin/env no-such-shell", 0o755, "./off.sh"),
        ("#!/bin/sh\r", 0o755, "./off.sh"),
    ],
)
def test_nothing_is_played_if_off_cannot_start(signal, command, first_line, mode, off):
    Path("off.sh").write_text(first_line + "\n")
    Path("off.sh").chmod(mode)
    _, said, status = command("loop", "x.npy", "--measure", "touch played", "--off", off)
    assert status == 1 and "--off cannot be started" in said, said
    assert not Path("played").exists()


def test_off_runs_to_its_end_with_nobody_to_read_its_words(signal, start):
    Path("off.sh").write_text("#!/usr/bin/env sh\nset -e\necho going off\ntouch off\n")
    Path("off.sh").chmod(0o755)
    waits = "sh -c 'until [ -e gone ]; do sleep 0.02; done; exit 1'"
    process = start("loop", "x.npy", "--measure", waits, "--off", "./off.sh")
    process.stderr.close()
    Path("gone").touch()
    assert process.wait(timeout=300) == 1
    assert Path("off").exists()


def test_off_does_not_wait_for_the_work_on_a_capture(signal, start):
    """The capture is a pipe, so `dpd` is held in reading it for as long as the test likes."""
    process = start("loop", "x.npy", "--measure", "mkfifo {measured}", "--off", OFF)
    while not (KEPT / "measured-0.npy").exists() and process.poll() is None:
        time.sleep(0.02)
    with open(KEPT / "measured-0.npy", "wb"):
        process.send_signal(SIGINT)
        deadline = time.monotonic() + 120
        while not Path("off").exists() and time.monotonic() < deadline:
            time.sleep(0.02)
        assert Path("off").exists() and process.poll() is None
    assert process.wait(timeout=300) == 1
