"""The tables about the publication itself, and about those before it."""

from dataclasses import dataclass
from datetime import datetime
from typing import Annotated, Literal

PublishedAt = Annotated[datetime, "When the publication was made, in UTC. A draft keeps its time when it is published."]
Cause = Literal["document", "decision", "profile", "software", "rollback"]


@dataclass(frozen=True, slots=True, kw_only=True)
class Change:
    """What each publication added, removed and changed. It is kept across refreshes."""

    published_at: PublishedAt
    subject: Annotated[str, "A part_id or a tolerance_id."]
    attribute: Annotated[str, "What changed; `part` where a whole part came or went."]
    change: Annotated[Literal["added", "removed", "changed"], "What happened."]
    old_value: Annotated[float | None, "The number before."]
    new_value: Annotated[float | None, "The number after."]
    old_text: Annotated[str | None, "The value before, where it is not a number."] = None
    new_text: Annotated[str | None, "The value after, where it is not a number."] = None
    cause: Annotated[Cause | None, "What brought it about. NULL in the history of schema version 1."] = None
    document_id: Annotated[str | None, "The document that came, changed or went, where that is the cause."] = None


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
