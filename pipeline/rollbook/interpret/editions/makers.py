"""A distributor's list names the maker of each row in a column."""

import re
import unicodedata
from dataclasses import replace

from rollbook.interpret.editions.words import is_heading_for
from rollbook.interpret.notation.numbers import is_dash
from rollbook.interpret.tables.table import Row, Table
from rollbook.interpret.vocabulary import Vocabulary

_NOT_IN_AN_ID = re.compile(r"[:/\\\s]+")


def by_maker(table: Table, own: str, vocabulary: Vocabulary) -> dict[str, Table]:
    """The rows of each maker as a table. `own`, the folder's name, has those that name no other."""
    column = next(
        (
            index
            for index, heading in enumerate(table.headings)
            if heading.own and is_heading_for(heading.phrases[-1].text, "maker", vocabulary)
            if not heading.terms & {"designation", "code"}
        ),
        None,
    )
    if column is None:
        return {own: table}
    rows: dict[str, list[Row]] = {}
    maker = own
    for row in table.rows:
        # An empty cell continues the one above.
        if slot := row[column]:
            maker = own if is_dash(slot.text) else _maker(slot.text, own)
        rows.setdefault(maker, []).append(row)
    return {name: replace(table, rows=tuple(found)) for name, found in rows.items()} or {own: table}


def _maker(printed: str, own: str) -> str:
    """A maker's own catalog may give its name in full, as `Acme Precision Ltd` in the folder `acme`."""
    name = _NOT_IN_AN_ID.sub(" ", unicodedata.normalize("NFKC", printed)).strip().upper()
    words, folder = re.findall(r"[^\W_]+", name), re.findall(r"[^\W_]+", own)
    return own if not name or words[: len(folder)] == folder or "".join(words) == "".join(folder) else name
