"""An existing Dask cluster as the pool. Its scheduler runs the tasks of a lost worker again."""

import logging
import threading
import time
import warnings
from collections.abc import Callable
from concurrent.futures import CancelledError, Future
from typing import Any

from rollbook.model.errors import RollbookError
from rollbook.model.version import __version__
from rollbook.runner.inputs import code_fingerprint
from rollbook.runner.workers.tasks import Outcome

CONNECT_SECONDS = 3
WORKERLESS_SECONDS = 30
"""How long a cluster may be without workers, as while they start or restart."""

_ONE_AT_A_TIME = threading.Lock()
"""A Dask worker may run several threads, which pdfium does not survive."""


class Cluster:
    def __init__(self, address: str) -> None:
        try:
            import distributed
        except ImportError:
            raise RollbookError(
                "--scheduler needs Dask, which is not installed. Install rollbook with its `dask` extra."
            ) from None
        self._address = address
        self._log = logging.getLogger("distributed")
        self._log_level = self._log.level
        # Dask logs a traceback for each failure that is reported here in words.
        self._log.setLevel(logging.CRITICAL)
        connect: Any = distributed.Client
        try:
            self._client = connect(address, timeout=CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError, RuntimeError) as error:
            self._log.setLevel(self._log_level)
            raise RollbookError(
                f"No Dask scheduler answers at {address}: {error}. "
                "Check the address (tcp://HOST:PORT), or leave out --scheduler to read on this machine."
            ) from error
        self._executor = self._client.get_executor(pure=False)
        self._killed = distributed.KilledWorker
        self._staffed_at = time.monotonic()
        self.size, self.window = 2, 4
        try:
            self.check()
        except RollbookError:
            self.close()
            raise

    def submit(self, task: Callable[..., Outcome], *arguments: object) -> Future[Outcome]:
        with warnings.catch_warnings():
            # The bytes travel with the task on purpose: scattered data would be lost with its worker.
            warnings.filterwarnings("ignore", "Sending large graph")
            try:
                future: Future[Outcome] = self._executor.submit(_run, code_fingerprint(), task, *arguments)
            except Exception as error:
                raise self._failure(error) from error
        return future

    def killed_a_worker(self, error: BaseException) -> bool:
        if isinstance(error, self._killed):
            return True
        raise self._failure(error) from error

    def check(self) -> None:
        try:
            workers = len(self._client.nthreads())
        except Exception as error:
            raise self._failure(error) from error
        if workers:
            self.size = max(workers, 2)
            self.window, self._staffed_at = 2 * self.size, time.monotonic()
        elif time.monotonic() - self._staffed_at > WORKERLESS_SECONDS:
            raise RollbookError(
                f"The Dask scheduler at {self._address} has had no workers for {WORKERLESS_SECONDS} seconds. "
                "Start some, or leave out --scheduler to read on this machine."
            )

    def close(self) -> None:
        self._client.close()
        self._log.setLevel(self._log_level)

    def _failure(self, error: BaseException) -> RollbookError:
        if isinstance(error, RollbookError):
            return error
        lost = isinstance(error, CancelledError | OSError) or self._client.status != "running"
        cause = "the connection was lost" if lost else f"{type(error).__name__}: {error}"
        return RollbookError(
            f"The Dask cluster at {self._address} failed: {cause}. Check that it is running and that every worker "
            f"has rollbook {__version__} installed, then refresh again; what was read so far is kept."
        )


def _run(fingerprint: str, task: Callable[..., Outcome], *arguments: object) -> Outcome:
    if fingerprint != code_fingerprint():
        raise RollbookError(
            f"A Dask worker runs other code (rollbook {__version__}) than this machine, and might read differently. "
            "Install the same rollbook, extras and reading libraries on every worker, and restart them."
        )
    with _ONE_AT_A_TIME:
        return task(*arguments)
