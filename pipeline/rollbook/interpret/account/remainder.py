"""Tables that no interpreter took: those that hold no data are ignored with a reason, and the rest are unread."""

import re
from collections.abc import Callable
from dataclasses import dataclass

from rollbook.interpret.account.ledger import Ledger
from rollbook.interpret.notation.designations import series_patterns
from rollbook.interpret.notation.numbers import is_figure
from rollbook.interpret.tables.table import Table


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
    pages = [int(row[1]) for row in left.rows if len(row) == 2 and row[1].isdecimal() and not is_figure(row[0])]
    headless = not left.table.body_start or "contents" in left.terms
    return headless and len(pages) == left.figures > len(left.rows) / 2 and pages == sorted(pages)


def _is_form(left: Leftover) -> bool:
    """It asks for an address, or has blanks or boxes to fill in."""
    return "form" in left.terms or any("___" in text or "☐" in text or "□" in text for text in left.texts)


def _is_example(left: Leftover) -> bool:
    """Every cell sets a symbol equal to a figure."""
    return all(re.search(r"=\s*\d", text) for text in left.texts)


def _is_legend(left: Leftover) -> bool:
    """It numbers the pieces of an order code, or explains codes or series without any figure."""
    numbered = any(len(row) > 2 and all(re.fullmatch(r"\(\d\)", text) for text in row) for row in left.rows)
    lists_series = sum(any("..." in pattern for pattern in series_patterns(text)) for text in left.texts) > 1
    return numbered or (not left.figures and (lists_series or bool(left.terms & {"code", "example", "no_code"})))


def _is_text(left: Leftover) -> bool:
    return not any(char.isdigit() for text in left.texts for char in text)


_RULES: tuple[tuple[Callable[[Leftover], bool], str, str], ...] = (
    (_is_contents, "contents", "a table of contents"),
    (_is_form, "form", "a form to fill in"),
    (_is_example, "example", "the inputs of a worked example"),
    (_is_legend, "legend", "a legend of designations"),
    (_is_text, "text", "it holds words and no figures"),
)
"""Each with the kind of table that it finds and the reason to ignore it. The first that holds counts."""


def account_for_remainder(table: Table, ledger: Ledger) -> None:
    rows = [[cell.text for cell in row] for row in table.printed_rows()]
    texts = [text for row in rows for text in row]
    terms = table.caption.terms.union(*(ledger.vocabulary.phrase(text).terms for text in texts))
    left = Leftover(table, rows, texts, terms, sum(map(is_figure, texts)))
    for holds, kind, reason in _RULES:
        if holds(left):
            ledger.account(table, kind, "ignored", reason)
            return
    ledger.account(table, "unknown", "unread", "its header has too few words of the vocabulary")
