"""Whether a decision still holds, in view of what the sources print now."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from rollbook.model.places import place
from rollbook.model.schema.review import Decided, DecisionStatus, Finding
from rollbook.project.decisions import FILE_NAME, Decision
from rollbook.reconcile.verdicts import Printing


@dataclass(frozen=True)
class Standing:
    status: DecisionStatus
    why: str | None
    covers: tuple[str, ...]
    """The part_id, or the tolerance_ids."""
    signed: bool = False
    """Whether its author has seen what speaks against the value: it was forced, or it is the only printing.

    To choose among printings says which is the likelier, not that it suits the rest of the part.
    """

    @property
    def holds(self) -> bool:
        return self.status != "lapsed"


def standing_of(decision: Decision, printings: Sequence[Printing], covers: Sequence[str]) -> Standing:
    """A decision lapses only on news: a figure that it has not seen, unless an older edition prints it."""
    known = [p for p in printings if p.texts & {*decision.printed, decision.text}]
    latest = max((p.date or "" for p in known), default="")
    news = [p for p in printings if p not in known and not (p.date and p.date < latest)]
    was = " and ".join(decision.printed) or "nothing"
    if news:
        why = f"It was made when the sources printed {was}, and now {_where(news[0])} prints {news[0].text}."
        return Standing("lapsed", why, tuple(covers))
    if decision.printed and not printings:
        return Standing(
            "lapsed", f"It was made when the sources printed {was}; now none prints a value.", tuple(covers)
        )
    signed = decision.force or decision.printed == (decision.text,)
    if confirming := _confirming(decision, known):
        return Standing("fulfilled", f"{_where(confirming)} prints it.", tuple(covers), signed)
    return Standing("applies", None, tuple(covers), signed)


def without_corrected(printings: Sequence[Printing], decision: Decision | None) -> Sequence[Printing]:
    """What a lapsed decision found wrong stays out of the running."""
    wrong = set(decision.printed) - {decision.text} if decision else set()
    return [printing for printing in printings if not printing.texts & wrong] or printings


def _confirming(decision: Decision, known: Sequence[Printing]) -> Printing | None:
    """A printing of the decided value that has come since, and that no newer edition contradicts."""
    against = max((p.date or "" for p in known if decision.text not in p.texts), default="")
    for printing in (p for p in known if decision.text in p.texts and (p.date or against) >= against):
        is_later = bool(decision.edition and printing.date and printing.date > decision.edition)
        if decision.text not in decision.printed or is_later:
            return printing
    return None


def _where(printing: Printing) -> str:
    cell = printing.cells[0]
    return place(cell.document_id, cell.page, cell.line)


def orphaned(decisions: Sequence[Decision]) -> dict[Decision, Standing]:
    """How each decision on a value stands if nothing prints its subject."""
    gone = {True: "No table prints these limits any more.", False: "No catalog lists this part any more."}
    return {d: Standing("lapsed", gone[d.is_about_limits], ()) for d in decisions if d.is_about_a_value}


def recorded(standings: Mapping[Decision, Standing]) -> Iterator[Decided | Finding]:
    """A row of `decisions` for each, and a warning on each that has lapsed, unless its own finding is back."""
    for decision, standing in standings.items():
        of_part = decision.is_about_a_value and not decision.is_about_limits
        yield Decided(
            subject=decision.subject,
            attribute=decision.attribute,
            action=decision.action,
            value=None if isinstance(decision.value, str) else decision.value,
            text=decision.text if decision.is_about_a_value and not decision.withholds else None,
            printed=", ".join(decision.printed) or None,
            reason=decision.reason,
            decided_by=decision.by,
            decided_at=decision.utc,
            forced=decision.force,
            status=standing.status,
            explanation=standing.why,
            covers="\n".join(standing.covers) or None,
        )
        if not standing.holds and decision.action != "acknowledge":
            yield Finding(
                severity="warning",
                check_name="decision_lapsed",
                part_id=next(iter(standing.covers), decision.subject) if of_part else None,
                attribute=decision.attribute,
                subject=None if of_part else decision.subject,
                message=(
                    f"raw/{FILE_NAME}: the decision on {decision.subject} {decision.attribute} has lapsed. "
                    f"{standing.why} Decide again, or take it back with `rollbook decide --undo`."
                ),
            )
