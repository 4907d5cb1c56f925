"""Writes random workbooks and TDMS files, and prints as JSON what their libraries read back.

Usage: random_files.py FOLDER SEED

Each file gives its sample rate, if it states one, and the I and Q of its input and its output.
"""

import io
import json
import logging
import struct
import sys
from pathlib import Path
from typing import Any

import nptdms
import numpy as np
import openpyxl
from nptdms.log import log_manager

FILES = 40
RANDOM = np.random.default_rng(int(sys.argv[2]))
Reading = dict[str, Any]


def pick(*choices: Any) -> Any:
    return choices[RANDOM.integers(len(choices))]


def write_workbook(path: Path) -> Reading:
    count, rate = int(RANDOM.integers(260, 320)), pick(1e6, 80e6, 125e6)
    top, left = pick(1, 2, 5), pick(1, 2, 30)
    book = openpyxl.Workbook()
    sheet = book.worksheets[0]
    sheet.title = pick("Data", "3.5 GHz", "R&D <1>")
    if top > 2:
        sheet.cell(1, left, "Bench 4 at 25 °C")

    sides, parts = pick(("in", "out"), ("out", "in")), pick("IQ", "QI")
    places = {}
    is_stacked = pick(False, True)
    first = top + 1 + is_stacked
    for at, (side, part) in enumerate((side, part) for side in sides for part in parts):
        places[side, part] = column = left + at
        sheet.cell(first - 1, column, part if is_stacked else f"{part}_{side}")
        if is_stacked and at % 2 == 0:
            sheet.cell(top, column, side)
            sheet.merge_cells(None, top, column, top, column + 1)
        values = np.round(RANDOM.normal(size=count) * pick(1, 30), pick(1, 3, 15))
        for row, value in enumerate(values.tolist()):
            sheet.cell(first + row, column, value)
    for row in RANDOM.integers(1, count - 1, pick(0, 3)).tolist():
        for column in places.values():
            sheet.cell(first + row, column).value = None
    if pick(False, True):
        sheet.cell(first, left + 3).value = None

    stated = pick("nowhere", "time", "beside", "sheet")
    if stated == "time":
        unit, seconds = pick(("s", 1), ("µs", 1e-6), ("ns", 1e-9))
        sheet.cell(first - 1, left + 4, f"Time ({unit})")
        for row in range(count):
            sheet.cell(first + row, left + 4, row / rate / seconds)
    elif stated == "beside":
        row, column = first + pick(-1, 0, 9), left + pick(4, 6)
        for at, value in enumerate(pick(["fs", rate], ["Sample rate", rate / 1e6, "MHz"])):
            sheet.cell(row, column + at, value)
    elif stated == "sheet":
        settings = book.create_sheet("Setup", pick(0, 1))
        has_names = pick(False, True)
        for at in range(pick(30, 600) if has_names else 30):
            settings.append([f"Setting {at}" if has_names else at**2, pick("on", at * 0.5)])
        settings.append(["Sampling freq (kHz)", rate / 1e3])
    book.save(path)

    read = openpyxl.load_workbook(path)[sheet.title]
    reading: Reading = {"rate": None if stated == "nowhere" else rate}
    for side in sides:
        rows = range(first, first + count)
        reading[side] = [[read.cell(row, places[side, p]).value for row in rows] for p in "IQ"]
    return reading


def scale() -> dict[str, Any]:
    linear = {
        "NI_Scale[0]_Scale_Type": "Linear",
        "NI_Scale[0]_Linear_Slope": RANDOM.uniform(0.1, 2),
        "NI_Scale[0]_Linear_Y_Intercept": RANDOM.normal(),
    }
    chained = {
        **linear,
        "NI_Number_Of_Scales": 2,
        "NI_Scale[1]_Scale_Type": "Polynomial",
        "NI_Scale[1]_Polynomial_Input_Source": 0,
        **{f"NI_Scale[1]_Polynomial_Coefficients[{at}]": RANDOM.normal() for at in range(4)},
    }
    return dict(pick({}, {}, linear, chained, {**linear, "NI_Scaling_Status": "scaled"}))


def write_tdms(path: Path) -> Reading:
    group = pick("Capture", "Bob's", "a'/'b")
    types = {f"{part}_{side}": pick("i2", "i4", "f8") for side in ("in", "out") for part in "IQ"}

    def values(name: str, count: int) -> Any:
        return (RANDOM.normal(size=count) * 100).astype(types[name])

    stream = io.BytesIO()
    with nptdms.TdmsWriter(stream) as writer:
        writer.write_segment([nptdms.GroupObject(group, scale())])
        for segment in range(pick(1, 2, 4)):
            count, step = int(RANDOM.integers(40, 80)), pick(1e-3, 1e-8, 8e-9)
            channels = []
            for name in RANDOM.permutation(list(types)).tolist():
                properties = {"wf_increment": step, **(scale() if segment == 0 else {})}
                channels.append(nptdms.ChannelObject(group, name, values(name, count), properties))
            start = stream.tell()
            writer.write_segment(channels)

    whole = bytearray(stream.getvalue())
    ending = pick("whole", "short chunk", "cut header", "cut samples")
    if ending == "short chunk":
        for length in (count, count // 3):
            whole += b"".join(values(own.channel, length).tobytes() for own in channels)
        struct.pack_into("<Q", whole, start + 12, len(whole) - start - 28)
    elif ending == "cut header":
        whole += whole[start : start + pick(3, 27, 28, 90)]
    elif ending == "cut samples":
        del whole[-pick(1, 9, 30) :]
    path.write_bytes(whole)

    read = nptdms.TdmsFile.read(path)[group]
    reading: Reading = {"rate": round(1 / read["I_in"].properties["wf_increment"])}
    for side in ("in", "out"):
        reading[side] = [read[f"{part}_{side}"][:].tolist() for part in "IQ"]
    return reading


def main() -> None:
    log_manager.set_level(logging.ERROR)
    readings = {}
    for number in range(FILES):
        for extension, write in (("xlsx", write_workbook), ("tdms", write_tdms)):
            name = f"{number}.{extension}"
            readings[name] = write(Path(sys.argv[1]) / name)
    print(json.dumps(readings))


if __name__ == "__main__":
    main()
