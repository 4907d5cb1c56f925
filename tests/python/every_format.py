"""Saves one capture in every format, each in a folder of its own, with other people's writers.

Usage: every_format.py INPUT.npy OUTPUT.npy FOLDER

The samples must be multiples of 2^-15 within ±1, which nearly every format holds exactly. Prints a
JSON object that tells for each folder whether its files state the sample rate, 100 MS/s.
"""

import gzip
import json
import sys
import tarfile
import zipfile
from collections.abc import Callable
from io import BytesIO
from pathlib import Path
from typing import Any

import h5py
import nptdms
import numpy as np
import openpyxl
import RsWaveform
from numpy.typing import NDArray
from scipy import io
from scipy.io import wavfile

Array = NDArray[Any]
RATE = 100e6
X, Y = np.load(sys.argv[1]), np.load(sys.argv[2])
TIME = np.arange(len(X)) / RATE
STATES_RATE: dict[str, bool] = {}


def case(name: str, rate: bool = False) -> Path:
    STATES_RATE[name] = rate
    folder = Path(sys.argv[3]) / name
    folder.mkdir()
    return folder


def pair(name: str, save: Callable[[Path, Array], object], rate: bool = False) -> None:
    """A file for each signal. `name` ends in the files' extension."""
    folder = case(name, rate)
    for side, signal in (("input", X), ("output", Y)):
        save(folder / (side + "".join(Path(name).suffixes)), signal)


def parts(*signals: Array) -> Array:
    return np.column_stack([part for z in signals for part in (z.real, z.imag)])


def encode(values: Array, dtype: str) -> Array:
    """Full scale is ±1."""
    kind = np.dtype(dtype)
    half = 1 if kind.kind == "f" else 2 ** (8 * kind.itemsize - 1)
    return np.asarray((values + (kind.kind == "u")) * half).astype(kind)


def numpy_files() -> None:
    pair("complex64.npy", lambda path, z: np.save(path, z.astype("<c8")))
    pair("big-endian.npy", lambda path, z: np.save(path, z.astype(">c16")))
    pair("rows.npy", lambda path, z: np.save(path, encode(parts(z).T.copy(), ">i2")))
    np.save(case("fortran") / "a.npy", np.asfortranarray(parts(X, Y)))
    np.save(case("two-columns") / "a.npy", np.column_stack([X, Y]))
    np.savez(case("npz", True) / "a.npz", y=Y, x=X, fs=RATE, note="bench 4")
    np.savez_compressed(case("npz-parts") / "a.npz", xi=X.real, xq=X.imag, yi=Y.real, yq=Y.imag)


def matlab_files() -> None:
    io.savemat(case("v4", True) / "a.mat", {"y": Y, "x": X, "Fs": RATE}, format="4")
    io.savemat(case("v5-single") / "a.mat", {"x": X.astype("c8"), "y": parts(Y), "on": [True] * 99})
    nested = {"run": {"rx": {"iq": Y, "fs": RATE}, "tx": {"iq": X, "fs": RATE}, "by": "me"}}
    io.savemat(case("v7-struct", True) / "a.mat", nested, do_compression=True)
    io.savemat(case("v7-cell") / "a.mat", {"c": np.array(["title", X, Y], dtype=object)})
    pair("keysight.mat", lambda path, z: io.savemat(path, {"Y": z, "XDelta": 1 / RATE}), True)

    def variable(group: Any, name: str, z: Array, **storage: Any) -> Any:
        records = np.rec.fromarrays([z.real, z.imag], formats="f8,f8", names="real,imag")
        dataset = group.create_dataset(name, data=records[None, :], **storage)
        dataset.attrs["MATLAB_class"] = np.bytes_("double")
        return dataset

    with h5py.File(case("v73", True) / "a.mat", "w", userblock_size=512) as file:
        variable(file, "x", X, chunks=(1, 7), compression="gzip")
        variable(file.create_group("s"), "y", Y, compression="gzip", shuffle=True, fletcher32=True)
        file["fs"] = [[RATE]]
        file["title"] = np.arange(3000, dtype="u2")
        file["title"].attrs["MATLAB_class"] = np.bytes_("char")
    with h5py.File(case("v73-cell") / "a.mat", "w", userblock_size=512) as file:
        targets = file.create_group("#refs#")
        references = [variable(targets, name, z).ref for name, z in (("a", X), ("b", Y))]
        file.create_dataset("c", data=references, dtype=h5py.ref_dtype)


