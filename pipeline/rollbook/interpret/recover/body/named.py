"""Rows around their designations, however the converter has broken them into lines."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import combinations, groupby, islice, pairwise

from rollbook.interpret.recover.body.filling import doubting, full_length, in_columns, with_long_figures_joined
from rollbook.interpret.recover.body.leads import parted_gaps
from rollbook.interpret.recover.body.likeness import NEXT_SIZE, distance
from rollbook.interpret.recover.draft import slots_of
from rollbook.interpret.recover.words import count_figures, kind_of, name_in, size_in, spells_bore
from rollbook.interpret.tables.table import Row, mostly
from rollbook.model.content import Cell

_MOST_WAYS = 40
"""The most ways that are tried of leaving cells out of the figures before a designation."""


@dataclass
class Entry:
    """The designations that share a row, and the cells before and after them. A cell's `row` is its line."""

    names: list[Cell]
    lead: list[Cell] = field(default_factory=list)
    tail: list[Cell] = field(default_factory=list)

    @property
    def size(self) -> str:
        return size_in(self.names[0])


def entries_in(cells: Sequence[Cell]) -> tuple[list[Cell], list[Entry]]:
    """The cells before the first designation, and each group of designations with all that follows it as its tail."""
    before: list[Cell] = []
    entries: list[Entry] = []
    for cell in cells:
        last = entries[-1] if entries else None
        if kind_of(cell.text) != "name":
            (last.tail if last else before).append(cell)
        elif last and all(kind_of(other.text) == "dash" for other in last.tail):
            last.names += [*last.tail, cell]
            last.tail.clear()
        elif last and (cell.row == last.names[-1].row or name_in(cell.text) == name_in(last.names[0].text)):
            last.tail.append(cell)
        else:
            entries.append(Entry([cell]))
    return before, entries


def sizes_of(entry: Entry) -> set[str]:
    return {size_in(cell) for cell in entry.names} - {""}


def rows_around_names(cells: Sequence[Cell], *, dumped: bool) -> list[Row]:
    """In `dumped` text every cell has a line of its own, so line ends tell nothing."""
    before, entries = entries_in(cells)
    entries = _one_size_each(entries)
    _take_dashes_for_names(entries, dumped)
    if dumped:
        bores, (whole, doubt) = {}, _part_by_likeness(before, entries)
    else:
        _hand_on_leads(before, entries)
        bores, whole, doubt = _take_stray_bores(entries), _whole_row(entries), None
    rows = in_columns([[*entry.lead, entry.names[0], *entry.tail] for entry in entries], whole)
    at = next(n for n, cell in enumerate(whole) if kind_of(cell.text) == "name")
    return _with_all_names(doubting(rows, doubt) if doubt else rows, entries, at, bores)


def _part_by_likeness(before: list[Cell], entries: Sequence[Entry]) -> tuple[list[Cell], str | None]:
    """Give each entry its lead. Return a whole row, and a doubt if the rows could as well begin elsewhere."""
    parted = parted_gaps([before, *(entry.tail for entry in entries)], [entry.names[0] for entry in entries])
    for entry, lead, tail in zip(entries, parted.leads, parted.tails, strict=True):
        entry.lead, entry.tail = lead, tail
    return parted.whole, None if parted.is_clear else "nothing shows where its row begins"


def _whole_row(entries: Sequence[Entry]) -> list[Cell]:
    for entry, tail in zip(entries, with_long_figures_joined([entry.tail for entry in entries]), strict=True):
        entry.tail = tail
    length = full_length([entry.tail for entry in entries])
    model = max(entries, key=lambda entry: (len(entry.tail) == length, len(entry.lead)))
    lead = max((model.lead, *(entry.lead for entry in entries)), key=len)
    return [*lead, model.names[0], *model.tail]


def _one_size_each(entries: list[Entry]) -> list[Entry]:
    """Designations of different sizes share a row only where most rows have such, as a list of equivalents does."""
    if mostly(len(sizes_of(entry)) > 1 and len({cell.row for cell in entry.names}) == 1 for entry in entries):
        return entries
    parted = []
    for entry in entries:
        named = [cell for cell in entry.names if size_in(cell)]
        groups = [Entry(list(group)) for _, group in groupby(named, key=size_in)]
        if len(groups) == 1:
            parted.append(entry)
            continue
        groups[-1].tail = entry.tail
        parted += groups
    return parted


