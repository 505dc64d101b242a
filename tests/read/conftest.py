import pytest

from rollbook.model.content import Grid
from rollbook.read import read_document


@pytest.fixture
def read():
    """Read a file given as text or bytes."""
    return lambda data, name="a.txt": read_document(data if isinstance(data, bytes) else data.encode(), name)


@pytest.fixture
def grids(read):
    return lambda *file: [block for block in read(*file).blocks if isinstance(block, Grid)]


@pytest.fixture
def outline(read):
    """A file's blocks in short: a line as its text, a grid as its rows with `|` between the slots."""

    def rows(grid):
        slots = [[""] * grid.width for _ in range(grid.height)]
        for cell in grid.cells:
            slots[cell.row][cell.column] = cell.text
        return ["|".join(row).rstrip("|") for row in slots]

    return lambda *file: [rows(block) if isinstance(block, Grid) else block.text for block in read(*file).blocks]
