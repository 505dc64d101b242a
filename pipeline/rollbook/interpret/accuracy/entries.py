"""Pair the columns of an accuracy table into entries, laying a header that has slipped on them again."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from rollbook.interpret.account.ledger import Ledger
from rollbook.interpret.accuracy.meaning import Meaning, bound_of, meaning_of
from rollbook.interpret.directives import is_directed
from rollbook.interpret.notation.codes import fineness, grades_in
from rollbook.interpret.notation.numbers import any_number, split_bracketed
from rollbook.interpret.series import classes_in
from rollbook.interpret.tables.keys import Keys, is_chain
from rollbook.interpret.tables.table import Heading, Slot, Table, joined
from rollbook.interpret.vocabulary import Phrase

_PAIR = re.compile(r"([+-]?\s?\d[\d.,]*)\s*(?:[/~〜\n]|to|\.\.+|\s)\s*([+-]?\s?\d[\d.,]*)")


@dataclass(frozen=True)
class LimitColumns:
    """The columns of one pair of limits. A runout has no lower one; a cell such as `0/-10` serves as both."""

    meaning: Meaning
    upper: int
    lower: int | None
    doubt: str | None = None

    @property
    def columns(self) -> tuple[int, ...]:
        return (self.upper,) if self.lower is None else (self.upper, self.lower)


def value_columns(table: Table, keys: Keys) -> list[int]:
    """Those with something in them, but for the bands again at the far edge of a wide table."""
    used = [n for n in range(len(table.headings)) if n not in keys.columns and any(table.column(n))]
    used = [n for n in used if not (keys.columns and min(keys.columns) < n < max(keys.columns) and _is_sign(table, n))]
    edges = {slot.text for n in keys.columns for slot in table.column(n) if slot}
    last = used[-2:]
    copied = len(used) > 2 and all(slot.text in edges for n in last for slot in table.column(n) if slot)
    return used[:-2] if copied and is_chain(table, *last) else used


def entries_of(table: Table, columns: Sequence[int], ledger: Ledger) -> list[LimitColumns] | None:
    """None if two entries would mean the same, which shows that the header does not fit the columns."""
    groups: dict[Meaning, list[int]] = {}
    for column in columns:
        if meaning := meaning_of(table.headings[column], table.caption, ledger):
            groups.setdefault(meaning, []).append(column)
    entries, unpaired = [], False
    for meaning, group in groups.items():
        if len(group) > (1 if meaning.is_runout else 2):
            return None
        if meaning.is_runout:
            entries.append(LimitColumns(meaning, group[0], None))
        elif len(group) == 2:
            upper, lower, doubt = upper_and_lower(table, *group)
            entries.append(LimitColumns(meaning, upper, lower, doubt))
        elif any(slot and limits_in(slot.text) for slot in table.column(group[0])):
            entries.append(LimitColumns(meaning, group[0], group[0]))
        else:
            unpaired = True
    doubt = "a column of limits has no partner, so the headings may be off by a column" if unpaired else None
    if len({abs(entry.upper - entry.lower) for entry in entries if entry.lower is not None} - {0}) > 1:
        doubt = doubt or "the two limits of one heading stand apart, so the headings may be off by a column"
    doubt = doubt or _doubt_on_grades(table, [entry for entry in entries if not entry.meaning.is_runout])
    runouts = _doubt_on_runouts(table, [entry for entry in entries if entry.meaning.is_runout])
    return [
        replace(e, doubt=joined(e.doubt, runouts if e.meaning.is_runout else doubt, table.headings[e.upper].doubt))
        for e in entries
    ]


def _grades_by_quantity(entries: Sequence[LimitColumns]) -> dict[object, list[tuple[str, ...]]]:
    grades: dict[object, list[tuple[str, ...]]] = {}
    for entry in entries:
        grades.setdefault(entry.meaning.covers, []).append(entry.meaning.grades)
    return grades


def _doubt_on_grades(table: Table, entries: Sequence[LimitColumns]) -> str | None:
    grades = _grades_by_quantity(entries)
    for entry in (entry for entry in entries if len(grades[entry.meaning.covers]) > 1):
        is_normal = any("normal" in table.headings[column].terms for column in entry.columns)
        if entry.meaning.grades in (("any",), ("normal",)) and not is_normal:
            return "one column has no grade or class where those beside it have, so a heading may be lost or off"
    return None


def _doubt_on_runouts(table: Table, entries: Sequence[LimitColumns]) -> str | None:
    """Pairs of limits show by themselves where a heading is a column off. Runouts show it only by their grades."""
    grades = _grades_by_quantity(entries)
    if doubt := _doubt_on_grades(table, entries):
        return doubt
    if not all(map(_is_in_order, grades.values())):
        return "the grades under one heading are out of order, so the headings may be off by a column"
    unsure = [why for entry in entries for _, why in table.headings[entry.upper].unsure]
    return unsure[0] if unsure and len(set(map(tuple, grades.values()))) > 1 else None


def _is_in_order(grades: Sequence[tuple[str, ...]]) -> bool:
    """Whether the grades of each family run from coarse to fine, or from fine to coarse."""
    ranks: dict[str, list[int]] = {}
    for family, rank in filter(None, (fineness(own[0]) for own in grades if own)):
        ranks.setdefault(family, []).append(rank)
    return all(own in (sorted(own), sorted(own, reverse=True)) for own in ranks.values())


def _is_sign(table: Table, column: int) -> bool:
    """Whether it holds no figure, as the `~` between the ends of a band."""
    return not any(char.isdigit() for slot in table.column(column) if slot for char in slot.text)


def upper_and_lower(table: Table, first: int, second: int) -> tuple[int, int, str | None]:
    """The columns by the header, or by their figures where it is silent; and a doubt where the two disagree."""
    pairs = [(_figure(row[first]), _figure(row[second])) for row in table.rows]
    lead = sum((a > b) - (a < b) for a, b in pairs if a is not None and b is not None)
    by_figures = (first, second) if lead >= 0 else (second, first)
    bounds = [bound_of(table.headings[column]) for column in (first, second)]
    if set(bounds) != {"upper", "lower"}:
        return *by_figures, None
    upper, lower = (first, second) if bounds[0] == "upper" else (second, first)
    crossed = lead != 0 and (upper, lower) != by_figures
    return *by_figures, "the column headed as the upper limit holds the lower figures" if crossed else None


def limits_in(text: str) -> tuple[str, str] | None:
    """Upper and lower limit from one cell: `0/-10`, `-8~0` or `±5`."""
    if text.startswith("±") and any_number(text[1:].strip()) is not None:
        return text[1:].strip(), f"-{text[1:].strip()}"
    match = _PAIR.fullmatch(text)
    values = [any_number(part) for part in match.groups()] if match else [None]
    if not match or values[0] is None or values[1] is None:
        return None
    return (match[1], match[2]) if values[0] >= values[1] else (match[2], match[1])


def has_slipped(table: Table, keys: Keys, ledger: Ledger) -> bool:
    """Whether a heading of limits stands over one of the band columns."""
    headings = (table.headings[column] for column in keys.columns)
    return any(
        h.terms & {"tolerance", "runout", "clearance"} and meaning_of(h, table.caption, ledger) for h in headings
    )


def relaid(table: Table, keys: Keys, columns: Sequence[int], ledger: Ledger) -> Table | None:
    """The quantities and the grades each keep their order, and the grades begin anew under each quantity.

    Widths have no grades. The result counts only if it needs exactly the columns that there are.
    """
    header = [
        [ledger.vocabulary.phrase(c.text) for c in row] for row in table.printed_rows() if row[0].row < table.body_start
    ]
    # What catalog.toml has corrected stands in the headings alone, and would be undone.
    if len(header) < 2 or is_directed(table):
        return None
    runs = _runs_of_grades(header[1:], ledger)
    headings: list[Heading] = []
    for group in header[0][1:]:
        meaning = meaning_of(Heading((group,)), table.caption, ledger)
        if not meaning:
            return None
        graded = not meaning.quantities[0].endswith("width") and runs
        for path in [(group, *labels) for labels in runs.pop(0)] if graded else [(group,)]:
            headings += [Heading(path, own=True)] * (1 if meaning.is_runout else 2)
    if runs or len(headings) != len(columns):
        return None
    given = dict(zip(columns, headings, strict=True)) | dict.fromkeys(keys.columns, Heading((header[0][0],), own=True))
    return replace(
        table,
        headings=tuple(given.get(column, Heading()) for column in range(len(table.headings))),
        repair=joined(table.repair, "the header has slipped; quantities and grades were laid on the columns in order"),
    )


def _runs_of_grades(lines: Sequence[Sequence[Phrase]], ledger: Ledger) -> list[list[tuple[Phrase, ...]]]:
    """The labels of each column, in a run for each quantity. Further lines of as many grades name them again."""

    def code(phrase: Phrase) -> tuple[str, ...]:
        return (grades_in([phrase], ledger.vocabulary) or classes_in([phrase], ledger))[:1]

    first, *further = ([phrase for phrase in line if code(phrase)] for line in lines)
    runs: list[list[tuple[Phrase, ...]]] = []
    seen: list[tuple[str, ...]] = []
    for labels in zip(first, *(line for line in further if len(line) == len(first)), strict=True):
        if not runs or code(labels[0]) in seen or not _is_in_order([*seen, code(labels[0])]):
            runs, seen = [*runs, []], []
        runs[-1].append(labels)
        seen.append(code(labels[0]))
    return runs


def _figure(slot: Slot | None) -> float | None:
    return any_number((split_bracketed(slot.text) or (slot.text,))[0]) if slot else None
