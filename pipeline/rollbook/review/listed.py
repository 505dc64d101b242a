"""Many decisions at once, from a CSV such as `rollbook findings --csv` starts."""

import re
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from rollbook.model.errors import RollbookError
from rollbook.project.decisions import Decision, Place, number_text
from rollbook.query.connection import Connection
from rollbook.read.listing import Mark, decimal_mark, read_listing, read_number
from rollbook.review.deciding import Prepared, Request, entry_for, judged

_COLUMNS = {
    "subject": ("finding_id", "conflict_id", "id", "part_id", "part", "subject", "designation"),
    "attribute": ("attribute", "quantity"),
    "value": ("decision", "new_value", "value", "chosen_text"),
    "reason": ("reason",),
    "by": ("by", "decided_by"),
}
"""The headings that can give each field. The first that the file has counts; for the subject, the first filled in."""
_WANTED = "part, attribute, value, reason"
_FAULTS_SHOWN = 12


def prepare_listed(
    connection: Connection, path: Path, standing: Sequence[Decision], *, reason: str | None, by: str | None, force: bool
) -> tuple[list[Prepared], int]:
    """The decisions of the file, and how many rows it leaves open. One faulty row stops them all."""
    rows, mark = _rows(path)
    entries: dict[Place, tuple[int, Request, Decision]] = {}
    faults: dict[int, str] = {}
    left_open = 0
    for line, row in rows:
        if not row["value"] or not (row["reason"] or reason):
            left_open += 1
            continue
        try:
            request = Request(
                subject=row["subject"],
                attribute=row["attribute"],
                value=_value(row["value"], mark),
                reason=row["reason"] or reason or "",
                by=row["by"] or by,
                force=force,
            )
            entry = entry_for(connection, request, standing)
            first, _, earlier = entries.setdefault(entry.place, (line, request, entry))
            if earlier.text != entry.text:
                faults[line] = f"line {first} decides {' '.join(entry.place)} otherwise. Keep one of the two."
        except RollbookError as error:
            faults[line] = str(error)
    beside = [*standing, *(entry for _, _, entry in entries.values())]
    prepared = []
    for line, request, entry in entries.values():
        try:
            prepared.append(judged(connection, request, entry, beside))
        except RollbookError as error:
            faults[line] = str(error)
    if faults:
        raise RollbookError("\n".join(_report(path, faults)))
    if not prepared:
        raise RollbookError(f"{path}: no row has both a value and a reason. Add a column `reason`, or give --reason.")
    return prepared, left_open


def _name(heading: str) -> str:
    return re.sub(r"[\s-]+", "_", unicodedata.normalize("NFKC", heading).strip().lower())


def _rows(path: Path) -> tuple[list[tuple[int, dict[str, str]]], Mark | None]:
    known = {name for names in _COLUMNS.values() for name in names}
    listing = read_listing(path, lambda heading: _name(heading) in known, _WANTED)
    places = {_name(heading): index for index, heading in enumerate(listing.header.cells)}
    columns = {field: [places[name] for name in names if name in places] for field, names in _COLUMNS.items()}
    if missing := [field for field in ("subject", "attribute", "value") if not columns[field]]:
        raise RollbookError(
            f"{path} line {listing.header.line}: no column gives the {missing[0]}. The columns are {_WANTED}."
        )
    columns |= {field: found[:1] for field, found in columns.items() if field != "subject"}
    rows = [
        (row.line, {field: next((row.cells[n] for n in found if row.cells[n]), "") for field, found in columns.items()})
        for row in listing.rows
    ]
    return rows, decimal_mark((row["value"] for _, row in rows), listing.separator)


def _value(text: str, mark: Mark | None) -> str:
    """A spreadsheet keeps limits such as -5/-10 as text behind an apostrophe."""
    text = text.removeprefix("'")
    if not re.fullmatch(r"[\d.,' ’]+", unicodedata.normalize("NFKC", text)):
        return text
    try:
        return number_text(read_number(text, mark))
    except ValueError as error:
        raise RollbookError(f"{text} {error}.") from error


def _report(path: Path, faults: Mapping[int, str]) -> Iterator[str]:
    for line in sorted(faults)[:_FAULTS_SHOWN]:
        yield f"{path} line {line}: {faults[line].replace(' Nothing was recorded.', '')}"
    more = f"{len(faults) - _FAULTS_SHOWN} more rows are faulty. " if len(faults) > _FAULTS_SHOWN else ""
    yield f"{more}No row of the file was recorded. Mend these and run it again."
