"""The Python package gives what `dpd` gives."""

import _thread
import contextlib
import json
import runpy
import subprocess
import sys
import threading
import time
import traceback
import warnings
from pathlib import Path
from signal import SIGHUP, SIGINT, SIGTERM, default_int_handler
from signal import signal as handle
from xml.etree import ElementTree

import dpd_playground as dpd
import numpy as np
import pytest

EXAMPLES = Path(__file__).parents[2] / "examples"


@pytest.fixture
def measure(signal):
    from measure import measure

    return measure


def without_times(value):
    if isinstance(value, dict):
        return {key: without_times(own) for key, own in value.items() if key != "seconds"}
    return [without_times(own) for own in value] if isinstance(value, list) else value


def test_figures_and_waveforms_are_those_of_the_command(signal, measure, command):
    output = measure(signal)
    np.save("y.npy", output)
    flags = ["x.npy", "y.npy", "--sample-rate", "1e8", "--json"]
    inspected = json.loads(command("inspect", *flags)[0])
    assert dpd.inspect("x.npy", Path("y.npy"), sample_rate=1e8).report == inspected
    of_arrays = dpd.inspect(signal[:, None], list(output), sample_rate=1e8).report
    assert of_arrays["aclr_output_db"] == inspected["aclr_output_db"]

    flags += ["--power-sweep", "--ends", "loop", "--layers", "2", "--save", "m.json"]
    expected = without_times(json.loads(command("fit", *flags)[0]))
    result = dpd.linearise(signal, output, sample_rate=1e8, ends="loop", layers=2, power_sweep=True)
    # Two builds may round differently.
    for field in ("aclr_before_db", "aclr_predicted_db", "validation_nmse_db", "back_off_db"):
        assert result.report[field] == pytest.approx(expected[field], abs=0.01)
    assert result.report.keys() - {"seconds"} == expected.keys()

    result.save("own.json")
    command("apply", "own.json", "x.npy", "--ends", "loop", "--out", "drive.csv")
    np.testing.assert_allclose(result.apply(signal), dpd.read("drive.csv"), atol=1e-12)
    np.testing.assert_array_equal(dpd.load("own.json").apply(signal, "loop"), result.apply(signal))

    drive = result.apply(signal)
    later = dpd.linearise(drive, measure(drive), previous=result, signal=signal, ends="loop")
    assert later.report["aclr_before_db"] < expected["aclr_before_db"] - 20


def test_a_result_shows_plots_and_gives_a_link(signal, measure):
    np.save("<b>.npy", measure(signal))
    result = dpd.linearise("x.npy", "<b>.npy", layers=1, ends="loop")
    assert ElementTree.fromstring(result.plots()["Spectrum"]).tag.endswith("svg")
    assert "&lt;b&gt;" in result._repr_html_() and "<svg" in result._repr_html_()
    assert result.link("https://example.org/").startswith("https://example.org/#result=")


def test_refusals_have_codes(signal):
    np.savez("two.npz", a=signal, b=2 * signal)
    np.testing.assert_array_equal(dpd.read("two.npz", "b"), 2 * signal)
    for code, call in [
        ("needs-choice", lambda: dpd.read("two.npz")),
        ("unreadable", lambda: dpd.read("missing.npy")),
        ("unreadable", lambda: dpd.load("x.npy")),
        ("setting", lambda: dpd.fit(signal, signal, no_such=1)),
        ("unusable", lambda: dpd.fit(signal, signal)),
        ("unusable", lambda: dpd.fit(signal, [])),
        ("unusable", lambda: dpd.fit(signal, np.ones((3, 3)))),
        ("not-trained", lambda: dpd.inspect(example="rapp").apply(signal)),
        ("unsafe-waveform", lambda: dpd.loop(signal, pytest.fail, peak=0.1)),
        ("unsafe-waveform", lambda: dpd.loop(signal * np.nan, pytest.fail)),
        ("foreign-capture", lambda: dpd.loop(signal, lambda drive: drive * np.nan)),
    ]:
        with pytest.raises(dpd.Error) as raised:
            call()
        assert raised.value.code == code, raised.value


def test_another_thread_runs_during_a_fit_and_can_interrupt_it():
    def interrupt():
        time.sleep(1)
        _thread.interrupt_main()

    # A job in the background starts with Ctrl-C ignored.
    handle(SIGINT, default_int_handler)
    threading.Thread(target=interrupt).start()
    with pytest.raises(KeyboardInterrupt):
        dpd.fit(example="rapp", method="adam", seconds=300)


def test_a_loop_linearises(signal, measure, aclr_db):
    calls = []
    result = dpd.loop(signal, measure, 2, off=lambda: calls.append("off"), layers=2)
    assert aclr_db(measure(result.apply(signal))) < aclr_db(measure(signal)) - 20
    assert calls == ["off"] and len(result.captures) == len(result.report["rounds"]) == 3


def test_an_interrupted_loop_switches_off_and_loses_nothing(signal, measure):
    calls = []

    def bench(drive):
        calls.append(drive)
        if len(calls) == 3:
            raise KeyboardInterrupt
        return measure(drive)

    with pytest.raises(KeyboardInterrupt) as raised:
        dpd.loop(signal, bench, off=lambda: calls.append("off"), layers=2)
    assert calls[3:] == ["off"] and len(raised.value.captures) == 2
    np.testing.assert_allclose(raised.value.result.apply(signal), calls[1], atol=1e-9)


