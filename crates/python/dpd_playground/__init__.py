"""Inspect, model and linearise an RF power amplifier.

A capture is the input and then the output, as arrays or as files. Several outputs are averaged.
Keywords are the settings of the page and of `dpd`, with underscores: `sample_rate=122.88e6`.
"""

import contextlib
import functools
import os
import sys
from collections.abc import Callable

from numpy.typing import ArrayLike

from . import _native
from ._interlock import interlock
from ._result import Result
from ._types import Error, Path, Samples, Setting, Source, samples, warn

__all__ = ["Error", "Result", "fit", "inspect", "linearise", "load", "loop", "read"]


def _given(settings: dict[str, Setting]) -> list[tuple[str, str]]:
    return [(key.replace("_", "-"), str(own)) for key, own in settings.items() if own is not None]


def _sources(capture: tuple[Source, ...]) -> tuple[list[Path], list[tuple[str, Samples]]]:
    paths: list[Path] = []
    arrays = []
    for at, source in enumerate(capture):
        if isinstance(source, (str, os.PathLike)):
            paths.append(source)
        else:
            arrays.append((f"output {at}" if at else "input", samples(source)))
    return paths, arrays


def read(path: Path, name: str | None = None, **settings: Setting) -> Samples:
    """The signal in a file of any format that the page opens. `name` chooses one of several."""
    return _native.read(path, _given({"input": name, **settings}))


def load(path: Path) -> Result:
    """A model file. Its report is empty."""
    return Result(_native.load(path))


def inspect(*capture: Source, **settings: Setting) -> Result:
    """Checks and measures a capture or a sweep table, as `dpd inspect` does."""
    return Result(_native.inspect(_sources(capture), _given(settings)))


def fit(
    *capture: Source,
    previous: Result | None = None,
    signal: ArrayLike | None = None,
    power_sweep: bool = False,
    **settings: Setting,
) -> Result:
    """As `dpd fit`. A later round takes the `previous` result and the original `signal`."""
    last = previous._outcome if previous else None
    original = None if signal is None else samples(signal)
    outcome, said = _native.fit(_sources(capture), _given(settings), last, original, power_sweep)
    warn(said)
    return Result(outcome)


linearise = functools.partial(fit, task="linearise")
linearise.__doc__ = "`fit` with the task `linearise`: a model of the amplifier, and a predistorter."


def loop(
    signal: ArrayLike,
    measure: Callable[[Samples], ArrayLike],
    rounds: int = 5,
    *,
    off: Callable[[], object] | None = None,
    peak: float | None = None,
    **settings: Setting,
) -> Result:
    """As `dpd loop`. `measure(drive)` returns the output, and `off()` runs however the loop ends.

    Whatever is raised has the `captures` so far, and the best `result` or None.
    """
    if off is not None and not callable(off):
        raise Error("`off` must be a function, and not what that returns.", "setting")
    captures: list[tuple[Samples, Samples]] = []
    bench = None
    with interlock(off) as switch_off:
        try:
            if rounds < 1:
                raise Error("A loop needs at least one round.", "setting")
            bench = _native.Loop(samples(signal), _given(settings), peak, rounds, switch_off)
            while (drive := bench.waveform()) is not None:
                # Copies, since a driver may scale its argument or use its buffer again.
                captures.append((drive, samples(measure(drive.copy())).copy()))
                line, said = bench.take(captures[-1][1])
                warn(said)
                print(line, file=sys.stderr)
            result = Result(bench.best())
        except BaseException as error:
            vars(error).update(captures=captures, result=None)
            with contextlib.suppress(Error):
                vars(error).update(result=bench and Result(bench.best()))
            raise
    result.captures = captures
    return result
