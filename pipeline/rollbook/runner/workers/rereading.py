"""A second opinion on the pages of a PDF whose tables are doubted or unread."""

from collections.abc import Callable, Mapping, Sequence
from typing import TYPE_CHECKING

from rollbook.model.schema.review import Finding
from rollbook.model.schema.sources import Observation
from rollbook.read import is_pdf

if TYPE_CHECKING:
    from rollbook.read.layout import PageBlocks

Restage = Callable[[Mapping[int, "PageBlocks"]], list[object]]
"""The records of the document with some of its pages, by their numbers from 1, replaced."""


def with_second_reading(records: list[object], data: bytes, name: str, restage: Restage) -> list[object]:
    """The records of the first reading, unless pdfplumber's leave less in doubt and change no figure that was sure.

    Other products' tables give no observation and no warning, so their pages are not read again.
    """
    troubles = _troubles(records)
    if not troubles or not is_pdf(data):
        return records
    from rollbook.read.formats.pdf import read_again

    scanned = {record.page for record in records if isinstance(record, Observation) and record.read_by == "ocr"}
    pages = read_again(data, name, set(troubles) - scanned)
    if not pages:
        return records
    again = restage(pages)
    return again if len(_troubles(again)) < len(troubles) and _sure(again) > _sure(records) else records


def _troubles(records: Sequence[object]) -> list[int]:
    """The page of each doubted value and of each warning about a table, such as that it is unread."""
    doubted = [record.page for record in records if isinstance(record, Observation) and record.doubt]
    findings = (record for record in records if isinstance(record, Finding))
    unread = [finding.page for finding in findings if finding.table_id and finding.severity != "info"]
    return [page for page in (*doubted, *unread) if page]


def _sure(records: Sequence[object]) -> set[tuple[str, str, float | None]]:
    observations = (record for record in records if isinstance(record, Observation) and not record.doubt)
    return {(seen.subject, seen.attribute, seen.value) for seen in observations}
