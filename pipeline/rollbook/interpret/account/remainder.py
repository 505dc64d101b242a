"""Tables that no interpreter took: those that hold no data are ignored with a reason, and the rest are unread."""

import re
from collections.abc import Callable
from dataclasses import dataclass

from rollbook.interpret.account.ledger import Ledger
from rollbook.interpret.account.outside import numbers_in
from rollbook.interpret.notation.designations import parse_designations, series_patterns
from rollbook.interpret.notation.numbers import is_numeric, without_scales
from rollbook.interpret.tables.table import Table
from rollbook.interpret.vocabulary import Vocabulary

_ROWS = 2
"""So many rows of one kind make a table."""
_HEADER_ROWS = 4
_SCATTERED = 4
"""A table of data has more figures than this."""


@dataclass(frozen=True)
class Leftover:
    """What the rules need to know of a table."""

    table: Table
    rows: list[list[str]]
    texts: list[str]
    terms: frozenset[str]
    """Of its caption and all its cells."""
    figures: int


def _is_contents(left: Leftover) -> bool:
    """Most rows are a title and a page number, the numbers rise, and there is no other figure."""
    pages = [int(row[1]) for row in left.rows if len(row) == 2 and row[1].isdecimal() and not is_numeric(row[0])]
    headless = not left.table.body_start or "contents" in left.terms
    return headless and len(pages) == left.figures > len(left.rows) / 2 and pages == sorted(pages)


def _is_form(left: Leftover) -> bool:
    """It asks for an address, or has blanks or boxes to fill in. A box may also stand for a letter of a code."""
    asks = "form" in left.terms or any("___" in text or "☐" in text or "□" in text for text in left.texts)
    return asks and not _has_rows_of_data(left)


def _is_example(left: Leftover) -> bool:
    """Every cell sets a symbol equal to a figure."""
    return all(re.search(r"=\s*\d", text) for text in left.texts)


def _is_legend(left: Leftover) -> bool:
    """It numbers the pieces of an order code, or explains codes or series without any figure."""
    numbered = any(len(row) > 2 and all(re.fullmatch(r"\(\d\)", text) for text in row) for row in left.rows)
    lists_series = sum(any("..." in pattern for pattern in series_patterns(text)) for text in left.texts) > 1
    return (numbered and not _has_rows_of_data(left)) or (
        not left.figures and (lists_series or bool(left.terms & {"code", "example", "no_code"}))
    )


def _is_text(left: Leftover) -> bool:
    return not _is_bare_header(left) and not any(char.isdigit() for text in left.texts for char in text)


def _is_bare_header(left: Leftover) -> bool:
    """It heads columns of limits, and its rows are elsewhere."""
    return not left.figures and {"upper", "lower", "tolerance"} <= left.terms and len(left.rows) <= _HEADER_ROWS


def _is_lettering(left: Leftover) -> bool:
    """Its few figures are scattered, or are the scales of a graph."""
    values = [value for row in left.rows for value in without_scales(numbers_in(" ".join(row)))]
    named = sum(len(row) > 1 and bool(parse_designations(row[0])) for row in left.rows)
    titled = "table" in left.table.caption.terms and left.table.body_start > 0 and bool(left.table.rows)
    titled = titled or _is_bare_header(left)
    return not titled and named < _ROWS and not _has_rows_of_data(left) and len(without_scales(values)) <= _SCATTERED


def _has_rows_of_data(left: Leftover) -> bool:
    """A designation with figures beside it, or several rows of several figures."""
    counts = [(sum(map(is_numeric, row)), any(map(_is_name, row))) for row in left.rows if not _is_scale(row)]
    return any(named and count > 1 for count, named in counts) or sum(count > 1 for count, _ in counts) >= _ROWS


def _is_name(text: str) -> bool:
    found = parse_designations(text.replace("□", "").replace("☐", ""))
    return bool(found) and len(found[0][0].size) > 1


def _is_scale(row: list[str]) -> bool:
    values = numbers_in(" ".join(row))
    return len(values) == len(row) and not without_scales(values)


_RULES: tuple[tuple[Callable[[Leftover], bool], str, str], ...] = (
    (_is_contents, "contents", "a table of contents"),
    (_is_form, "form", "a form to fill in"),
    (_is_example, "example", "the inputs of a worked example"),
    (_is_legend, "legend", "a legend of designations"),
    (_is_text, "text", "it holds words and no figures"),
    (_is_lettering, "lettering", "the labels of a drawing or graph, or the pieces of a formula or order code"),
)
"""Each with the kind of table that it finds and the reason to ignore it. The first that holds counts."""


def is_only_lettering(table: Table, vocabulary: Vocabulary) -> bool:
    """Whether a table that has the words of a dimension table is the key of a formula, or the labels of a graph."""
    if 2 * sum(any(is_numeric(cell.text) for cell in row) for row in table.printed_rows()) >= len(table.rows):
        return False
    left = _leftover(table, vocabulary)
    return _is_lettering(left) and not any(len(row) > 1 and any(map(_is_name, row)) for row in left.rows)


def _leftover(table: Table, vocabulary: Vocabulary) -> Leftover:
    rows = [[cell.text for cell in row] for row in table.printed_rows()]
    texts = [text for row in rows for text in row]
    terms = table.caption.terms.union(*(vocabulary.phrase(text).terms for text in texts))
    return Leftover(table, rows, texts, terms, sum(map(is_numeric, texts)))


def account_for_remainder(table: Table, ledger: Ledger) -> None:
    left = _leftover(table, ledger.vocabulary)
    for holds, kind, reason in _RULES:
        if holds(left):
            ledger.account(table, kind, "ignored", reason)
            return
    why = (
        "its header has no rows under it" if _is_bare_header(left) else "its header has too few words of the vocabulary"
    )
    ledger.account(table, "unknown", "unread", why)
