"""What a fit, an inspection or a model file gives."""

import html
import json
import os
from typing import Any

from numpy.typing import ArrayLike

from . import _native
from ._types import Path, Samples, samples, warn


class Result:
    """`report` is what `dpd --json` prints. After a loop, `captures` has each drive and output."""

    def __init__(self, outcome: _native.Outcome) -> None:
        self._outcome = outcome
        self.report: dict[str, Any] = json.loads(outcome.json)
        self.captures: list[tuple[Samples, Samples]] = []

    def apply(
        self, signal: ArrayLike, ends: str | None = None, *, sample_rate: float | None = None
    ) -> Samples:
        """Runs the predistorter, or else the model. `ends` is the fit's unless it is given.

        It warns of a signal that the model was not measured for.
        """
        waveform, said = self._outcome.apply(samples(signal), ends, sample_rate)
        warn(said)
        return waveform

    def save(self, path: Path) -> None:
        """Writes the model file, which the page and `dpd` open."""
        self._outcome.save(path)

    def link(self, page: str | None = None, coefficients: bool = False) -> str:
        """This result on the page at `page`, or at $DPD_PAGE, or on `cargo xtask serve`."""
        page = page or os.environ.get("DPD_PAGE", "http://127.0.0.1:4173/")
        return self._outcome.link(page, coefficients)

    def plots(self) -> dict[str, str]:
        """The page's plots as SVG, by their titles."""
        return dict(self._outcome.plots())

    def __repr__(self) -> str:
        return "\n".join(self._outcome.sentences()) or "A saved model"

    def _repr_html_(self) -> str:
        words = html.escape(repr(self)).replace("\n", "<br>")
        return f"<p>{words}</p>{''.join(self.plots().values())}"
