"""What `refresh`, `publish` and `rollback` print: progress while they work, and a summary."""

import json
import os
import re
import shlex
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import asdict
from pathlib import Path

import click

from rollbook.cli.terminal import printable
from rollbook.model.errors import RollbookError
from rollbook.runner.options import Progress, Summary
from rollbook.warehouse.gates import counted
from rollbook.warehouse.publications.receipt import Caused

_LINES_SHOWN = 12
"""Of editions, of causes, and of documents that lack something."""
_CAUSES = {
    "decision": "raw/decisions.toml",
    "profile": "a catalog.toml or the vocabulary",
    "software": "this version of rollbook",
    "rollback": "the rollback",
}


def command_for(root: Path) -> str:
    return "rollbook" if root == Path() else f"rollbook -C {shlex.quote(str(root))}"


def print_summary(summary: Summary, root: Path) -> None:
    click.echo(printable("\n".join(_lines(summary, command_for(root)))))


def write_summary(outcome: Summary | RollbookError, root: Path, path: Path) -> None:
    """As JSON or Markdown, by the file's name. An error is what ended the refresh before there was a summary."""
    if isinstance(outcome, RollbookError):
        data = {"published": False, "draft": None, "stopped": str(outcome)}
        title, lines = "The refresh failed.", [str(outcome)]
    else:
        data = asdict(outcome) | {"draft": outcome.draft_id, "published_at": outcome.published_at.isoformat()}
        title, *lines = _lines(outcome, command_for(root))
        lines[:0] = [outcome.stopped, ""] if outcome.stopped else []
    if path.suffix.lower() == ".json":
        text = json.dumps(data, ensure_ascii=False, indent=2, default=str)
    else:
        # Inside a fence that none of it can close, catalog text is no link, markup or mention.
        body = printable("\n".join(lines))
        fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", body))])
        text = f"### {title}" + (f"\n\n{fence}text\n{body}\n{fence}" if body else "")
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text + "\n", encoding="utf-8", errors="backslashreplace")


@contextmanager
def progress_shown(*, animated: bool) -> Iterator[Callable[[Progress], None]]:
    """On a terminal, one line that changes; in a log, a line for each step and each tenth of what is counted."""
    clock = Clock()
    if not animated:
        yield lambda progress: _log(progress, clock.words(progress))
        return
    from rich.console import Console

    with Console(stderr=True).status("Looking at raw/") as status:
        yield lambda progress: status.update(clock.words(progress))


class Clock:
    """Tells the time left from the pace so far. Pages take about equally long; documents do not."""

    def __init__(self, now: Callable[[], float] = time.monotonic) -> None:
        self._now = now
        self._first: tuple[float, int] | None = None

    def words(self, progress: Progress) -> str:
        if not progress.total:
            return progress.step
        share = f"{progress.done:,} of " if progress.done else ""
        left = self._left(progress) if progress.unit == "page" else ""
        return f"{progress.step} {share}{counted(progress.total, progress.unit)}{left}"

    def _left(self, progress: Progress) -> str:
        began, done_then = self._first = self._first or (self._now(), progress.done)
        if not done_then < progress.done < progress.total:
            return ""
        seconds = (self._now() - began) / (progress.done - done_then) * (progress.total - progress.done)
        return f", about {f'{seconds / 60:.0f} min' if seconds >= 90 else f'{max(seconds, 1):.0f} s'} left"


