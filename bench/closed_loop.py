"""Closes the loop on a transistor circuit, by `dpd loop` and from Python.

Usage: closed_loop.py DPD SCORECARD fet|bipolar SEED

SCORECARD is the folder of `circuits.py`, which needs ngspice. `dpd_playground` must be installed.
"""

import importlib
import shlex
import subprocess
import sys
import tempfile
from pathlib import Path

import dpd_playground as dpd
import numpy as np

DPD, SCORECARD, KIND, SEED = sys.argv[1:]
sys.path.insert(0, SCORECARD)
circuits, benches = map(importlib.import_module, ["circuits", "benches"])
CIRCUIT = getattr(circuits, KIND.upper())
WIDTH = 20e6 / circuits.RATE
RNG = np.random.default_rng(int(SEED))
SIGNAL = benches.carriers(RNG, 8192, [(0, WIDTH)], 0.9)
SIGNAL /= abs(SIGNAL).max()


def report(door: str, result: dpd.Result) -> None:
    """The worse side of what the circuit emits, by a filter as wide as the carrier."""
    power = abs(np.fft.fft(CIRCUIT.simulate(result.apply(SIGNAL))[0])) ** 2
    frequency = np.fft.fftfreq(len(power)) / WIDTH
    lower, own, upper = (power[abs(frequency - k) <= 0.45].sum() for k in (-1, 0, 1))
    print(f"{KIND}, three rounds {door}: emitted {10 * np.log10(max(lower, upper) / own):.1f} dBc")


with tempfile.TemporaryDirectory() as folder:
    np.save(Path(folder) / "x.npy", SIGNAL)
    bench = shlex.join([sys.executable, str(Path(SCORECARD).resolve() / "circuits.py"), KIND])
    flags = ["--measure", bench + " {played} {measured}", "--rounds", "3", "--save", "m.json"]
    command = [str(Path(DPD).resolve()), "loop", "x.npy", *flags]
    subprocess.run(command, cwd=folder, check=True, stdout=subprocess.DEVNULL)
    report("by the command", dpd.load(Path(folder) / "m.json"))

best = dpd.loop(SIGNAL, lambda drive: circuits.received(CIRCUIT.simulate(drive)[0], RNG), rounds=3)
report("from Python", best)
