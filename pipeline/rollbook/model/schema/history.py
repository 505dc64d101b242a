"""The tables about the publication itself, and about those before it."""

from dataclasses import dataclass
from datetime import datetime
from typing import Annotated, Literal

PublishedAt = Annotated[datetime, "When the publication was made, in UTC. A draft keeps its time when it is published."]
Cause = Literal["document", "decision", "profile", "software", "rollback"]

RATINGS = ("c_kn", "c0_kn", "ca_kn", "c0a_kn")
WEIGHTIEST_FIRST = (
    f"""CASE WHEN subject LIKE '%:? %' THEN 5 WHEN change = 'added' THEN 4 WHEN attribute = 'part' THEN 0
        WHEN attribute IN {RATINGS} THEN 1 WHEN subject NOT LIKE '%:% %' THEN 2 ELSE 3 END""",
    """CASE WHEN old_value IS NULL OR new_value IS NULL THEN 2 WHEN abs(old_value) > abs(new_value)
        THEN abs(new_value / old_value) ELSE abs(old_value / new_value) END""",
    "CASE WHEN change = 'removed' THEN 0 WHEN change = 'changed' THEN 1 WHEN attribute = 'part' THEN 2 ELSE 3 END",
    "subject",
    "attribute",
)
"""The order in which to read changes, in SQL that both DuckDB and polars take.

Parts that go, ratings, all else about parts, tolerances and guidance, whatever is added, and last the tolerances that
cover no series. Within each, numbers by the factor between old and new, then what goes, and then what changes.
"""


@dataclass(frozen=True, slots=True, kw_only=True)
class Change:
    """What each publication added, removed and changed. It is kept across refreshes."""

    published_at: PublishedAt
    subject: Annotated[str, "A part_id, a tolerance_id, or the maker with a row of a table of guidance."]
    attribute: Annotated[str, "What changed; `part` where a whole part came or went."]
    change: Annotated[Literal["added", "removed", "changed"], "What happened."]
    old_value: Annotated[float | None, "The number before."]
    new_value: Annotated[float | None, "The number after."]
    old_text: Annotated[str | None, "The value before, where it is not a number."] = None
    new_text: Annotated[str | None, "The value after, where it is not a number."] = None
    cause: Annotated[Cause | None, "What brought it about. NULL in the history of schema version 1."] = None
    document_id: Annotated[str | None, "The document that came, changed or went, where that is the cause."] = None
    publication: Annotated[
        int | None, "The number of the publication that brought it. NULL where an earlier release left no record."
    ] = None


@dataclass(frozen=True, slots=True, kw_only=True)
class Meta:
    """One row about this publication."""

    schema_version: Annotated[int, "Format version of the warehouse."]
    rollbook_version: Annotated[str, "The release that built it."]
    published_at: PublishedAt
    publication: Annotated[int, "Its number, from 1. A draft has the number that it will be published under."] = 1
    made_with: Annotated[
        str | None, "Checksums of the software, the vocabulary and the profiles, as JSON. They tell a change's cause."
    ] = None
