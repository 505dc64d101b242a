"""An accuracy table that names no series, in a document of several, is taken for the general one. That is a doubt."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from rollbook.interpret.account.ledger import Ledger
from rollbook.interpret.notation.designations import series_patterns
from rollbook.interpret.tables.keys import Key
from rollbook.interpret.tables.table import Table, joined
from rollbook.model.limits import tolerance_id
from rollbook.model.schema.declare import content_id
from rollbook.model.schema.staging import PrintedTolerance

_ASSUMED = "its table names no series, and was taken to hold for those that no other table names"


def cover_series(tables: Sequence[Table], ledger: Ledger) -> None:
    """Only where one table alone gives the quantity so, under a caption that confines it to no type."""
    printed = [record for record in ledger.records if isinstance(record, PrintedTolerance)]
    general = {t.table_id for t in tables if "series" not in t.caption.terms and not series_patterns(t.caption.text)}
    named = {(record.series, record.quantity) for record in printed}
    unnamed: dict[str, list[PrintedTolerance]] = defaultdict(list)
    for record in printed:
        if record.series is None and record.table_id in general:
            unnamed[record.quantity].append(record)
    for records in (own for own in unnamed.values() if len({record.table_id for record in own}) == 1):
        lacking = [series for series in sorted(ledger.series) if (series, records[0].quantity) not in named]
        if lacking:
            gone = set(records)
            ledger.records[:] = [
                record for record in ledger.records if not isinstance(record, PrintedTolerance) or record not in gone
            ]
            ledger.records += [_for_series(record, series) for series in lacking for record in records]


def _for_series(record: PrintedTolerance, series: str) -> PrintedTolerance:
    key = Key(record.over_mm, record.up_to_mm, record.size_mm, record.designation)
    meaning = tolerance_id(
        record.maker, series, record.quantity, record.basis, str(key), record.grade, record.only_for_grade
    )
    printing = content_id("p", meaning, record.printing_id)
    return replace(
        record, printing_id=printing, tolerance_id=meaning, series=series, doubt=joined(record.doubt, _ASSUMED)
    )
