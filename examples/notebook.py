# %% [markdown]
# # Linearising an amplifier from Python
# Run this as a script, or cell by cell in Jupyter or VS Code, where a result draws its plots.
# The amplifier is synthetic.

# %%
import dpd_playground as dpd
import numpy as np
from numpy.typing import NDArray

RATE = 122.88e6
rng = np.random.default_rng(1)


def noise(count: int) -> NDArray[np.complex128]:
    return np.asarray(rng.normal(size=count) + 1j * rng.normal(size=count))


def amplifier(drive: NDArray[np.complex128]) -> NDArray[np.complex128]:
    """An echo, a soft limiter that turns the phase, and a receiver's noise."""
    x = 1.2 * (drive + 0.08j * np.roll(drive, 1))
    power = abs(x) ** 2
    output = x / (1 + power**2) ** 0.25 * np.exp(0.3j * power / (1 + power))
    return np.asarray(output + 3e-4 * noise(len(x)))


signal = np.fft.ifft(noise(16384) * (abs(np.fft.fftfreq(16384, 1 / RATE)) < 9e6))
signal /= abs(signal).max()
output = amplifier(signal)

# %% What is wrong with it?
dpd.inspect(signal, output, sample_rate=RATE)

# %% A predistorter, and the highest power that passes.
result = dpd.linearise(
    signal, output, sample_rate=RATE, ends="loop", output_dbm=30, limit=-45, power_sweep=True
)
print(result)
print(result.link())

# %% That was a prediction. The loop measures it, and improves on it.
best = dpd.loop(signal, amplifier, rounds=3, sample_rate=RATE)
print(f"Measured: {best.report['aclr_measured_db']:.1f} dBc")