def _log(progress: Progress, words: str) -> None:
    done, total = progress.done, progress.total
    is_worth_counting = total > 10 or progress.unit == "page"
    if not done or (is_worth_counting and done * 10 // total > (done - 1) * 10 // total):
        click.echo(words, err=True)


def _lines(summary: Summary, command: str) -> Iterator[str]:
    yield _headline(summary)
    reader = f"{command} --at draft" if summary.draft else command
    if not summary.parts:
        yield f"No part was found in any document. `{reader} findings` says what was not understood."
    for document_id in summary.skipped:
        yield f"Skipped as unreadable: raw/{document_id}"
    yield from summary.highlights
    if summary.missing:
        yield f"Printed, and not published (`{reader} coverage` says how to get it in):"
        yield from (f"  {line}" for line in summary.missing[:_LINES_SHOWN])
        yield from _rest(len(summary.missing), "document")
    if not (summary.published or summary.draft or summary.stopped) or summary.restores == summary.publication:
        return
    # In a first publication everything is new, which the figures say.
    if summary.new_findings and summary.publication > 1:
        yield f"New findings and open conflicts: {summary.new_findings:,}"
        yield from (f"  {line}" for line in summary.worst_new_findings)
    yield from _figures(summary, reader)
    if summary.editions:
        yield "Editions"
        yield from (f"  {line}" for line in summary.editions[:_LINES_SHOWN])
        yield from _rest(len(summary.editions), "maker")
    if summary.draft or summary.publication > 1:
        for caused in summary.causes[:_LINES_SHOWN]:
            yield from _caused(caused)
        yield from _rest(len(summary.causes), "cause")
    yield from _next_step(summary, command)


def _headline(summary: Summary) -> str:
    held = f"{counted(summary.parts, 'part')} of {counted(summary.makers, 'maker')}"
    held += f" from {counted(summary.documents, 'document')}"
    if summary.draft:
        return f"Drafted {held} ({summary.documents_read:,} read anew). Nothing is published yet."
    if summary.stopped:
        return f"Stopped, and nothing is published. raw/ gives {held}."
    if not summary.published:
        return f"Nothing to do: up to date since {summary.published_at:%Y-%m-%d %H:%M} UTC, {held}."
    if summary.restores == summary.publication:
        return f"Published files had been changed or lost. Put publication {summary.publication} back: {held}."
    if summary.restores:
        return f"Rolled back to publication {summary.restores}: {held}."
    return f"Published {held} ({summary.documents_read:,} read anew)."


def _figures(summary: Summary, reader: str) -> Iterator[str]:
    sound = summary.parts - summary.suspect_parts - summary.disputed_parts
    yield f"  Parts      {sound:,} ok, {summary.suspect_parts:,} suspect, {summary.disputed_parts:,} disputed"
    figures = {
        "conflicts": f"{summary.conflicts - summary.open_conflicts:,} resolved, {summary.open_conflicts:,} open",
        "findings": f"{counted(summary.errors, 'error')}, {counted(summary.warnings, 'warning')}",
        "changes": f"{summary.changes:,}" if summary.changes else "none",
    }
    if summary.stopped and not summary.draft:  # there is nothing on disk to look at
        yield from (f"  {name.capitalize():<10} {text}" for name, text in figures.items())
        return
    for name, text in figures.items():
        yield f"  {name.capitalize():<10} {text:<28} {reader} {name}"
    if summary.draft:
        yield f"  Draft      {summary.draft_id}"
    else:
        yield f"  Number     {summary.publication:<28} {reader} publications"
    yield f"  Warehouse  {summary.database}"
    yield f"  Exports    {summary.export}{os.sep}"
    yield f"  Report     {summary.report}"


def _caused(caused: Caused) -> Iterator[str]:
    counts = {"changed": caused.changed, "removed": caused.removed, "added": caused.added}
    source = f"document raw/{caused.document_id}" if caused.document_id else _CAUSES.get(caused.cause, caused.cause)
    yield f"Because of {source}: {', '.join(f'{count:,} {word}' for word, count in counts.items() if count)}"
    yield from (f"  {line}" for line in caused.largest)
    if more := sum(counts.values()) - len(caused.largest):
        yield f"  and {more:,} more"


def _rest(count: int, noun: str) -> Iterator[str]:
    if count > _LINES_SHOWN:
        yield f"And {counted(count - _LINES_SHOWN, f'more {noun}')}, which the report has."


def _next_step(summary: Summary, command: str) -> Iterator[str]:
    if summary.stops:
        yield "Publishing it takes --allow-removals, since it would remove:"
        yield from (f"  {line}" for line in summary.stops)
    if summary.draft:
        yield f"Next: {command} review, or {command} publish --draft {summary.draft_id}"
    elif summary.restores:
        yield "raw/ is as it was, so the next refresh publishes what it holds again. Mend it first, or use --draft."
