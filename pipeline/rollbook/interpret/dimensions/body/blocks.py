"""Tables that are set in two or three blocks side by side, each under the same header."""

from dataclasses import replace

from rollbook.interpret.tables.table import Table, joined

_FEWEST_COLUMNS = 3
"""Two headings that are repeated are a pair of limits or ratings, and no table."""


def with_blocks_stacked(table: Table) -> Table:
    used = [n for n in range(len(table.headings)) if any(table.column(n))]
    texts = [table.headings[n].text for n in used]
    for count in (2, 3):
        size = len(used) // count
        if size >= _FEWEST_COLUMNS and len(set(texts)) >= _FEWEST_COLUMNS and texts == texts[:size] * count:
            rows = []
            for start, row in ((start, row) for start in range(0, len(used), size) for row in table.rows):
                moved = dict(zip(used, (row[n] for n in used[start : start + size]), strict=False))
                rows += [tuple(moved.get(n) for n in range(used[size]))] if any(moved.values()) else []
            repair = joined(table.repair, "its blocks stand side by side, and were read one after the other")
            return replace(table, headings=table.headings[: used[size]], rows=tuple(rows), repair=repair)
    return table
