"""Plays a predistorted signal through a model that shares no code and no samples with the product's.

Fits a generalised memory polynomial to INPUT and OUTPUT, runs DRIVE through it, and saves the
result. Prints the model's own NMSE as JSON.

Usage: independent_model.py INPUT.npy OUTPUT.npy DRIVE.npy RESULT.npy
"""

import json
import sys

import numpy as np
from numpy.typing import NDArray

Signal = NDArray[np.complex128]

# About the capture's noise, against the signal's power.
RIDGE = 1e-4


def terms(x: Signal) -> Signal:
    angle = np.arccos(2 * np.minimum(np.abs(x), 1) - 1)
    envelopes = [np.cos(order * angle) for order in range(7)]
    columns = [np.roll(x, delay) for delay in range(-16, 33)]
    columns += [np.roll(x * e, delay) for e in envelopes[1:] for delay in range(-4, 5, 2)]
    columns += [
        np.roll(x * np.roll(envelope, lag), delay)
        for lag in (-3, -1, 1, 3, 6)
        for envelope in envelopes[1:3]
        for delay in (-2, 0, 2)
    ]
    return np.stack(columns, axis=1)


def main() -> None:
    x, y, drive = (np.load(path) for path in sys.argv[1:4])
    y = y * np.vdot(x, x) / np.vdot(x, y)
    basis, energy = terms(x), np.vdot(x, x).real
    normal = basis.conj().T @ basis + RIDGE * energy * np.eye(basis.shape[1])
    weights = np.linalg.solve(normal, basis.conj().T @ (y - x))
    np.save(sys.argv[4], (drive + terms(drive) @ weights)[300:-300])
    error = (x + basis @ weights - y)[50:-50]
    print(json.dumps({"nmse_db": 10 * np.log10(np.vdot(error, error).real / energy)}))


if __name__ == "__main__":
    main()
