"""The order of a maker's documents, and which of them only amend another."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from rollbook.model.schema.sources import Document
from rollbook.model.schema.staging import PrintedPart

Dates = dict[str, str | None]
"""The edition date by document_id."""


@dataclass(frozen=True)
class Editions:
    dates: Dates
    """Only those that can order a maker's printings."""
    supplements: frozenset[str]
    lists: frozenset[str]
    """The documents that list parts of other makers, as a distributor's do."""

    def still_listed(self, printed: Sequence[PrintedPart]) -> set[str]:
        """The parts in the newest edition of their series, or added since. Only an edition can retire a part."""
        listing: dict[tuple[str, str], set[str]] = defaultdict(set)
        for part in printed:
            listing[part.maker, part.series].add(part.document_id)
        current = {series: self._current(documents) for series, documents in listing.items()}
        return {part.part_id for part in printed if part.document_id in current[part.maker, part.series]}

    def _current(self, documents: set[str]) -> set[str]:
        editions = newest(documents - self.supplements - self.lists, self.dates)
        if not editions:
            return documents
        since = max(self.dates[name] or "" for name in editions)
        return editions | {name for name in documents & self.supplements if (self.dates[name] or since) >= since}


def editions_of(documents: Sequence[Document], printed: Iterable[PrintedPart]) -> Editions:
    """A distributor's date says nothing of the maker's editions, nor does a bare year of one within that year."""
    makers = {document.document_id: document.maker for document in documents}
    lists = frozenset(part.document_id for part in printed if part.maker != makers[part.document_id])
    finer = {(d.maker, d.edition_date[:4]) for d in documents if d.edition_date and "-" in d.edition_date}
    dates = {
        d.document_id: None if d.document_id in lists or (d.maker, d.edition_date) in finer else d.edition_date
        for d in documents
    }
    return Editions(dates, frozenset(d.document_id for d in documents if d.role == "supplement") - lists, lists)


def newest(document_ids: Iterable[str], dates: Dates) -> set[str]:
    """Those that no other is known to follow. A document without a date may be the newest."""
    found = set(document_ids)
    latest = max((dates[document_id] or "" for document_id in found), default="")
    return {document_id for document_id in found if dates[document_id] in (None, latest)}


def edition_name(document_id: str, dates: Dates) -> str:
    return f"the {dates[document_id]} edition" if dates[document_id] else f"raw/{document_id}"
