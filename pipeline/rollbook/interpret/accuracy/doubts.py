"""What shows that the header of an accuracy table, as a whole, does not stand over its columns."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from rollbook.interpret.account.ledger import Ledger
from rollbook.interpret.accuracy.entries import LimitColumns, value_columns
from rollbook.interpret.accuracy.meaning import meaning_of
from rollbook.interpret.accuracy.scope import Scope
from rollbook.interpret.notation.codes import grades_in
from rollbook.interpret.series import series_in
from rollbook.interpret.tables.keys import Keys
from rollbook.interpret.tables.table import Heading, Table, joined

_NAMED = frozenset({"tolerance", "runout", "clearance", "starting_torque"})


def doubt_on_header(
    table: Table, keys: Keys, entries: Sequence[LimitColumns], ledger: Ledger, *, reshaped: bool
) -> str | None:
    """`reshaped` is for a table that had its grades in rows, and so needs no sizes."""
    if not keys.columns and not reshaped and any(entry.meaning.is_runout for entry in entries):
        return "runouts go by size, but no column of sizes was found"
    if any("designation" in table.headings[n].terms for n in value_columns(table, keys)):
        return "the heading of the designations stands over figures, so the headings may be off by a column"
    if _names_series(table, keys.columns, ledger) and _names_series(table, [e.upper for e in entries], ledger):
        return "a series is named over the sizes, so the headings may be off by a column"
    if _tiers_disagree([table.headings[entry.upper] for entry in entries if entry.meaning.is_runout], ledger):
        return "two rows of grades do not pair up alike over all columns, so the headings may be off by a column"
    bare = (heading for n, heading in enumerate(table.headings) if heading.own and not any(table.column(n)))
    idle = [meaning for heading in bare if (meaning := meaning_of(heading, table.caption, ledger))]
    unread = [table.headings[n] for n in value_columns(table, keys) if all(n not in e.columns for e in entries)]
    if idle and unread:
        return "one heading has no figures and one column no heading, so the headings may be off by a column"
    graded = any(grades_in(heading.phrases, ledger.vocabulary) for heading in unread if not heading.terms & _NAMED)
    if graded and any(entry.meaning.is_runout for entry in entries):
        return "one column has a grade and no quantity, so the headings may be off by a column"
    return None


def with_rivals_doubted(entries: Sequence[LimitColumns], scopes: Sequence[Scope]) -> list[LimitColumns]:
    """A table gives each limit once. Where two columns give the same, a heading is lost or misread."""
    given = [
        {(*cover, grade, entry.meaning.only_for_grade) for cover in scope.covers for grade in entry.meaning.grades}
        for entry, scope in zip(entries, scopes, strict=True)
    ]
    counts = Counter(limit for own in given for limit in own)
    why = "another column is headed as the same limits, so a heading may be lost or off by a column"
    return [
        replace(entry, doubt=joined(entry.doubt, why)) if any(counts[limit] > 1 for limit in own) else entry
        for entry, own in zip(entries, given, strict=True)
    ]


def _tiers_disagree(headings: Sequence[Heading], ledger: Ledger) -> bool:
    """Whether a grade stands with one grade of the next row here, and with another or none there."""
    partners: dict[tuple[str, ...], set[frozenset[tuple[str, ...]]]] = {}
    for heading in headings:
        tiers = frozenset(filter(None, (grades_in([phrase], ledger.vocabulary) for phrase in heading.phrases)))
        for grades in tiers:
            partners.setdefault(grades, set()).add(tiers)
    return any(len(found) > 1 for found in partners.values())


def _names_series(table: Table, columns: Sequence[int], ledger: Ledger) -> bool:
    """With a ring, as the heading of a width or a runout does."""
    phrases = (phrase for column in columns for phrase in table.headings[column].phrases)
    return any(phrase.terms & {"inner", "outer"} and series_in(phrase, ledger) for phrase in phrases)
