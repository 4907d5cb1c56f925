"""OpenDPD's Arena, protocol dpd-arena-v6-apa-b: its data, its frozen amplifier and its scoring.

The data, the weights and the constants are read from the opendpd wheel (TU Delft, Apache-2.0).
Nothing in the wheel is run.
"""

import io
import json
from dataclasses import dataclass
from zipfile import ZipFile

import numpy as np
from numpy.typing import NDArray
from scipy.signal import welch

Signal = NDArray[np.complex128]
Reals = NDArray[np.float64]

ASSETS = "opendpd/arena_assets"
# The input times this is the Arena's baseline, for which it publishes these two figures.
BASELINE_GAIN = 0.85052593 + 0.00564710j
BASELINE_ACLR_DB, BASELINE_EVM_DB = -28.742, -19.875
POWER_TOLERANCE_DB = 0.5
# Samples at each end that ACLR and power leave out.
CONTEXT = 200
# The side path of the amplifier reads samples this far to each side.
DILATION = 16


@dataclass(frozen=True)
class Figures:
    aclr_db: float
    evm_db: float
    power_error_db: float

    @property
    def quality_db(self) -> float:
        return (BASELINE_ACLR_DB - self.aclr_db + BASELINE_EVM_DB - self.evm_db) / 2


def score(seeds: list[Figures], parameters: int, operations: int) -> float | None:
    """None if the output power of any seed misses the target."""
    if any(abs(figures.power_error_db) > POWER_TOLERANCE_DB for figures in seeds):
        return None
    quality = np.mean([figures.quality_db for figures in seeds])
    return float(quality - 5 * np.log10(parameters / 1000) - 5 * np.log10(operations / 2000))


def decibels(ratio: float | np.floating) -> float:
    return float(10 * np.log10(ratio))


def power(signal: Signal) -> float:
    return float(np.mean(np.abs(signal) ** 2))


def hard_swish(values: Reals) -> Reals:
    return values * np.clip(values / 6 + 0.5, 0, 1)


class Arena:
    def __init__(self, wheel_path: str) -> None:
        with ZipFile(wheel_path) as wheel:
            conditions = json.loads(wheel.read(f"{ASSETS}/calibration-v6-apa-b.json"))
            self.rules = rules = conditions["apa-200mhz-b"]
            data, weights = (
                np.load(io.BytesIO(wheel.read(f"{ASSETS}/{name}")))
                for name in (rules["data_file"], rules["teacher"]["file"])
            )
        self.signals: dict[str, Signal] = {name: data[name] @ [1, 1j] for name in data}
        self.weights: dict[str, Reals] = {
            name.removeprefix("backbone."): weights[name].astype(float) for name in weights
        }
        self.rate: float = rules["signal"]["sample_rate_hz"]
        self.target_gain: float = rules["reference_gain"]

    def play(self, drive: Signal) -> Signal:
        """The frozen amplifier's output, for a drive that is first limited."""
        drive = drive / np.maximum(np.abs(drive) / self.rules["peak_limit"], 1)
        parts = self.recurrent_path(drive) + self.side_path(drive)
        return np.asarray(parts @ np.array([1, 1j]), complex)

    def recurrent_path(self, drive: Signal) -> Reals:
        """A GRU without biases, whose rows are the reset, update and candidate gates."""
        later, amplitude = np.roll(drive, -1), np.abs(drive)
        features = [drive.real, drive.imag, amplitude, amplitude**3, later.real, later.imag]
        from_input = np.column_stack(features) @ self.weights["rnn.weight_ih_l0"].T
        feedback = self.weights["rnn.weight_hh_l0"]
        units = feedback.shape[1]
        state, states = np.zeros(units), np.empty((len(drive), units))
        for at, fed in enumerate(from_input):
            own = feedback @ state
            gates = 1 / (1 + np.exp(-fed[: 2 * units] - own[: 2 * units]))
            candidate = np.tanh(fed[2 * units :] + gates[:units] * own[2 * units :])
            state = states[at] = candidate + gates[units:] * (state - candidate)
        return states @ self.weights["fc_out.weight"].T

    def side_path(self, drive: Signal) -> Reals:
        padded = np.pad(np.column_stack([drive.real, drive.imag]), [(DILATION, DILATION), (0, 0)])
        first, second = self.weights["tcn.0.weight"], self.weights["tcn.2.weight"]
        taps = [padded[tap * DILATION :][: len(drive)] @ first[:, :, tap].T for tap in range(3)]
        return hard_swish(hard_swish(np.sum(taps, axis=0)) @ second[:, :, 0].T)

    def measure(self, drive: Signal) -> Figures:
        """Of a predistorted version of the test input."""
        output, wanted = self.play(drive), self.target_gain * self.signals["x_test"]
        inner = slice(CONTEXT, -CONTEXT)
        power_error_db = decibels(power(output[inner]) / power(wanted[inner]))
        return Figures(self.aclr_db(output[inner]), self.evm_db(output, wanted), power_error_db)

    def aclr_db(self, output: Signal) -> float:
        """The worse side, against the strongest carrier."""
        signal = self.rules["signal"]
        carriers, width = signal["n_sub_ch"], signal["sub_channel_bandwidth_hz"]
        hertz, density = welch(
            output, self.rate, nperseg=signal["nperseg"], detrend=False, return_onesided=False
        )
        channel = np.floor(hertz / width + carriers / 2)
        lower, *own, upper = (density[channel == at].sum() for at in range(-1, carriers + 1))
        return decibels(max(lower, upper) / max(own))

    def evm_db(self, output: Signal, wanted: Signal) -> float:
        """Over one symbol of each carrier, after one gain for them all."""
        heard, sent = self.symbols(output), self.symbols(wanted)
        ideal = sent * np.vdot(sent, heard) / np.vdot(sent, sent)
        return decibels(power(heard - ideal) / power(ideal))

    def symbols(self, signal: Signal) -> Signal:
        grid, first = self.rules["evm_grid"], self.rules["split"]["boundaries"]["test"][0]
        seconds = (first + np.arange(len(signal))) / self.rate
        offsets = np.abs(np.fft.fftfreq(len(signal), 1 / self.rate))
        points = []
        for carrier in grid["carriers"]:
            spectrum = np.fft.fft(
                signal * np.exp(2j * np.pi * carrier["frequency_shift_hz"] * seconds)
            )
            alone = np.fft.ifft(spectrum * (offsets <= carrier["filter_half_bandwidth_hz"]))
            for start in carrier["fft_starts"]:
                symbol = alone[start - first :][: grid["useful_samples"]]
                points.append(np.fft.fft(symbol)[carrier["occupied_bins"]])
        return np.concatenate(points)

    def check(self) -> None:
        """Fails unless this copy gives the baseline's published figures."""
        found = self.measure(BASELINE_GAIN * self.signals["x_test"])
        if max(abs(found.aclr_db - BASELINE_ACLR_DB), abs(found.evm_db - BASELINE_EVM_DB)) > 0.002:
            raise SystemExit(f"This copy of the Arena is wrong: its baseline gives {found}.")
