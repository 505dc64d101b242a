"""`datapackage.json`: the CSV files described as a Frictionless data package."""

import hashlib
import json
from pathlib import Path

import polars as pl

from rollbook.model.schema import PUBLISHED, SCHEMA_VERSION
from rollbook.model.schema.declare import Column, ColumnType, TableSchema
from rollbook.model.schema.history import Meta
from rollbook.warehouse.release import PROFILE

_TYPES: dict[ColumnType, str] = {
    "text": "string",
    "number": "number",
    "integer": "integer",
    "boolean": "boolean",
    "timestamp": "datetime",
}
_DIALECT: dict[str, object] = {"delimiter": ",", "quoteChar": '"', "doubleQuote": True, "skipInitialSpace": False}
"""Stated in full, because a reader that guesses it from catalog text guesses wrong."""


def write_datapackage(documents: pl.DataFrame, meta: Meta, path: Path) -> None:
    """Describe the CSV files that lie beside `path`."""
    package = {
        "$schema": PROFILE,
        "name": "rollbook",
        "title": "Crossed roller bearings",
        "description": (
            "Values read from makers' catalogs, each traceable to the cell that printed it. In the CSV files, text "
            "that a spreadsheet would take for a formula has an apostrophe in front; the Parquet files are exact."
        ),
        "version": str(meta.publication),
        "publication": meta.publication,
        "rollbook_version": meta.rollbook_version,
        "schema_version": SCHEMA_VERSION,
        "sources": [
            {"title": f"raw/{document.pop('document_id')}", **{k: v for k, v in document.items() if v is not None}}
            for document in documents.iter_rows(named=True)
        ],
        "resources": [_resource(table, path.with_name(f"{name}.csv")) for name, table in PUBLISHED.items()],
    }
    path.write_text(json.dumps(package, ensure_ascii=False, indent=2) + "\n", encoding="utf-8", newline="\n")


def _resource(table: TableSchema, path: Path) -> dict[str, object]:
    with path.open("rb") as file:
        digest = hashlib.file_digest(file, "sha256").hexdigest()
    links = [
        {"fields": [column.name], "reference": {"resource": other, "fields": list(PUBLISHED[other].key)}}
        for column in table.columns
        if (other := column.references)
    ]
    schema = {"fields": [_field(column) for column in table.columns], "primaryKey": list(table.key)}
    return {
        "type": "table",
        "name": table.name,
        "description": table.description,
        "path": path.name,
        "format": "csv",
        "mediatype": "text/csv",
        "encoding": "utf-8",
        # As the standard has it, and again where frictionless-py looks for it.
        "dialect": _DIALECT | {"lineTerminator": "\n", "header": True, "csv": _DIALECT},
        "bytes": path.stat().st_size,
        "hash": f"sha256:{digest}",
        "schema": schema | ({"foreignKeys": links} if links else {}),
    }


def _field(column: Column) -> dict[str, object]:
    field: dict[str, object] = {"name": column.name, "type": _TYPES[column.type], "description": column.description}
    if column.unit:
        field["unit"] = column.unit
    if column.required and column.type == "text":
        # An empty cell of a catalog is an empty text, not a missing one.
        field["missingValues"] = []
    constraints: dict[str, object] = {"required": column.required}
    if column.choices:
        constraints["enum"] = list(column.choices)
    if column.positive:
        constraints["minimum"] = 0
    return field | {"constraints": constraints}
