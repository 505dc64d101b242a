"""How much one file may hold. Each limit is far above any real catalog, and keeps a wrong file from filling memory."""

from rollbook.model.errors import UnreadableFile

TEXT_BYTES = 100_000_000
WORKBOOK_BYTES = 500_000_000
"""Once unpacked."""
LINE_CHARACTERS = 200_000
CELLS = 5_000_000
COLUMNS = 2_000


def refuse_above(limit: int, found: int, what: str, place: str) -> None:
    if found > limit:
        raise UnreadableFile(
            f"{place}: more than {limit:,} {what}, which is the limit. "
            "Check that the file is a catalog, and save the part with the tables as a file of its own."
        )
