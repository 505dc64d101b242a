"""How much one file may hold. Each limit is far above any real catalog, and keeps a wrong file from filling memory."""

from rollbook.model.errors import UnreadableFile

FILE_BYTES = 100_000_000
"""Of text, of an xls workbook, or of one part of an office file."""
UNPACKED_BYTES = 500_000_000
ARCHIVE_FILES, ARCHIVE_DEPTH = 1_000, 3
SHEET_ROWS, SHEET_COLUMNS = 1_048_576, 16_384
SHEET_AREAS = 200
"""Of a sheet's shapes, and of its coloured ranges, so many are held against each cell."""
LINE_CHARACTERS = 200_000
CELLS = 5_000_000
COLUMNS = 2_000
SPARE_SLOTS = 200_000
SLOTS_PER_CELL = 30
"""Every later step pays for rows times columns. So a file's tables may have `SPARE_SLOTS` and this many a cell."""
ELEMENTS = 3_000_000
"""Of HTML, XML or JSON."""
HTML_DEPTH = 5_000
STYLE_STEPS = 200_000_000
"""Selectors times elements."""
PICTURE_PIXELS = 50_000_000
"""A larger picture is not looked into."""

_WAY_OUT = "Check that the file is a catalog, and save the part with the tables as a file of its own."


def refuse_above(limit: int, found: int, what: str, place: str) -> None:
    if found > limit:
        raise UnreadableFile(f"{place}: more than {limit:,} {what}, which is the limit. {_WAY_OUT}")


def refuse_sparse(slots: int, cells: int, place: str) -> None:
    limit = SPARE_SLOTS + SLOTS_PER_CELL * cells
    if slots > limit:
        raise UnreadableFile(
            f"{place}: merged or empty cells spread {cells:,} cells over more than {limit:,} places, which is the "
            f"limit for so few. {_WAY_OUT}"
        )
