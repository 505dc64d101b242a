"""What stops a publication that could be built."""

from collections.abc import Sequence
from typing import Any

from rollbook.model.errors import RollbookError
from rollbook.warehouse.publications.receipt import Loss, News, Tally

SHOWN = 8
"""How many examples a message gives."""


class Stopped(RollbookError):
    """A gate stopped the publication. Its text is `reason`, and then the way out on the command line."""

    def __init__(self, option: str, reason: str, way_out: str) -> None:
        super().__init__(option, reason, way_out)
        self.option, self.reason, self.way_out = option, reason, way_out
        self.summary: Any = None
        """The `Summary` of what was stopped."""

    def __str__(self) -> str:
        return f"{self.reason}\n{self.way_out}"


class DraftMoved(RollbookError):
    """The draft that is there, if any, is not the one that was seen."""


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def refuse_losses(losses: Sequence[Loss], missing: Sequence[str]) -> None:
    """`missing` says what was not read, which is often the cause."""
    if losses:
        lines = [
            "This would remove what is published, so the last publication was kept. It would remove:",
            *(f"  {line}" for line in losses_in_words(losses)),
            *(f"Not read: {line}" for line in _some(missing[:SHOWN], len(missing))),
        ]
        raise Stopped(
            "allow_removals",
            "\n".join(lines),
            "Look for a file that is missing or cut off, or a table that is no longer understood "
            "(`rollbook tables FILE`). If the removal is meant, add --allow-removals.",
        )


def losses_in_words(losses: Sequence[Loss]) -> list[str]:
    lines = []
    for loss in losses:
        total = sum(loss.by_maker.values())
        makers = [f"{maker} {count:,}" for maker, count in loss.by_maker.items()]
        lines.append(f"{counted(total, loss.what)} ({', '.join(_some(makers[:SHOWN], len(makers)))})")
        lines += [f"  {example}" for example in _some(loss.examples, total)]
    return lines


def refuse_unsettled(tally: Tally, worst: Sequence[str]) -> None:
    counts = {"error": tally.errors, "open conflict": tally.open_conflicts, "undecided warning": tally.warnings}
    if total := sum(counts.values()):
        found = ", ".join(counted(count, noun) for noun, count in counts.items() if count)
        listed = "".join(f"\n  {line}" for line in _some(worst, total))
        raise Stopped(
            "strict",
            f"Nothing new was published, because of {found}.{listed}",
            "--strict stops on these. Settle them with `rollbook review`, or after `rollbook refresh --draft` with "
            "`rollbook --at draft decide`; `rollbook --at draft findings` and `conflicts` list them all.",
        )


def refuse_news(news: News) -> None:
    if news.count:
        counts = {"new finding": len(news.findings), "new open conflict": len(news.conflicts)}
        found = " and ".join(counted(count, noun) for noun, count in counts.items() if count)
        listed = "".join(f"\n  {line}" for line in _some(news.worst, news.count))
        raise Stopped(
            "no_new_findings",
            f"Nothing new was published, because of {found}.{listed}",
            "--no-new-findings stops on these. Mend the source, or after `rollbook refresh --draft` decide each, "
            "as with `rollbook --at draft decide ID accept --reason TEXT`.",
        )


def _some(examples: Sequence[str], total: int) -> list[str]:
    return [*examples, *([f"and {total - len(examples):,} more"] if total > len(examples) else [])]
