"""A table's row as it was printed, under its header."""

import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from rollbook.model.schema.sources import Observation, SourceCell


@dataclass(frozen=True)
class SourceRow:
    header: tuple[tuple[str, ...], ...]
    """The header's rows. A cell that spans several columns stands in the first."""
    cells: tuple[str, ...]

    def heading(self, column: int) -> str:
        return " / ".join(row[column] for row in self.header if row[column])


def is_converted(cell: Observation) -> bool:
    """Whether its value is published in another unit than it is printed in. There are two letters for micro."""
    units = {unicodedata.normalize("NFKC", unit) for unit in (cell.printed_unit, cell.unit) if unit}
    return len(units) > 1


def source_row(cells: Sequence[SourceCell], row_index: int) -> SourceRow:
    """`cells` are of one table, and include its header and all cells that reach into the row."""
    header = [cell for cell in cells if cell.is_header]
    body = [c for c in cells if c.row_index <= row_index < c.row_index + c.row_span]
    width = max((cell.column_index + 1 for cell in (*header, *body)), default=0)

    def spread(row: Iterable[SourceCell]) -> tuple[str, ...]:
        texts = {cell.column_index: " ".join(cell.text.split()) for cell in row}
        return tuple(texts.get(column, "") for column in range(width))

    above = sorted({cell.row_index for cell in header} - {row_index})
    rows = (spread(cell for cell in header if cell.row_index == index) for index in above)
    return SourceRow(tuple(row for row in rows if any(row)), spread(body))
