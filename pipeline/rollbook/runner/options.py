"""What a caller asks of a refresh, and what it hears while it waits."""

from dataclasses import dataclass

from rollbook.model.errors import RollbookError


@dataclass(frozen=True, kw_only=True)
class Options:
    full: bool = False
    strict: bool = False
    allow_removals: bool = False
    skip_unreadable: bool = False
    jobs: int | None = None
    scheduler: str | None = None

    def __post_init__(self) -> None:
        if self.jobs is not None and self.jobs < 1:
            raise RollbookError(f"jobs is {self.jobs}. Give 1 or more, or leave it out.")


@dataclass(frozen=True)
class Progress:
    step: str
    """What the refresh is doing, such as `Reading`."""
    done: int = 0
    total: int = 0
    """Of documents; 0 in a step that is not counted."""
