"""Switches the RF off, however a loop ends."""

import contextlib
import signal
import threading
from collections.abc import Callable, Iterable, Iterator
from types import FrameType

Handler = Callable[[int, FrameType | None], object]

# By default each of these ends the process at once, and no `finally` runs.
_FATAL: list[int] = [
    getattr(signal, name) for name in ("SIGTERM", "SIGHUP", "SIGBREAK") if hasattr(signal, name)
]


@contextlib.contextmanager
def _handling(numbers: Iterable[int], handler: Handler) -> Iterator[None]:
    """Only the main thread may set a handler, and one that C has set could not be put back."""
    with contextlib.ExitStack() as undo:
        if threading.current_thread() is threading.main_thread():
            for number in numbers:
                if signal.getsignal(number) is not None:
                    undo.callback(signal.signal, number, signal.signal(number, handler))
        yield


@contextlib.contextmanager
def interlock(off: Callable[[], object] | None) -> Iterator[Callable[[], None]]:
    """Calls `off` once, at the end or by the function that it gives.

    A signal that would have ended the process does so afterwards.
    """
    pending = [] if off is None else [off]
    fatal = [own for own in _FATAL if pending and signal.getsignal(own) == signal.SIG_DFL]
    received: list[int] = []

    def note(number: int, _: FrameType | None) -> None:
        if number in fatal:
            received.append(number)

    def end(number: int, frame: FrameType | None) -> None:
        note(number, frame)
        if len(received) == 1:
            raise SystemExit(128 + number)

    def switch_off() -> None:
        with _handling([signal.SIGINT, *fatal], note):
            if pending:
                pending.pop()()

    with _handling(fatal, end):
        try:
            yield switch_off
        finally:
            # If it fails, that is raised in place of the signal, so that it is seen.
            switch_off()
            if received:
                signal.signal(received[0], signal.SIG_DFL)
                signal.raise_signal(received[0])