def _take_dashes_for_names(entries: Sequence[Entry], dumped: bool) -> None:
    """Beside a designation, a dash stands for a variant that is not made."""
    abreast = (
        len(entry.names) if dumped else max(Counter(cell.row for cell in entry.names).values()) for entry in entries
    )
    most = max(abreast)
    for before, entry in pairwise([Entry([]), *entries]):
        while len(entry.names) < most and entry.tail and kind_of(entry.tail[0].text) == "dash":
            entry.names.append(entry.tail.pop(0))
        while len(entry.names) < most and before.tail and kind_of(before.tail[-1].text) == "dash":
            if not dumped and before.tail[-1].row != entry.names[0].row:
                break
            entry.names.append(before.tail.pop())


def _hand_on_leads(before: list[Cell], entries: Sequence[Entry]) -> None:
    """Move the cells that stand before a designation in its row out of the tail of the row above."""
    pairs = list(zip([before, *(entry.tail for entry in entries[:-1])], entries, strict=True))
    own = max(sum(cell.row == entry.names[0].row for cell in gap) for gap, entry in pairs)
    length = max(own, len(before) if own or (before and spells_bore(entries[0].size, before[0].text)) else 0)
    whole = [(gap[-length:], entry) for gap, entry in pairs if length and len(gap) >= length]
    model = (
        list(before)
        if len(before) == length
        else []
        if not length
        else next(lead for lead, entry in whole if lead[0].row == entry.names[0].row)
    )
    first = next((entry for lead, entry in whole if lead == model), entries[0])
    bores = {n for n, cell in enumerate(model) if spells_bore(first.size, cell.text)}
    for gap, entry in pairs:
        count = len(gap) if gap is before and len(gap) <= length else _lead_length(gap, entry, model, bores)
        entry.lead = gap[len(gap) - count :]
        del gap[len(gap) - count :]
        model = entry.lead if count == length else model


def _lead_length(gap: Sequence[Cell], entry: Entry, model: Sequence[Cell], bores: set[int]) -> int:
    """As many of the last cells as are like those before the designation above. Those on its own line always are."""
    own = sum(cell.row == entry.names[0].row for cell in gap)
    for count in range(min(len(gap), len(model)), own, -1):
        lead = gap[-count:]
        if count < len(gap) and gap[-count - 1].row == lead[0].row:
            continue
        for columns in islice(combinations(range(len(model) - own), count - own), _MOST_WAYS):
            if all(
                spells_bore(entry.size, cell.text) if n in bores else distance(cell, model[n]) < NEXT_SIZE
                for cell, n in zip(lead, columns, strict=False)
            ):
                return count
    return own


def _take_stray_bores(entries: Sequence[Entry]) -> dict[int, list[Cell]]:
    """A bore that several rows share may stand on a line between them, or after the table. By the row before it."""
    usual = Counter(len(entry.tail) for entry in entries).most_common(1)[0][0]
    spelled = {entry.size[:-cut] for entry in entries for cut in (1, 2)}
    taken: dict[int, list[Cell]] = {}
    for index, entry in enumerate(entries):
        tail = entry.tail
        while len(tail) > 1 and tail[-1].row != tail[-2].row and len(tail[-1].text) > 1 and tail[-1].text in spelled:
            if count_figures(tail) < usual / 2:
                break
            taken.setdefault(index, []).insert(0, tail.pop())
    return taken


def _with_all_names(rows: Sequence[Row], entries: Sequence[Entry], at: int, bores: dict[int, list[Cell]]) -> list[Row]:
    """The further designations of each row get columns beside the first, and each stray bore a row."""
    further = max(len(entry.names) for entry in entries) - 1
    spelling = Counter(
        column
        for row, entry in zip(rows, entries, strict=True)
        for column, slot in enumerate(row)
        if slot and spells_bore(entry.size, slot.text)
    )
    bore_columns = {column for column, count in spelling.items() if 2 * count > max(spelling.values())}
    body: list[Row] = []
    for index, (row, entry) in enumerate(zip(rows, entries, strict=True)):
        strays = [
            tuple(slot if n in bore_columns else None for n in range(len(row)))
            for slot in slots_of(bores.get(index, []))
        ]
        names: Row = (*slots_of(entry.names[1:]), *[None] * further)[:further]
        body.append((*row[: at + 1], *names, *row[at + 1 :]))
        body += [(*stray[: at + 1], *[None] * further, *stray[at + 1 :]) for stray in strays if any(stray)]
    return body
