"""The rules that choose among printings that disagree, for part values and tolerances alike."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal

from rollbook.model.places import place
from rollbook.model.schema.declare import content_id
from rollbook.model.schema.review import Conflict, ConflictCandidate, ConflictKind
from rollbook.model.schema.sources import Observation
from rollbook.model.schema.terms import Rule
from rollbook.reconcile.editions import Dates, edition_name

_BROAD_ROWS = 3
_BROAD_SHARE = 0.25


@dataclass(frozen=True)
class Printing:
    """What one table prints for one subject and attribute."""

    text: str
    """Printings that agree have the same text."""
    cells: tuple[Observation, ...]
    date: str | None
    risk: float
    """The lower, the safer it is to design with."""
    amends: bool = False
    """Whether an errata sheet or a supplement prints it."""
    replaces: str | None = None
    """The text that the errata sheet gives as wrong."""
    own_text: str | None = None
    """Where it agrees with `text` only as a rounding in another unit."""

    @property
    def texts(self) -> set[str]:
        return {self.text, self.own_text or self.text}

    @property
    def document_id(self) -> str:
        return self.cells[0].document_id

    @property
    def table_id(self) -> str:
        return self.cells[0].table_id or ""


@dataclass(frozen=True)
class Verdict:
    chosen: Printing | None
    kind: ConflictKind
    rule: Rule
    reason: str

    @property
    def status(self) -> Literal["resolved", "open"]:
        return "open" if self.kind == "undecided" and self.rule != "decision" else "resolved"


@dataclass(frozen=True)
class Turn:
    """The edition in which the newest printing first appeared, and the one before it."""

    before: Printing
    after: Printing
    latest: Printing


def turn_of(printings: Sequence[Printing]) -> Turn | None:
    """None where dates do not say which printing is the newest."""
    if any(printing.date is None for printing in printings):
        return None
    ordered = sorted(printings, key=lambda printing: printing.date or "")
    latest = ordered[-1]
    before = next((printing for printing in reversed(ordered) if printing.text != latest.text), None)
    if not before or before.date == latest.date:
        return None
    return Turn(before, next(p for p in ordered if (p.date or "") > (before.date or "")), latest)


def amended(printings: Sequence[Printing]) -> Verdict | None:
    """A supplement outranks the edition that it amends. None where there is none, or a later edition differs."""
    fixes = _current([printing for printing in printings if printing.amends])
    if not fixes:
        return None
    fix = fixes[0]
    others = [printing for printing in printings if printing.text != fix.text]
    if any(fix.date and (printing.date or "") > fix.date for printing in others):
        return None
    # An undated supplement may amend any edition, unless it says what it replaces.
    meant = _current(others) if fix.date or fix.replaces else others
    if fix.replaces and not any(fix.replaces in printing.texts for printing in meant):
        reason = f"The errata replace {fix.replaces}, which the edition does not print. Only a decision can settle it."
        return Verdict(fix, "undecided", "supplement", reason)
    if len({printing.text for printing in fixes}) > 1 or len({printing.text for printing in meant}) > 1:
        return undecided(printings)
    return Verdict(fix, "misprint", "supplement", f"raw/{fix.document_id} amends the edition.")


def _current(printings: Sequence[Printing]) -> list[Printing]:
    """Those that no dated one has superseded."""
    last = max((printing.date or "" for printing in printings), default="")
    return [printing for printing in printings if printing.date in (None, last)]


def is_broad(changed_rows: int, shared_rows: int) -> bool:
    """Whether so much of a table changed that it was revised, and not misprinted."""
    return changed_rows >= max(_BROAD_ROWS, _BROAD_SHARE * shared_rows) or changed_rows == shared_rows > 1


def undecided(printings: Sequence[Printing]) -> Verdict:
    if turn := turn_of(printings):
        reason = "Nothing shows which is right, so the newer is published until a decision is made."
        return Verdict(turn.latest, "undecided", "newer_edition", reason)
    reason = "Dates do not order these printings, so the safer is published until a decision is made."
    return Verdict(min(_current(printings), key=lambda printing: printing.risk), "undecided", "safer", reason)


def record(
    subject: str,
    attribute: str,
    printings: Sequence[Printing],
    verdict: Verdict,
    published: tuple[float | None, str | None],
    dates: Dates,
) -> list[Conflict | ConflictCandidate]:
    """`published` is the chosen value and its text."""
    conflict_id = content_id("c", subject, attribute)
    ordered = sorted(printings, key=lambda printing: (printing.date or "", printing.document_id))
    where: Callable[[Observation], str] = lambda cell: place(cell.document_id, cell.page, cell.line)  # noqa: E731
    said = [
        f"{p.text} in {edition_name(p.document_id, dates)} ({where(p.cells[0])})"
        if p.date
        else f"{p.text} in {where(p.cells[0])}"
        for p in ordered
    ]
    conflict = Conflict(
        conflict_id=conflict_id,
        maker=subject.partition(":")[0],
        subject=subject,
        attribute=attribute,
        kind=verdict.kind,
        status=verdict.status,
        rule=verdict.rule,
        chosen_value=published[0],
        chosen_text=published[1],
        explanation=f"Printed as {' and as '.join(said)}. {verdict.reason}",
        table_id=ordered[-1].table_id,
    )
    candidates = [
        ConflictCandidate(
            conflict_id=conflict_id,
            observation_id=cell.observation_id,
            document_id=cell.document_id,
            value=cell.value,
            text=printing.text,
            chosen=printing.text == published[1],
        )
        for printing in ordered
        for cell in printing.cells
    ]
    return [conflict, *dict.fromkeys(candidates)]
