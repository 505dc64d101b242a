"""The entries that reject the reading of a table, or acknowledge a finding."""

import re
from dataclasses import dataclass

from rollbook.model.errors import RollbookError
from rollbook.model.places import place
from rollbook.model.schema.review import Finding
from rollbook.model.schema.sources import SourceTable
from rollbook.query.connection import Connection, fetch, records

_PLACE = re.compile(r"(?:raw/)?(.+?)(?: page (\d+))?(?: line (\d+))?:?")
"""As messages name a place."""
_TABLES_SHOWN = 12


@dataclass(frozen=True)
class Dismissed:
    """The keys of an entry that say what it is about."""

    subject: str
    attribute: str
    printed: tuple[str, str]
    """Words for whoever reads the file, and the checksum."""


def finding_named(connection: Connection, typed: str) -> Finding | None:
    return next(iter(records(connection, Finding, "finding_id = $1", typed.encode(errors="replace").decode())), None)


def acknowledgement(connection: Connection, finding: Finding) -> Dismissed:
    from rollbook.reconcile.dismissals import cause_checksum

    values = connection.execute("SELECT attribute, value FROM part_values WHERE part_id = $1", [finding.part_id])
    own, cells = values.fetchall(), _cells(connection, finding.table_id)
    files = fetch(connection, "SELECT sha256 FROM documents WHERE document_id = $1", finding.document_id)
    # The maker in a subject leads a decision to that maker's batch. A file that could not be read is in no maker's.
    document = _filed(finding.document_id) if finding.document_id and files else finding.document_id
    where = f" in {place(finding.document_id, finding.page, finding.line)}" if finding.document_id else ""
    return Dismissed(
        finding.part_id or document or finding.subject or finding.check_name,
        finding.finding_id,
        (finding.check_name + where, cause_checksum(finding, own, cells, files[0]["sha256"] if files else None)),
    )


def rejection(connection: Connection, typed: str) -> Dismissed:
    from rollbook.reconcile.dismissals import table_checksum

    table = table_named(connection, typed)
    where = place(table.document_id, table.page, table.line)
    checksum = table_checksum(_cells(connection, table.table_id))
    return Dismissed(_filed(table.document_id), table.table_id, (f"the table in {where}", checksum))


def table_named(connection: Connection, typed: str) -> SourceTable:
    """The table that was read, by its id, by a finding about it, or by the place of one of its values."""
    match = _PLACE.fullmatch(typed.encode(errors="replace").decode().strip().replace("\\", "/"))
    name, page, line = match.groups() if match else ("", None, None)
    tables = records(
        connection,
        SourceTable,
        """status = 'read' AND table_id IN (
               SELECT $1 UNION SELECT table_id FROM findings WHERE finding_id = $1
               UNION SELECT table_id FROM (
                   SELECT table_id, document_id, page, line FROM source_tables
                   UNION ALL SELECT table_id, document_id, page, line FROM observations
               ) WHERE document_id = $1 AND ($2::INT IS NULL OR page = $2) AND ($3::INT IS NULL OR line = $3))""",
        name,
        page,
        line,
    )
    if len(tables) == 1:
        return tables[0]
    if not tables:
        raise RollbookError(
            f"{typed} names no table that was read. Give a table_id, the id of a finding about the table, or the "
            'place of one of its values as `rollbook explain` prints it, such as "raw/acme/2024.md line 88".'
        )
    listed = [
        f"  {table.table_id}  {table.kind}  {place(table.document_id, table.page, table.line)}  {table.caption or ''}"
        for table in sorted(tables, key=lambda table: (table.page or 0, table.line or 0))[:_TABLES_SHOWN]
    ]
    raise RollbookError("\n".join([f"{typed} has {len(tables)} tables. Give a page or a line, or an id:", *listed]))


def _filed(document_id: str) -> str:
    """`ACME:2024.md`."""
    folder, _, name = document_id.partition("/")
    return f"{folder.upper()}:{name}"


def _cells(connection: Connection, table_id: str | None) -> list[tuple[int, int, str]]:
    query = "SELECT row_index, column_index, text FROM source_cells WHERE table_id = $1"
    return connection.execute(query, [table_id]).fetchall()
