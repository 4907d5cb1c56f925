"""Saves Rapp's curve as a sweep table in several formats, each in a folder of its own.

Usage: sweeps.py FOLDER

The gain is 20 dB and the saturated output 30 dBm. Prints the folders' names as JSON.
"""

import json
import sys
from pathlib import Path

import h5py
import nptdms
import numpy as np
import openpyxl
from scipy import io

PIN = np.arange(-30.0, 20.5, 0.5)
POUT = PIN + 20 - 5 * np.log10(1 + 10 ** ((PIN - 10) / 5))
COLUMNS = {"Pin": PIN, "Pout": POUT}


def case(name: str) -> Path:
    folder = Path(sys.argv[1]) / name
    folder.mkdir()
    return folder


io.savemat(case("variables") / "a.mat", COLUMNS)
io.savemat(case("struct") / "a.mat", {"gain_sweep": COLUMNS})
np.savez(case("npz") / "a.npz", Pin=PIN, Pout=POUT)
files = case("two-files")
for name, values in COLUMNS.items():
    np.savetxt(files / f"{name}.txt", values)
with h5py.File(case("hdf5") / "a.h5", "w") as file:
    file.update(COLUMNS)
with nptdms.TdmsWriter(case("tdms") / "a.tdms") as writer:
    writer.write_segment([nptdms.ChannelObject("Sweep", *column) for column in COLUMNS.items()])
workbook = openpyxl.Workbook()
workbook.create_sheet("Notes").append(["Measured on a Tuesday"])
for row in [("Pin (dBm)", "Pout (dBm)"), *zip(PIN, POUT)]:
    workbook.worksheets[0].append(row)
workbook.save(case("workbook") / "a.xlsx")
print(json.dumps(sorted(path.name for path in Path(sys.argv[1]).iterdir())))
