"""Tables that no interpreter took: those that hold no data are ignored with a reason, and the rest are unread."""

import re

from rollbook.interpret.account.ledger import Ledger
from rollbook.interpret.notation.designations import series_patterns
from rollbook.interpret.notation.numbers import is_figure
from rollbook.interpret.tables.table import Table


def account_for_remainder(table: Table, ledger: Ledger) -> None:
    rows = [[cell.text for cell in row] for row in table.printed_rows()]
    texts = [text for row in rows for text in row]
    terms = table.caption.terms.union(*(ledger.vocabulary.phrase(text).terms for text in texts))
    figures = sum(map(is_figure, texts))
    pages = [int(row[1]) for row in rows if len(row) == 2 and row[1].isdecimal() and not is_figure(row[0])]
    numbered = any(len(row) > 2 and all(re.fullmatch(r"\(\d\)", text) for text in row) for row in rows)
    headless = not table.body_start or "contents" in terms
    if headless and len(pages) == figures > len(rows) / 2 and pages == sorted(pages):
        ledger.account(table, "contents", "ignored", "a table of contents")
    elif "form" in terms or any("___" in text or "☐" in text or "□" in text for text in texts):
        ledger.account(table, "form", "ignored", "a form to fill in")
    elif all(re.search(r"=\s*\d", text) for text in texts):
        ledger.account(table, "example", "ignored", "the inputs of a worked example")
    elif numbered or (not figures and (terms & {"code", "example", "no_code"} or _lists_series(texts))):
        ledger.account(table, "legend", "ignored", "a legend of designations")
    elif not any(char.isdigit() for text in texts for char in text):
        ledger.account(table, "text", "ignored", "it holds words and no figures")
    else:
        ledger.account(table, "unknown", "unread", "its header has too few words of the vocabulary")


def _lists_series(texts: list[str]) -> bool:
    return sum(any("..." in pattern for pattern in series_patterns(text)) for text in texts) > 1
