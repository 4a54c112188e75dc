"""What the caller of a solve needs to know before any solver is loaded."""

import os
import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

# Called with what is being done and the share of the whole solve that is finished.
Progress = Callable[[str, float], None]

COMPILING = "Compiling the solver (once for each kind of project)"


def available_cores() -> int:
    """The cores that this process may use."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


@contextmanager
def handling_ctrl_c(handler: Callable[[int, object], None]) -> Iterator[None]:
    """A program that handles Ctrl-C in its own way is left to do so."""
    on_main_thread = threading.current_thread() is threading.main_thread()
    if not on_main_thread or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        yield
        return
    signal.signal(signal.SIGINT, handler)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)
