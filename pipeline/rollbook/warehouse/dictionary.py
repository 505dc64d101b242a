"""The data dictionary, from the declarations: `python -m rollbook.warehouse.dictionary > docs/data-dictionary.md`."""

import sys
from collections.abc import Iterable, Iterator, Sequence

from rollbook.model.schema import PUBLISHED, SCHEMA_VERSION
from rollbook.model.schema.declare import Column, TableSchema
from rollbook.warehouse.macros import MACROS, VIEWS, Macro

_INTRODUCTION = f"""\
# Data dictionary

<!-- Generated. Edit pipeline/rollbook/model/schema/ or warehouse/macros/, then run:
python -m rollbook.warehouse.dictionary > docs/data-dictionary.md -->

The tables, views and macros of `warehouse/rollbook.duckdb`, schema version {SCHEMA_VERSION}. The warehouse holds the
same descriptions as comments. Names end in their unit, and what is not printed is NULL. A number is a DOUBLE and an
integer a BIGINT. A `?` after a type marks a column that can be NULL.

Attribute names are case-sensitive, because `dimension_d1_mm` and `dimension_D1_mm` are different sizes. DuckDB's
column names are not, so filter `part_values` by `attribute` before you pivot on it."""


def data_dictionary() -> str:
    contents = [(f"[`{entry.name}`](#{entry.name})", entry.description) for entry in PUBLISHED.values()]
    contents += [(f"[`{view.name}`](#{view.name}) (view)", view.description) for view in VIEWS]
    contents += [(f"[`{macro.name}`](#{macro.name}) (macro)", macro.description) for macro in MACROS]
    blocks = [_INTRODUCTION, _grid(("Name", "Holds"), contents), "## Tables"]
    for table in PUBLISHED.values():
        blocks += _table(table)
    blocks.append("## Views")
    for view in VIEWS:
        columns = ((f"`{name}`", text) for name, text in view.columns.items())
        blocks += [f"### {view.name}", view.description, _grid(("Column", "Description"), columns)]
    blocks += [
        "## Macros",
        "Pass a parameter that has a default by name, as in `load_factor := 1.5`. "
        "[Selection](selection.md) has the formulas and the result columns.",
    ]
    for macro in MACROS:
        blocks += _macro(macro)
    return "\n\n".join(blocks) + "\n"


def _table(table: TableSchema) -> Iterator[str]:
    yield f"### {table.name}"
    yield f"{table.description} Key: {_codes(table.key)}."
    yield _grid(("Column", "Type", "Unit", "Description"), map(_column, table.columns))


def _column(column: Column) -> tuple[str, ...]:
    notes = (
        column.description,
        column.choices and f"One of {_codes(column.choices)}.",
        column.positive and "Above zero.",
        column.references and f"See [`{column.references}`](#{column.references}).",
    )
    kind = column.type + ("" if column.required else "?")
    return f"`{column.name}`", kind, column.unit or "", " ".join(note for note in notes if note)


def _macro(macro: Macro) -> Iterator[str]:
    yield f"### {macro.name}"
    yield macro.description
    rows = ((f"`{p.name}`", f"`{p.default}`" if p.default else "", p.description) for p in macro.parameters)
    yield _grid(("Parameter", "Default", "Description"), rows)


def _codes(names: Iterable[str]) -> str:
    return ", ".join(f"`{name}`" for name in names)


def _grid(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join("| " + " | ".join(cell.replace("|", "\\|") for cell in line) + " |" for line in lines)


if __name__ == "__main__":
    sys.stdout.buffer.write(data_dictionary().encode())
