"""Where tasks run on this machine: in this process, or in processes of their own."""

import gc
import os
import signal
import sys
import threading
import time
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, Future
from contextlib import contextmanager
from typing import Any, Protocol

from rollbook.runner.collector import ALLOCATIONS
from rollbook.runner.workers.tasks import Outcome

_IDLE_SECONDS = 3
"""A worker that has had no task for so long ends, and leaves its memory to the one that has the last document."""


class Pool(Protocol):
    size: int
    """How many tasks run at once."""
    window: int
    """How many it is handed at once, so that no worker waits for its next."""

    def submit(self, task: Callable[..., Outcome], *arguments: object) -> Future[Outcome]: ...

    def killed_a_worker(self, error: BaseException) -> bool:
        """Whether a task's future failed because the process that ran it died."""

    def check(self) -> None:
        """Raises where waiting any longer for a result is of no use."""

    def close(self) -> None: ...


class ThisProcess:
    size = window = 1

    def submit(self, task: Callable[..., Outcome], *arguments: object) -> Future[Outcome]:
        future: Future[Outcome] = Future()
        future.set_result(task(*arguments))
        return future

    def killed_a_worker(self, error: BaseException) -> bool:
        return False

    def check(self) -> None:
        pass

    def close(self) -> None:
        pass


class LocalProcesses:
    """On loky, because the standard library's workers run the caller's script again unless it guards against that."""

    def __init__(self, size: int) -> None:
        self.size, self.window = size, 2 * size + 4
        self._executor = self._start()

    def submit(self, task: Callable[..., Outcome], *arguments: object) -> Future[Outcome]:
        with _interrupts_blocked():
            try:
                future: Future[Outcome] = self._executor.submit(task, *arguments)
            except BrokenExecutor:
                self.close()
                self._executor = self._start()
                future = self._executor.submit(task, *arguments)
        return future

    def killed_a_worker(self, error: BaseException) -> bool:
        return isinstance(error, BrokenExecutor)

    def check(self) -> None:
        pass

    def close(self) -> None:
        self._executor.shutdown(kill_workers=True)

    def _start(self) -> Any:
        from loky import ProcessPoolExecutor

        # loky starts another where a task comes just as a worker leaves, and warns that it had to.
        warnings.filterwarnings("ignore", "A worker stopped while", UserWarning, "loky")
        return ProcessPoolExecutor(
            self.size,
            timeout=_IDLE_SECONDS,
            initializer=_serve,
            initargs=(os.getpid(),),
            env={"POLARS_MAX_THREADS": "1"},
        )


def usable_cores() -> int:
    """Heeds a container's limit, which `os.cpu_count` does not."""
    from loky import cpu_count

    return int(cpu_count())


@contextmanager
def _interrupts_blocked() -> Iterator[None]:
    """A worker inherits the block, and so prints no traceback for a Ctrl-C that comes while Python starts."""
    if sys.platform == "win32":
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _serve(parent: int) -> None:
    """A worker leaves Ctrl-C to the refresh, and does not outlive one that was killed."""

    def follow() -> None:
        while os.getppid() == parent:
            time.sleep(0.5)
        os._exit(1)

    gc.set_threshold(ALLOCATIONS)
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if os.name == "posix":
        threading.Thread(target=follow, daemon=True).start()
