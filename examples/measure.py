"""A bench for `dpd loop` and `dpd_playground.loop`. No instrument has been tried with it.

dpd loop signal.npy --off 'python measure.py' \\
    --measure 'python measure.py {played} {measured} {rms_db}'
"""

import sys

import numpy as np
from numpy.typing import NDArray

# The generator's level for the untreated signal.
LEVEL_DBM = -20.0


def set_level(rms_db: float) -> None:
    """Most generators level by the RMS, which is lower for a predistorted waveform."""
    print(f"Level: {LEVEL_DBM + rms_db:.2f} dBm")  # Your driver sets it here.


def measure(drive: NDArray[np.complex128]) -> NDArray[np.complex128]:
    """Plays `drive` in a loop, and returns at least one period of the output."""
    # Your vendor's driver goes here, in place of this synthetic amplifier. Upload the drive at
    # the same scale in every round, switch the RF on, and fetch I and Q from the analyser.
    power = abs(1.2 * drive) ** 2
    output = drive / (1 + power**2) ** 0.25 * np.exp(0.3j * power / (1 + power))
    return np.asarray(output + 3e-4 * np.random.default_rng().normal(size=len(drive)))


def off() -> None:
    """Your driver switches the RF off here."""
    print("RF off")


if __name__ == "__main__":
    match sys.argv[1:]:
        case [played, measured, *rms_db]:
            set_level(float(rms_db[0]) if rms_db else 0)
            np.save(measured, measure(np.load(played)))
        case _:
            off()