def hdf5_files() -> None:
    with h5py.File(case("hdf5-latest") / "a.h5", "w", libver="latest") as file:
        file["x"], file["y"] = X, Y.astype(">c8")
    with h5py.File(case("hdf5-tiles") / "a.h5", "w") as file:
        file.create_dataset("m", data=encode(parts(X, Y), ">i2"), chunks=(len(X) // 7, 3))
    indexes: dict[str, dict[str, Any]] = {
        "single": {"chunks": (len(X), 4)},
        "fixed": {"chunks": (5, 3), "maxshape": (2 * len(X), 9)},
        "paged": {"chunks": (1, 2)},
        "extensible": {"chunks": (1, 3), "maxshape": (None, 4)},
        "sideways": {"chunks": (5, 3), "maxshape": (len(X), None)},
        "tree": {"chunks": (1, 1), "maxshape": (None, None)},
    }
    for name, storage in indexes.items():
        for compression in (None, "gzip", "lzf"):
            path = case(f"hdf5-{name}-{compression}") / "a.h5"
            with h5py.File(path, "w", libver="latest") as file:
                file.create_dataset("m", data=parts(X, Y), compression=compression, **storage)
    path = case("hdf5-dense", True) / "a.h5"
    with h5py.File(path, "w", libver="latest", userblock_size=8192) as file:
        for number in range(900):
            file[f"setting with a long name {number}"] = number
        file["x"], file["y"] = X, Y
        file["y"].attrs.update({f"note {number}": "text" for number in range(20)}, fs=RATE)
    with h5py.File(case("hdf5-unwritten") / "a.h5", "w") as file:
        file["x"], file["y"] = X, Y
        file.create_dataset("unused", (100,), "f8")
        file.create_dataset("log", (1000,), "f8", chunks=(100,))[:10] = 1
        file.create_dataset("packed", data=np.arange(100), scaleoffset=0)
    with h5py.File(case("hdf5-native-complex", True) / "a.h5", "w", libver="latest") as file:
        file.attrs["sample_rate"] = RATE
        for name, z in (("x", X), ("y", Y)):
            kind, every = h5py.h5t.COMPLEX_IEEE_F64LE, h5py.h5s.ALL
            array = h5py.h5d.create(file.id, name.encode(), kind, h5py.h5s.create_simple(z.shape))
            array.write(every, every, z, kind)


def fpga_dumps() -> None:
    words, row = encode(parts(X, Y), "<i2").astype(int), np.arange(len(X))
    unsigned, head = words % 65536, "I_in,Q_in,I_out,Q_out"

    def table(name: str, columns: Array, form: str, head: str) -> None:
        np.savetxt(case(name) / "a.csv", columns, form, ",", header=head, comments="")

    table("unsigned", unsigned, "%d", head)
    table("offset-binary", words + 32768, "%d", head)
    table("hexadecimal", unsigned, "0x%04x", head)
    table("packed-decimal", unsigned[:, ::2] * 65536 + unsigned[:, 1::2], "%d", "tx,rx")
    table("marker", np.c_[row == 3, words], "%d", "")
    valid = np.c_[np.repeat(words, 2, axis=0), np.tile([1, 0], len(X))]
    table("valid", valid, "%d", head + ",data_valid")
    probes = "Sample in Buffer,Sample in Window,TRIGGER,u/tx_i[15:0],u/tx_q[15:0],u/fb[31:0]"
    columns = np.c_[row, row % 512, row == 9, words[:, :2], unsigned[:, 2:] @ [65536, 1]]
    radices = "Radix - UNSIGNED,UNSIGNED,UNSIGNED,SIGNED,SIGNED,HEX"
    table("logic-analyser", columns, "%d,%d,%d,%d,%d,%08x", f"{probes}\n{radices}")
    pair(
        "packed.mem",
        lambda path, z: np.savetxt(path, encode(parts(z), "<i2").view("<u2"), "%04X", ""),
    )
    pair("offset-binary.bin", lambda path, z: encode(parts(z), "<u2").tofile(path))


def workbooks() -> None:
    def book(path: Path, sheets: dict[str, tuple[list[str], Array]]) -> None:
        workbook = openpyxl.Workbook()
        workbook.worksheets[0].append(["Measured on bench", 3])
        for title, (headings, columns) in sheets.items():
            sheet = workbook.create_sheet(title)
            for row in [["Gain & phase"], [], [None, *headings]]:
                sheet.append(row)
            for values in columns.tolist():
                sheet.append([None, *values])
        workbook.save(path)

    headings = ["Time (s)", "I in", "Q in", "I out", "Q out"]
    book(case("xlsx", True) / "a.xlsx", {"Data": (headings, np.c_[TIME, parts(X, Y)])})
    sides = {"Output": (["I", "Q"], parts(Y)), "Input": (["I", "Q"], parts(X))}
    book(case("xlsx-sheets") / "a.xlsx", sides)
    pair("each.xlsx", lambda path, z: book(path, {"Sheet1": (["I", "Q"], parts(z))}))


def instrument_files() -> None:
    def tdms(path: Path, channels: dict[str, Array], properties: dict[str, object]) -> None:
        with nptdms.TdmsWriter(path) as writer:
            for half in (0, 1):
                halves = {name: np.array_split(all, 2)[half] for name, all in channels.items()}
                objects = [nptdms.ChannelObject("g", *item, properties) for item in halves.items()]
                writer.write_segment([nptdms.ChannelObject("log", "text", ["a", "bc"]), *objects])

    tdms(case("tdms", True) / "a.tdms", {"x": X, "y": Y.astype("c8")}, {"wf_increment": 1 / RATE})
    named = dict(zip(["I in", "Q in", "I out", "Q out"], encode(parts(X, Y), "<i2").T.copy()))
    tdms(case("tdms-parts") / "a.tdms", named, {"wf_increment": 1.0})
    rf = {"NI_RF_WaveformType": "InterleavedIQCluster", "NI_RF_IQRate": RATE}
    pair("rf.tdms", lambda path, z: tdms(path, {"c": parts(z).ravel().astype("f4")}, rf), True)

    # These two have no library that writes them.
    def tiq(path: Path, z: Array) -> None:
        fields = {"SamplingFrequency": RATE, "NumberSamples": len(z), "Scaling": 2**-31}
        body = "".join(f"<{key}>{value}</{key}>" for key, value in fields.items())
        head = f'<DataFile offset="000000400" version="1.0"><Data>{body}</Data></DataFile>'
        path.write_bytes(head.ljust(400).encode() + encode(parts(z), "<i4").tobytes())

    def recording(path: Path, z: Array) -> None:
        encode(parts(z), ">i2").tofile(path)
        Path(f"{path}.txt").write_text("InputZoom\tTRUE\r\nXStart\t0\r\nXDelta\t1E-08\r\nY\r\n")

    pair("tektronix.tiq", tiq, True)
    pair("keysight-89600.bin", recording, True)
    times = {"t_in": TIME, "t_out": TIME, "x": X, "y": Y, "stamp": [[1], [20], [3]]}
    io.savemat(case("time-variables", True) / "a.mat", times)
    sets = {"in_check": X[::2], "out_check": Y[::2], "in_fit": X, "out_fit": Y}
    io.savemat(case("named-pairs") / "a.mat", sets)


def text_files() -> None:
    def text(name: str, head: str, row: Callable[[float, complex], str], **how: Any) -> None:
        def save(path: Path, z: Array) -> None:
            rows = (row(float(t), complex(sample)) + "\n" for t, sample in zip(TIME, z))
            path.write_text(head + "".join(rows), **how)

        pair(name, save, rate="Time" in head or "XDelta" in head)

    def german(t: float, z: complex) -> str:
        return f"{t:.6E};{z.real};{z.imag}".replace(".", ",")

    text("excel.csv", "Messung 3\n\nTime [s];I;Q\n", german, encoding="utf-8-sig", newline="\r\n")
    text("unicode.txt", "Q\tI\n", lambda _, z: f"{z.imag}\t{z.real}", encoding="utf-16")
    text("matlab.txt", "", lambda _, z: f"{z.real}{z.imag:+}i")
    text("polar.csv", "Magnitude,Phase (deg)\n", lambda _, z: f"{abs(z)},{np.angle(z, deg=True)}")
    keysight = "InputZoom,1\nInputCenter,2.4e9\nXStart,0\nXDelta,1E-08\nXDomain,2\nYUnit,V\nY\n"
    text("keysight.csv", keysight, lambda _, z: f"{z.real},{z.imag}")
    pair("savetxt.txt", np.savetxt)
    np.savetxt(case("four", True) / "a.dat", np.column_stack([TIME, parts(X, Y)]))
    folder = case("four-files")
    for name, column in zip(["tx_I", "tx_Q", "rx_I", "rx_Q"], parts(X, Y).T):
        np.savetxt(folder / f"{name}.txt", column)
    buffer = BytesIO()
    np.savetxt(buffer, parts(X, Y), delimiter=",")
    (case("gzip") / "a.csv.gz").write_bytes(gzip.compress(buffer.getvalue()))


def sigmf_meta(datatype: str, channels: int, captures: list[dict[str, int]]) -> bytes:
    fields = {"datatype": datatype, "num_channels": channels, "sample_rate": RATE}
    described = {f"core:{key}": value for key, value in fields.items()}
    return json.dumps({"global": described, "captures": captures, "annotations": []}).encode()


def save_tar(path: Path, members: dict[str, bytes]) -> None:
    with tarfile.open(path, "w") as archive:
        for name, content in members.items():
            entry = tarfile.TarInfo(name)
            entry.size = len(content)
            archive.addfile(entry, BytesIO(content))


def binary_files() -> None:
    for dtype in [
        "<f4",
        ">f4",
        "<f8",
        ">f8",
        "<i2",
        ">i2",
        "<i4",
        ">i4",
        "<u2",
        ">u2",
        "<u4",
        ">u4",
    ]:
        name = f"{dtype[1]}{8 * int(dtype[2])}_{'le' if dtype[0] == '<' else 'be'}"
        for domain, channels in (("c", 2), ("r", 4)):
            folder = case(f"sigmf-{domain}{name}", True)
            (folder / "a.sigmf-meta").write_bytes(sigmf_meta(domain + name, channels, []))
            encode(parts(X, Y), dtype).tofile(folder / "a.sigmf-data")
        if "u" not in dtype:
            folder = case(f"raw-{name}")
            encode(parts(X), dtype).tofile(folder / "a.bin")
            encode(parts(Y), dtype).tofile(folder / "b.bin")

    data = encode(parts(X, Y), "<f4").tobytes()
    segments = [{"core:sample_start": start, "core:header_bytes": 5} for start in (0, 10)]
    members = {
        "a/a.sigmf-data": b"first" + data[:160] + b"again" + data[160:],
        "a/a.sigmf-meta": sigmf_meta("cf32_le", 2, segments),
    }
    save_tar(case("sigmf-archive", True) / "a.sigmf", members)
    pair("int16.wav", lambda p, z: wavfile.write(p, int(RATE), encode(parts(z), "<i2")), True)
    pair("float.wav", lambda p, z: wavfile.write(p, int(RATE), encode(parts(z), "<f8")), True)
    pair("blocks.iqw", lambda path, z: encode(parts(z).T, "<f4").tofile(path))


def rohde_schwarz_files() -> None:
    def waveform(path: Path, z: Array) -> None:
        file = RsWaveform.RsWaveform()
        file.data[0] = z
        file.meta[0].update({"clock": RATE})
        file.save(str(path))

    pair("generator.wv", waveform, True)
    polar = np.column_stack([abs(X), np.angle(X), abs(Y), np.angle(Y)])
    for form, dtype, data in (
        ("complex", "int16", encode(parts(X, Y), "<i2")),
        ("polar", "float64", polar),
    ):
        fields = {"Samples": len(X), "Clock": RATE, "Format": form, "DataType": dtype}
        fields |= {"ScalingFactor": 0.5, "NumberOfChannels": 2, "DataFilename": "iq"}
        xml = "".join(f"<{key}>{value}</{key}>" for key, value in fields.items())
        xml = f"<RS_IQ_TAR_FileFormat>{xml}</RS_IQ_TAR_FileFormat>"
        members = {"a.xml": xml.encode(), "iq": data.tobytes()}
        save_tar(case(f"iq-tar-{form}", True) / "a.iq.tar", members)


def data_sets() -> None:
    spec = {"input_signal_fs": RATE, "split_ratios": {"train": 0.5, "val": 0.25, "test": 0.25}}
    folder = case("opendpd-single", True)
    (folder / "spec.json").write_text(json.dumps(spec))
    heading = "I_in,Q_in,I_out,Q_out"
    np.savetxt(folder / "data.csv", parts(X, Y), delimiter=",", header=heading, comments="")

    with zipfile.ZipFile(case("opendpd-zip", True) / "a.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("PA/spec.json", json.dumps(spec))
        archive.writestr("PA/README.md", "Measured on a Tuesday.")
        archive.writestr("__MACOSX/PA/._train_input.csv", b"\0\5\x16\7")
        for side, z in (("output", Y), ("input", X)):
            pieces = np.split(parts(z), [len(z) // 2, 3 * len(z) // 4])
            for split, piece in zip(["train", "val", "test"], pieces):
                with archive.open(f"PA/{split}_{side}.csv", "w") as member:
                    np.savetxt(member, piece, delimiter=",", header="I,Q", comments="")


if __name__ == "__main__":
    for family in (
        numpy_files,
        matlab_files,
        text_files,
        binary_files,
        rohde_schwarz_files,
        hdf5_files,
        fpga_dumps,
        workbooks,
        instrument_files,
        data_sets,
    ):
        family()
    print(json.dumps(STATES_RATE))
