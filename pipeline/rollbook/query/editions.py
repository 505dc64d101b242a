"""Which of a maker's documents was taken as the newest, and why."""

from collections import defaultdict
from collections.abc import Iterable

from rollbook.model.schema.sources import Document


def newest_editions(documents: Iterable[Document]) -> list[str]:
    """One line for each maker that has several documents."""
    by_maker: dict[str, list[Document]] = defaultdict(list)
    for document in documents:
        if not document.duplicate_of:
            by_maker[document.maker].append(document)
    return [f"{maker}: {_order(own)}." for maker, own in sorted(by_maker.items()) if len(own) > 1]


def _order(documents: list[Document]) -> str:
    editions = [document for document in documents if document.role == "edition"]
    latest = max((document.edition_date or "" for document in editions), default="")
    groups = {
        "the newest edition is {}": [d for d in editions if d.edition_date == latest],
        "undated, and so neither older nor newer: {}": [d for d in editions if not d.edition_date],
        "amended by {}": [d for d in documents if d.role == "supplement"],
    }
    return "; ".join(words.format(", ".join(map(_dated, own))) for words, own in groups.items() if own)


def _dated(document: Document) -> str:
    basis = document.date_basis if document.date_basis == "catalog.toml" else f"its {document.date_basis or 'name'}"
    return f"raw/{document.document_id}" + (f" ({document.edition_date}, by {basis})" if document.edition_date else "")
