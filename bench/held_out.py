"""Saves the validation and test splits of an OpenDPD data set as one input and one output.

Usage: held_out.py FOLDER INPUT.npy OUTPUT.npy
"""

import sys
from pathlib import Path

import numpy as np


def main() -> None:
    for side, path in zip(("input", "output"), sys.argv[2:4], strict=True):
        files = [Path(sys.argv[1]) / f"{split}_{side}.csv" for split in ("val", "test")]
        columns = np.concatenate([np.loadtxt(file, delimiter=",", skiprows=1) for file in files])
        np.save(path, columns[:, 0] + 1j * columns[:, 1])


if __name__ == "__main__":
    main()
