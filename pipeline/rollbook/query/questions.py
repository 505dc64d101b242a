"""What a decision is about: the subject and attribute that a user means, and what the sources print for them."""

from dataclasses import dataclass
from typing import get_args

from rollbook.model.errors import RollbookError
from rollbook.model.limits import limit_subject, limits_text, size_text
from rollbook.model.schema import TABLES
from rollbook.model.schema.accuracy import Tolerance
from rollbook.model.schema.review import Decided
from rollbook.model.schema.terms import Quantity
from rollbook.project.decisions import number_text
from rollbook.query.connection import Connection, fetch, records
from rollbook.query.names import match_part


@dataclass(frozen=True)
class Question:
    subject: str
    attribute: str
    printed: tuple[str, ...]
    published: str | None
    edition: str | None = None
    """The date of the newest edition that prints it."""


def question(connection: Connection, typed: str, attribute: str) -> Question:
    """`typed` is a part, the id or subject of a conflict or finding, or a tolerance_id."""
    named = fetch(
        connection,
        """SELECT subject, attribute, NULL AS cell FROM conflicts WHERE $1 IN (conflict_id, subject)
           UNION ALL SELECT coalesce(subject, part_id), attribute, observation_id FROM findings
           WHERE $1 IN (finding_id, subject)
           UNION ALL SELECT NULL, quantity, upper_observation_id FROM tolerances WHERE tolerance_id = $1
           UNION ALL SELECT subject, attribute, NULL FROM decisions WHERE subject = $1 AND attribute IN $2""",
        typed.encode(errors="replace").decode(),
        list(get_args(Quantity)),
    )
    parts = fetch(
        connection, "SELECT part_id FROM parts UNION SELECT part_id FROM findings WHERE check_name = 'part_set_aside'"
    )
    part_ids = [row["part_id"] for row in parts if row["part_id"]]
    if not named:
        return _about_part(connection, match_part(typed, part_ids), attribute)
    if named[0]["subject"] in part_ids:
        return _about_part(connection, named[0]["subject"], attribute, named[0]["cell"])
    meant = [row for row in named if row["attribute"] == attribute]
    if not meant:
        about = " or ".join(sorted({row["attribute"] for row in named if row["attribute"]}))
        way_out = f"is about {about}; give that as the attribute" if about else "is about no value; mend its cause"
        raise RollbookError(f"{typed} {way_out}.")
    return _about_limits(connection, meant[0]["subject"], attribute, meant[0]["cell"])


def _about_part(connection: Connection, part_id: str, typed: str, flagged_cell: str | None = None) -> Question:
    cells = fetch(
        connection,
        """SELECT attribute, value, edition_date,
               coalesce(observation_id = $2, observation_id IN (SELECT observation_id FROM findings)
                   OR (subject, attribute) IN (SELECT subject, attribute FROM decisions)) AS flagged
           FROM observations JOIN documents USING (document_id) WHERE subject = $1 AND duplicate_of IS NULL""",
        part_id,
        flagged_cell,
    )
    columns = {column.name for column in TABLES["parts"].columns if column.type == "number"}
    known = columns | {cell["attribute"] for cell in cells}
    # Findings name a hole's field as `mounting_holes` does, without its ring and set.
    longer = {cell["attribute"] for cell in cells if cell["attribute"].split("_", 3)[3:] == [typed]}
    flagged = longer & {cell["attribute"] for cell in cells if cell["flagged"]}
    meant = {typed} if typed in known else flagged or longer
    if len(meant) != 1:
        raise RollbookError(
            f'{part_id} has no one attribute "{typed}". Give one of: {", ".join(sorted(meant or known))}.'
        )
    (attribute,) = meant
    printed = sorted({cell["value"] for cell in cells if cell["attribute"] == attribute})
    chosen = fetch(
        connection, "SELECT value FROM part_values WHERE part_id = $1 AND attribute = $2", part_id, attribute
    )
    edition = max((cell["edition_date"] or "" for cell in cells if cell["attribute"] == attribute), default="")
    published = number_text(chosen[0]["value"]) if chosen else None
    return Question(part_id, attribute, tuple(map(number_text, printed)), published, edition or None)


def _about_limits(connection: Connection, subject: str | None, quantity: str, cell: str | None) -> Question:
    candidates = fetch(
        connection,
        """SELECT DISTINCT subject, chosen_text, text FROM conflicts JOIN conflict_candidates USING (conflict_id)
           WHERE attribute = $2 AND (subject = $1 OR conflict_id IN
               (SELECT conflict_id FROM conflict_candidates WHERE observation_id = $3)) ORDER BY text""",
        subject,
        quantity,
        cell,
    )
    if candidates:
        first = candidates[0]
        return Question(first["subject"], quantity, tuple(row["text"] for row in candidates), first["chosen_text"])
    rows = records(
        connection,
        Tolerance,
        """$1 IN (upper_observation_id, lower_observation_id) OR tolerance_id IN
           (SELECT unnest(string_split(covers, chr(10))) FROM decisions WHERE subject = $2 AND attribute = $3)""",
        cell,
        subject,
        quantity,
    )
    decided = records(connection, Decided, "subject = $1 AND attribute = $2 AND status != 'lapsed'", subject, quantity)
    if not rows and decided:
        return Question(decided[0].subject, quantity, tuple((decided[0].printed or "").split(", ")), decided[0].text)
    if not rows:
        raise RollbookError(f"No limits of {subject} are published, so there is nothing to decide. Mend the source.")
    row = rows[0]
    size = size_text(row.over_mm, row.up_to_mm, row.size_mm, row.designation)
    own = limit_subject(
        row.maker, (r.series for r in rows), row.basis, size, (r.grade for r in rows), row.only_for_grade
    )
    printed = [
        next(
            (
                found["value"]
                for found in fetch(connection, "SELECT value FROM observations WHERE observation_id = $1", name)
            ),
            None,
        )
        for name in (row.upper_observation_id, row.lower_observation_id)
    ]
    return Question(
        subject or own, quantity, (limits_text(quantity, *printed),), limits_text(quantity, row.upper_um, row.lower_um)
    )
