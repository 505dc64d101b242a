"""The tables for the person who signs off a publication."""

from dataclasses import dataclass
from datetime import datetime
from typing import Annotated, Literal

from rollbook.model.schema.declare import References
from rollbook.model.schema.terms import DocumentId, LineNumber, Maker, ObservationId, Page, Rule, Severity

ConflictKind = Literal["misprint", "revision", "coverage", "undecided"]
DecisionAction = Literal["accept", "correct", "withhold", "acknowledge", "reject"]
DecisionStatus = Literal["applies", "fulfilled", "lapsed"]


@dataclass(frozen=True, slots=True, kw_only=True)
class Conflict:
    """Each place where printings of one maker disagree, and how it was settled."""

    conflict_id: Annotated[str, "Derived from the subject and the attribute."]
    maker: Maker
    subject: Annotated[str, "A part_id, or the maker with the series, size and grades of a tolerance."]
    attribute: Annotated[str, "An attribute of a part, or the quantity of a tolerance."]
    kind: Annotated[ConflictKind, "coverage: a printing is blank or half printed."]
    status: Annotated[Literal["resolved", "open"], "An open conflict makes its part disputed."]
    rule: Annotated[Rule, "The rule that chose."]
    chosen_value: Annotated[float | None, "NULL for a pair of limits, or where nothing is published."]
    chosen_text: Annotated[str | None, "The chosen value, or the limits as `upper / lower`."]
    explanation: Annotated[str, "The printings and the reason, in words."]
    table_id: Annotated[str | None, "The table of the newest printing.", References("source_tables")]


@dataclass(frozen=True, slots=True, kw_only=True)
class ConflictCandidate:
    """Every printing in a conflict. A pair of limits has two rows for each document."""

    conflict_id: Annotated[str, "The conflict.", References("conflicts")]
    observation_id: ObservationId
    document_id: DocumentId
    value: Annotated[float | None, "The value of this cell. NULL for a dash."]
    text: Annotated[str, "The whole printing: the value, or the limits as `upper / lower`."]
    chosen: Annotated[bool, "Whether this printing is the one published."]


@dataclass(frozen=True, slots=True, kw_only=True)
class Finding:
    """What needs a look. An error sets a part aside, a warning flags a value, info is for the record."""

    finding_id: Annotated[str, "Derived from the check and what it is about."] = ""
    severity: Annotated[Severity, "A warning that a decision has settled becomes info."]
    check_name: Annotated[str, "The check that raised it."]
    document_id: Annotated[str | None, "The document; it is not in `documents` if it could not be read."] = None
    part_id: Annotated[str | None, "The part; it is not in `parts` if it was set aside."] = None
    attribute: Annotated[str | None, "The attribute or quantity."] = None
    value: Annotated[float | None, "The value in question."] = None
    suggested_value: Annotated[float | None, "What was probably meant, where one slip explains it."] = None
    message: Annotated[str, "What is wrong, in words."]
    subject: Annotated[str | None, "What to give `rollbook decide` where it is about a tolerance."] = None
    table_id: Annotated[str | None, "The table.", References("source_tables")] = None
    page: Page = None
    line: LineNumber = None
    observation_id: Annotated[str | None, "The cell.", References("observations")] = None
    folded_into: Annotated[
        str | None, "The finding that stands for this one and others of its cause. This one is info, but still flags."
    ] = None


@dataclass(frozen=True, slots=True, kw_only=True)
class Decided:
    """Every entry of raw/decisions.toml, and whether it holds."""

    subject: Annotated[str, "A part_id, or the maker with a file or with the series, size and grades of a tolerance."]
    attribute: Annotated[str, "An attribute of a part, the quantity of a tolerance, a finding_id or a table_id."]
    action: Annotated[
        DecisionAction,
        "It accepts a printed value, corrects or withholds it, acknowledges a finding, or rejects a table's reading.",
    ]
    value: Annotated[float | None, "The decided number. NULL for a pair of limits, or where it is withheld."]
    text: Annotated[str | None, "The decided value, or the limits as `upper / lower`."]
    printed: Annotated[str | None, "What the sources printed when it was made."]
    reason: Annotated[str, "Why it was made."]
    decided_by: Annotated[str | None, "Who made it."]
    decided_at: Annotated[datetime | None, "When it was made, in UTC."]
    forced: Annotated[bool, "Whether it stands although a rule speaks against it."]
    status: Annotated[DecisionStatus, "fulfilled: a later printing has the decided value, which stays."]
    explanation: Annotated[str | None, "Why it is fulfilled or has lapsed."]
    covers: Annotated[str | None, "The part_ids or the tolerance_ids that it bears on, one on each line."]
