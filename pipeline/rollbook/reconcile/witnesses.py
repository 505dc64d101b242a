"""What a maker's other printings say about a disputed part value: its table, and its siblings of the same size."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from rollbook.model.schema.sources import Observation
from rollbook.reconcile.verdicts import Printing, Turn, Verdict, is_broad

_SIZES = ("bore_mm", "outside_diameter_mm", "width_mm")
_RATINGS = ("c_kn", "c0_kn", "ca_kn", "c0a_kn")
_LONE_CELLS = 2
"""Up to this many differing cells in a table, in different rows, may each be a misprint."""


@dataclass(frozen=True)
class _Change:
    rows: int
    cells: int
    shared_rows: int


class Witnesses:
    """The observations of one maker's parts. `text` gives equal texts for values that agree."""

    def __init__(self, printed: Iterable[tuple[Observation, str]], series: dict[str, str]) -> None:
        self._series = series
        self._texts: dict[tuple[str, str], dict[str, str]] = defaultdict(dict)
        self._values: dict[tuple[str, str], dict[str, float]] = defaultdict(dict)
        self._tables: dict[str | None, list[Observation]] = defaultdict(list)
        for cell, text in printed:
            self._texts[cell.document_id, cell.subject][cell.attribute] = text
            self._values[cell.document_id, cell.subject][cell.attribute] = cell.value or 0.0
            self._tables[cell.table_id].append(cell)
        self._sizes: dict[tuple[object, ...], list[str]] = defaultdict(list)
        for document_id, part_id in self._values:
            self._sizes[document_id, *self._size(document_id, part_id)].append(part_id)
        self._changes: dict[tuple[str, str], _Change] = {}

    def verdict(self, part_id: str, attribute: str, turn: Turn) -> Verdict | None:
        """`corroborated` or `newer_edition`, or None if neither applies."""
        old, new = turn.before.document_id, turn.after.document_id
        change = self._change(turn.after.table_id, old)
        siblings = self._siblings(part_id, attribute, old, new)
        broad = is_broad(change.rows, change.shared_rows)
        alone = not broad and change.cells <= _LONE_CELLS and self._differing(part_id, old, new) == [attribute]
        for printing in (turn.before, turn.latest) if alone and siblings else ():
            if all(self._prints(d, sibling, attribute, printing) for sibling in siblings for d in (old, new)):
                reason = (
                    f"No other cell of its row differs between {turn.before.date} and {turn.after.date}, and "
                    f"{_names(siblings)}, of the same size and otherwise the same ratings, print {printing.text} in "
                    "both editions."
                )
                return Verdict(printing, "misprint", "corroborated", reason)
        if broad:
            reason = f"The table was revised: {change.rows} of its {change.shared_rows} rows changed."
            return Verdict(turn.latest, "revision", "newer_edition", reason)
        # Siblings that were revised in step may have changed their other ratings too.
        moved = [s for s in self._siblings(part_id, attribute, old) if attribute in self._differing(s, old, new)]
        if moved := [sibling for sibling in moved if self._prints(new, sibling, attribute, turn.after)]:
            reason = f"{_names(moved)}, of the same size, changed to {turn.after.text} in the same edition."
            return Verdict(turn.latest, "revision", "newer_edition", reason)
        return None

    def _size(self, document_id: str, part_id: str) -> tuple[float, ...]:
        values = self._values[document_id, part_id]
        return tuple(round(values.get(name, 0.0), 1) for name in _SIZES)

    def _prints(self, document_id: str, part_id: str, attribute: str, printing: Printing) -> bool:
        value = self._values.get((document_id, part_id), {}).get(attribute)
        return _alike(value, printing.cells[0].value)

    def _differing(self, part_id: str, old: str, new: str) -> list[str]:
        before, after = self._texts.get((old, part_id), {}), self._texts.get((new, part_id), {})
        return [attribute for attribute, text in after.items() if before.get(attribute, text) != text]

    def _siblings(self, part_id: str, attribute: str, *document_ids: str) -> list[str]:
        """Parts of other series with the same size and the same other ratings in all these documents."""
        sized = {s for d in document_ids for s in self._sizes.get((d, *self._size(d, part_id)), ())}
        others = [name for name in _RATINGS if name != attribute]
        return sorted(
            sibling
            for sibling in sized
            if self._series[sibling] != self._series[part_id]
            and all(
                attribute in (theirs := self._values.get((d, sibling), {}))
                and all(_alike(theirs.get(name), self._values[d, part_id].get(name)) for name in others)
                for d in document_ids
            )
        )

    def _change(self, table_id: str, old: str) -> _Change:
        if (table_id, old) not in self._changes:
            shared = [
                cell for cell in self._tables[table_id] if cell.attribute in self._texts.get((old, cell.subject), {})
            ]
            differing = {
                (cell.row_index, cell.column_index)
                for cell in shared
                if self._texts[old, cell.subject][cell.attribute]
                != self._texts[cell.document_id, cell.subject][cell.attribute]
            }
            rows = len({row for row, _ in differing})
            self._changes[table_id, old] = _Change(rows, len(differing), len({cell.row_index for cell in shared}))
        return self._changes[table_id, old]


def _alike(one: float | None, other: float | None) -> bool:
    """Equal but for a conversion of units."""
    return one == other or (one is not None and other is not None and abs(one - other) <= 5e-4 * abs(one))


def _names(part_ids: Sequence[str]) -> str:
    return " and ".join(part_id.partition(":")[2] for part_id in part_ids)
