"""A narrow table that is doubled up to fill its page: its right half goes on where its left half ends."""

from dataclasses import replace

from rollbook.model.content import Cell, Grid

_FEWEST_COLUMNS = 3
_ALIKE = 0.6
"""The share of its headings that OCR must read alike in both halves. A text layer must give all alike."""
_UNLIKE = "OCR read it otherwise in the other half of the table"


def undoubled(grid: Grid, header_rows: int) -> Grid | None:
    """With the rows of the right half under those of the left. None unless the header stands twice."""
    half, odd = divmod(grid.width, 2)
    if odd or half < _FEWEST_COLUMNS or any(c.column < half < c.column + c.column_span for c in grid.cells):
        return None
    header = [cell for cell in grid.cells if cell.row < header_rows]
    headings = ["".join("".join(c.text.split()) for c in header if _heads(c, n)) for n in range(2 * half)]
    unlike = [n for n in range(half) if headings[n] != headings[half + n]]
    allowed = (1 - _ALIKE) * half if all(cell.read_by == "ocr" for cell in header) else 0
    # Pairs such as `min` and `max` repeat without being another half.
    if len(unlike) > allowed or len(set(headings[:half])) < _ALIKE * half + 1:
        return None
    left = [
        replace(cell, doubt=cell.doubt or _UNLIKE) if cell in header and any(_heads(cell, n) for n in unlike) else cell
        for cell in grid.cells
        if cell.column < half
    ]
    shift = max(cell.row + cell.row_span for cell in left) - header_rows
    right = (cell for cell in grid.cells if cell.column >= half and cell.row >= header_rows)
    return replace(grid, cells=(*left, *(replace(c, row=c.row + shift, column=c.column - half) for c in right)))


def _heads(cell: Cell, column: int) -> bool:
    return cell.column <= column < cell.column + cell.column_span
