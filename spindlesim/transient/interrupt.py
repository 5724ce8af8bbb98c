"""Ctrl-C during a run."""

import contextlib
import signal
import threading
from collections.abc import Iterator

from spindlesim.transient.result import RunResult


class Interrupted(KeyboardInterrupt):
    """Ctrl-C during a run. `partial` holds what was computed."""

    partial: RunResult


@contextlib.contextmanager
def deferred_interrupt() -> Iterator[threading.Event]:
    """Let the first Ctrl-C end the run between two blocks. A second one acts at once."""
    asked = threading.Event()
    ours = (
        threading.current_thread() is threading.main_thread()
        and signal.getsignal(signal.SIGINT) is signal.default_int_handler
    )

    def note(*_: object) -> None:
        asked.set()
        signal.signal(signal.SIGINT, signal.default_int_handler)

    try:
        if ours:
            signal.signal(signal.SIGINT, note)
        yield asked
    finally:
        if ours:
            signal.signal(signal.SIGINT, signal.default_int_handler)
