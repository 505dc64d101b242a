"""Keep Python's cycle collector from taking a tenth of the time."""

import atexit
import gc
from collections.abc import Iterator
from contextlib import contextmanager

ALLOCATIONS = 500_000
"""Between collections. Imports and records make objects by the million, and hardly any cycles."""


@contextmanager
def collecting_rarely() -> Iterator[None]:
    thresholds = gc.get_threshold()
    gc.set_threshold(ALLOCATIONS)
    try:
        yield
    finally:
        gc.set_threshold(*thresholds)


def collect_rarely_until_exit() -> None:
    """For a command. It also spares the search for cycles at the end, just before the system frees everything."""
    gc.set_threshold(ALLOCATIONS)
    atexit.register(gc.freeze)
