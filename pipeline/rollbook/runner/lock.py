"""One refresh at a time. The system frees the lock when its process ends, however it ends."""

from collections.abc import Iterator
from contextlib import contextmanager

from filelock import FileLock, Timeout

from rollbook.model.errors import RollbookError
from rollbook.project.folder import Project

# Long enough to outlast the sensor, which takes the lock for an instant to see whether it is free.
_PATIENCE_SECONDS = 0.2


class Busy(RollbookError):
    """Another refresh holds the lock."""


@contextmanager
def locked(project: Project) -> Iterator[None]:
    project.state.mkdir(exist_ok=True)
    lock = FileLock(project.state / "refresh.lock")
    try:
        lock.acquire(timeout=_PATIENCE_SECONDS)
    except Timeout:
        raise Busy(
            f"Another refresh is already running in {project.root.absolute()}. Wait for it to end, then refresh again."
        ) from None
    try:
        yield
    finally:
        lock.release()