ENDED_BY_A_SIGNAL = """
import os, sys, time
import dpd_playground as dpd, numpy as np

def measure(drive):
    os.kill(os.getpid(), int(sys.argv[1]))
    time.sleep(300)

def off():
    os.kill(os.getpid(), int(sys.argv[1]))
    time.sleep(0.05)
    print("off", flush=True)

dpd.loop(np.load("x.npy"), measure, off=off)
"""


@pytest.mark.parametrize("number", [SIGTERM, SIGHUP, SIGINT])
def test_a_signal_ends_the_process_only_after_off_even_if_it_comes_twice(signal, number):
    defaults = (
        "import signal; signal.signal(signal.SIGHUP, signal.SIG_DFL);"
        "signal.signal(signal.SIGINT, signal.default_int_handler)"
    )
    words = [sys.executable, "-c", defaults + ENDED_BY_A_SIGNAL, str(int(number))]
    done = subprocess.run(words, capture_output=True, text=True, check=False)
    assert (done.stdout, done.returncode) == ("off\n", -number), done.stderr


def test_off_does_not_wait_for_the_work_that_is_interrupted(signal, measure):
    """While that work goes on, the loop is borrowed, and so refuses to give its best round."""
    refusals = []

    def bench(drive):
        threading.Timer(1, _thread.interrupt_main).start()
        return measure(drive)

    def off():
        frames = (frame for frame, _ in traceback.walk_stack(None))
        rounds = next(own.f_locals["bench"] for own in frames if own.f_code is dpd.loop.__code__)
        with pytest.raises(RuntimeError, match="borrowed") as refusal:
            rounds.best()
        refusals.append(refusal)

    handle(SIGINT, default_int_handler)
    with pytest.raises(KeyboardInterrupt):
        dpd.loop(signal, bench, off=off, method="adam", seconds=300)
    assert len(refusals) == 1


def test_a_field_of_a_record_array_is_its_own_samples(signal, measure):
    records = np.zeros(len(signal), dtype=[("time", "f8"), ("iq", "c16")])
    records["iq"] = signal
    result = dpd.fit(signal, measure(signal), layers=1, iterations=5)
    np.testing.assert_array_equal(result.apply(records["iq"]), result.apply(signal))


def test_the_notebook_runs():
    assert runpy.run_path(EXAMPLES / "notebook.py")["best"].report["aclr_measured_db"] < -55


def test_a_bench_without_noise_ends_well_when_its_waveform_stops_changing(signal):
    result = dpd.loop(signal, lambda u: u / (1 + abs(1.2 * u) ** 4) ** 0.25, layers=1, iterations=0)
    (_, before), (_, last) = result.captures[-2:]
    np.testing.assert_array_equal(before, last)
    assert result.report["best_round"] == 1


def test_a_waveform_that_is_predicted_to_be_worse_than_none_is_not_played(signal, measure):
    """Far enough backed off, it sinks into the receiver's noise."""
    with pytest.raises(dpd.Error, match="predicted to be worse") as refusal:
        dpd.loop(0.5 * signal, measure, layers=1, back_off=15)
    assert refusal.value.code == "no-gain" and len(refusal.value.captures) == 1


def test_apply_warns_with_a_code_where_the_model_does_not_hold(signal, measure):
    result = dpd.linearise(signal, measure(signal), sample_rate=1e6, ends="loop", layers=1)
    with warnings.catch_warnings(action="error"):
        waveform = result.apply(signal, sample_rate=1e6)
    for other, rate, code in [
        (2 * signal, None, "beyond-capture"),
        (waveform, None, "already-predistorted"),
        (signal, 2e6, "other-rate"),
    ]:
        with pytest.warns(UserWarning) as said:
            result.apply(other, sample_rate=rate)
        assert [own.message.code for own in said] == [code]
    with pytest.raises(dpd.Error, match="other units") as refusal:
        result.apply(1e200 * signal)
    assert refusal.value.code == "unsafe-waveform"
    with pytest.raises(dpd.Error) as refusal:
        dpd.fit(waveform, measure(signal), previous=result, signal=signal)
    assert refusal.value.code == "stale-capture"


def test_a_generator_that_levels_by_rms_ends_the_loop(signal, measure):
    signal = 1.3 * signal
    with pytest.raises(dpd.Error, match="by the RMS") as refusal:
        dpd.loop(signal, lambda u: measure(u * signal.std() / u.std()))
    assert refusal.value.code == "level-changed" and len(refusal.value.captures) == 2


def test_an_amplifier_that_warms_up_does_not(signal, measure):
    drives = iter(10 ** (0.25 * np.arange(4) / 20))
    result = dpd.loop(1.3 * signal, lambda u: measure(u * next(drives)), rounds=3)
    assert len(result.captures) >= 3


def test_a_capture_that_lacks_the_peaks_makes_nothing_worse(signal, measure, aclr_db):
    turns = np.arange(16384) / 16384 - 1 / 8
    frame = np.tile(signal, 4) * (0.75 - 0.25 * np.cos(2 * np.pi * turns))
    emitted = []

    def quiet_part(drive):
        emitted.append(measure(drive))
        return emitted[-1][:4096]

    with pytest.warns(UserWarning, match="longer capture"), contextlib.suppress(dpd.Error):
        dpd.loop(frame, quiet_part, rounds=2)
    untreated, *rounds = map(aclr_db, emitted)
    assert all(level < untreated + 1 for level in rounds)
