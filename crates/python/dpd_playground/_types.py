"""What the functions take, raise and warn of."""

import os
import warnings

import numpy as np
from numpy.typing import ArrayLike, NDArray

Samples = NDArray[np.complex128]
Path = str | os.PathLike[str]
Source = Path | ArrayLike
Setting = str | float | None


class Error(Exception):
    """A refusal. Programs go by its `code`, since a message may be reworded."""

    def __init__(self, message: str, code: str) -> None:
        super().__init__(message, code)
        self.code = code

    def __str__(self) -> str:
        return str(self.args[0])


def samples(values: ArrayLike) -> Samples:
    """A row or a column of numbers, as one signal."""
    try:
        array = np.asarray(values, dtype=np.complex128)
    except (TypeError, ValueError) as error:
        raise Error(f"A signal must be an array of numbers ({error}).", "unusable") from error
    if array.squeeze().ndim != 1:
        raise Error(f"A signal must be one row of samples, not of shape {array.shape}.", "unusable")
    # A field of a record array has a stride or an address that no whole sample has.
    return np.require(array.squeeze(), requirements=["C", "A"])


def warn(findings: list[tuple[str, str]]) -> None:
    """As from the line that called the caller. Each warning has its finding's `code`."""
    for message, code in findings:
        warning = UserWarning(message)
        vars(warning).update(code=code)
        warnings.warn(warning, stacklevel=3)
