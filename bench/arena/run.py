"""Scores `dpd` by the Arena's rules: run.py WHEEL DPD [SETTINGS ...]

Each SETTINGS is written as in the page's address. The first round sees only the Arena's measured
training split. Each later one plays that split, predistorted, through the frozen amplifier.
"""

import json
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import parse_qsl

import numpy as np
from protocol import Arena, Figures, Signal, score

SEEDS = (1, 2, 3)
ROUNDS = 2
ENTRIES = (
    "",
    "predistorter=gmp&terms=12",
    "predistorter=gmp&terms=25",
    "predistorter=gmp&terms=50",
    "predistorter=mp&terms=25",
    "predistorter=lut",
)


@dataclass(frozen=True)
class Round:
    figures: Figures
    parameters: int
    operations: int


class Bench:
    """Runs `dpd` on signals, which it keeps as files in `folder`."""

    def __init__(self, arena: Arena, program: str, folder: Path) -> None:
        self.arena, self.program, self.folder = arena, program, folder

    def dpd(self, *words: str) -> str:
        return subprocess.run(
            [self.program, *words], check=True, capture_output=True, text=True
        ).stdout

    def saved(self, name: str, signal: Signal) -> str:
        path = self.folder / f"{name}.npy"
        np.save(path, signal)
        return str(path)

    def predistorted(self, model: str, name: str) -> Signal:
        out = str(self.folder / "drive.npy")
        self.dpd("apply", model, self.saved("signal", self.arena.signals[name]), "--out", out)
        return np.asarray(np.load(out), complex)

    def rounds(self, settings: str) -> list[Round]:
        arena = self.arena
        capture = [self.saved(side, arena.signals[f"{side}_train"]) for side in "xy"]
        original = capture[0]
        gain_db = json.loads(self.dpd("inspect", *capture, "--json"))["gain_db"]
        back_off_db = gain_db - 20 * np.log10(arena.target_gain)
        settings += f"&task=linearise&sample-rate={arena.rate}&back-off={back_off_db}"
        flags = [word for name, value in parse_qsl(settings) for word in (f"--{name}", value)]
        rounds = []
        for number in range(ROUNDS):
            model = str(self.folder / f"round{number}.json")
            report = json.loads(self.dpd("fit", *capture, *flags, "--save", model, "--json"))
            cost = report["predistorter"]
            figures = arena.measure(self.predistorted(model, "x_test"))
            operations = cost["multiplications"] + cost["additions"]
            rounds.append(Round(figures, cost["parameters"], operations))
            played = self.predistorted(model, "x_train")
            capture = [self.saved("played", played), self.saved("measured", arena.play(played))]
            capture += ["--from", model, "--signal", original]
        return rounds


def row(settings: str, number: int, seeds: list[Round]) -> list[object]:
    figures = [one.figures for one in seeds]
    parameters = max(one.parameters for one in seeds)
    operations = max(one.operations for one in seeds)
    total = score(figures, parameters, operations)
    return [
        settings or "defaults",
        number + 1,
        parameters,
        operations,
        f"{max(one.aclr_db for one in figures):.2f}",
        f"{max(one.evm_db for one in figures):.2f}",
        "wrong output power" if total is None else f"{total:.2f}",
    ]


def main(wheel: str, program: str, *entries: str) -> None:
    arena = Arena(wheel)
    arena.check()
    print(
        "Self-scored. ACLR and EVM are the worst of three seeds, and the score takes their mean.\n"
    )
    print("| Settings | Round | Parameters | Operations | ACLR (dBc) | EVM (dB) | Score |")
    print("|---" * 7 + "|")
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(arena, program, Path(folder))
        for settings in entries or ENTRIES:
            runs = [bench.rounds(f"{settings}&seed={seed}") for seed in SEEDS]
            for number, seeds in enumerate(zip(*runs, strict=True)):
                print("", *row(settings, number, list(seeds)), "", sep=" | ", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
