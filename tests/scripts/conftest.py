import os
import subprocess
from pathlib import Path

import numpy as np
import pytest

EXAMPLES = Path(__file__).parents[2] / "examples"


@pytest.fixture
def signal(tmp_path, monkeypatch):
    """It is also `x.npy` in the working folder, whose name no shell would survive."""
    folder = tmp_path / """a b 'c' "d" $(touch pwned) {measured}"""
    folder.mkdir()
    monkeypatch.chdir(folder)
    monkeypatch.syspath_prepend(EXAMPLES)
    rng = np.random.default_rng(1)
    bins = rng.normal(size=4096) + 1j * rng.normal(size=4096)
    x = np.fft.ifft(bins * (abs(np.fft.fftfreq(4096)) < 0.09))
    x *= 0.9 / abs(x).max()
    np.save("x.npy", x)
    return x


@pytest.fixture
def start():
    def start(*arguments, **options):
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
        return subprocess.Popen([os.environ["DPD_CLI"], *arguments], **pipes, **options)

    return start


@pytest.fixture
def command(start):
    def command(*arguments, **options):
        process = start(*arguments, **options)
        return (*process.communicate(timeout=300), process.returncode)

    return command


@pytest.fixture
def aclr_db():
    def aclr_db(output):
        power, frequency = abs(np.fft.fft(output)) ** 2, np.fft.fftfreq(len(output))
        lower, own, upper = (power[abs(frequency - k * 0.2) <= 0.1].sum() for k in (-1, 0, 1))
        return 5 * np.log10(lower * upper / own**2)

    return aclr_db
