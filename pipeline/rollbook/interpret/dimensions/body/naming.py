"""Designations that stand in no one cell as letters and digits: a series beside a size, or digits alone."""

import re
from collections.abc import Sequence
from dataclasses import replace

from rollbook.interpret.dimensions.columns import Column
from rollbook.interpret.notation.designations import series_patterns
from rollbook.interpret.tables.table import Heading, Slot, texts_of
from rollbook.interpret.vocabulary import Vocabulary

_SERIES = re.compile(r"[A-Z]{2,8}-?")
_SIZE = re.compile(r"\d{1,7}(?:[ -]?[A-Z]{1,4})?")
_ARTICLE = re.compile(r"\d{5,12}")


def with_designations(columns: Sequence[Column], vocabulary: Vocabulary) -> list[Column]:
    """As they are, if they have designations or none can be made."""
    if any(column.kind == "designation" for column in columns):
        return list(columns)
    heading = Heading((vocabulary.phrase("designation"),), own=True)
    for index, column in enumerate(columns):
        if not ((_names_sizes(column.heading) and _all(column, _SIZE)) or _is_article_number(column)):
            continue
        before = columns[index - 1] if index else None
        if before and _all(before, _SERIES):
            series = _filled_down(before.slots)
        elif _is_article_number(column) and "designation" in column.heading.terms:
            series = [""] * len(column.slots)
        elif not column.heading.symbols and any(
            titled := [slot and _series_over(column, slot) for slot in column.slots]
        ):
            series = [name or None for name in titled]
        else:
            continue
        slots = tuple(
            replace(slot, text=f"{name} {slot.text}".strip().replace("- ", "-")) if slot and name is not None else None
            for slot, name in zip(column.slots, series, strict=True)
        )
        named = replace(column, heading=heading, kind="designation", slots=slots)
        # A size that is the bore stays a column of figures too.
        kept = [replace(column, heading=Heading(column.heading.phrases[-1:], True))] if column.heading.symbols else []
        return [*columns[:index], named, *kept, *columns[index + 1 :]]
    return list(columns)


def _names_sizes(heading: Heading) -> bool:
    plain = heading.terms - {"filler"} == {"dimensions"} and not heading.tokens and not heading.unit("length")
    return "designation" in heading.terms or plain


def _is_article_number(column: Column) -> bool:
    """Each row has its own, and all are about as long, which no column of sizes or loads is."""
    texts = texts_of(column.slots)
    lengths = [len(text) for text in texts]
    return _all(column, _ARTICLE) and len(set(texts)) == len(texts) and max(lengths) - min(lengths) < 2


def _all(column: Column, pattern: re.Pattern[str]) -> bool:
    texts = texts_of(column.slots)
    return bool(texts) and all(map(pattern.fullmatch, texts))


def _filled_down(slots: Sequence[Slot | None]) -> list[str | None]:
    """A sole series holds for all rows, on whichever it is printed. Of several, an empty cell could mean either."""
    names = set(texts_of(slots))
    sole = names.pop() if len(names) == 1 else None
    return [slot.text if slot else sole for slot in slots]


def _series_over(column: Column, slot: Slot) -> str | None:
    """The one series that the band above the row names, or in a table without bands, the caption."""
    title = column.table.band_over(slot.cell) or column.table.caption
    names = set(series_patterns(title.text)) & set(title.tokens)
    return names.pop() if len(names) == 1 and ("series" in title.terms or title.text in names) else None
