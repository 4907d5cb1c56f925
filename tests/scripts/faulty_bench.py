"""The example's bench, which goes wrong in round 2: faulty_bench.py FAULT PLAYED MEASURED."""

import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).parents[2] / "examples"))
from measure import measure

fault, played, measured = sys.argv[1:]
output = measure(np.load(played))
folder = Path(played).parent
match fault if played.endswith("-2.npy") else "none":
    case "fails":
        sys.exit(3)
    case "hangs":
        # Its own child holds the test's pipes open, unless that is ended too.
        child = subprocess.Popen([sys.executable, "-c", "import time; time.sleep(1000)"])
        Path("hanging").touch()
        child.wait()
    case "silent":
        sys.exit()
    case "noise":
        output = np.random.default_rng(1).normal(size=(len(output), 2)) @ [1, 1j]
    case "nan":
        output[100] = np.nan
    case "stale":
        shutil.copy(folder / "measured-1.npy", measured)
        sys.exit()
    case "not-loaded":
        output = measure(np.load(folder / "played-0.npy"))
    case "louder":
        output = measure(1.15 * np.load(played))
    case "worse":
        output += 0.003 * np.random.default_rng(1).normal(size=len(output))
np.save(measured, output)
