"""JSON and JSON Lines. A list of records is a table with their keys as its header, and any other value a line."""

import json
import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby
from typing import Any

from rollbook.model.content import Cell, Content, Grid, Line
from rollbook.model.errors import UnreadableFile
from rollbook.read import limits
from rollbook.read.figures import has_digit
from rollbook.read.formats.docling import read_docling
from rollbook.read.formats.package import refusing_damage
from rollbook.read.formats.rows import Row, doubt_uneven, grid_of
from rollbook.read.markup import cell_text, clean, is_name

Fields = dict[tuple[str, ...], Cell]
"""The values of a record, by the keys that lead to them."""

_START = re.compile(r'\s*(?:\[\s*)?\{\s*"[^"\n]*"\s*:')
_NO_DATA = re.compile(r"^[ \t]*+(?:```|//|#).*", re.MULTILINE)
_NEXT_RECORD = re.compile(r"(?<=\})(?=[ \t]*\n\s*\{)")
_SCALAR = re.compile(r'"((?:[^"\\]|\\.)*+)"(\s*:)?|-?\d[\d.eE+-]*')
_DOCLING = re.compile(r'"schema_name"\s*:\s*"DoclingDocument"')
_WRAPPERS = re.compile(r"spec(?:ification)?s?|attributes|properties|param(?:eter)?s|data|fields|values?", re.IGNORECASE)
"""Keys that say nothing of the values under them."""
_NAME_KEYS = ("name", "label", "key", "title")
_FEWEST_FIGURES = 3
"""A single object with so many is a record by itself."""


def is_json(text: str, extension: str) -> bool:
    if extension in (".json", ".jsonl"):
        return _NO_DATA.sub("", text).lstrip().startswith(("[", "{"))
    return _START.match(text) is not None and text.rstrip().endswith(("]", "}"))


def read_json(text: str, name: str) -> Content:
    limits.refuse_above(limits.ELEMENTS, sum(map(text.count, ",[{")), "elements", name)
    text = f"[{_NEXT_RECORD.sub(',', _NO_DATA.sub('', text))}]"
    with refusing_damage(name, "JSON file"):
        try:
            data = json.loads(text, strict=False)
        except json.JSONDecodeError as error:
            raise UnreadableFile(
                f"{name} line {error.lineno}: not valid JSON ({error.msg}). Mend the line, or export the file again."
            ) from None
        if _DOCLING.search(text):
            # Docling's server wraps the document.
            return read_docling(data[0].get("document", {}).get("json_content") or data[0], name)
        data = _located(text)
        return Content("json", tuple(_blocks(data[0] if len(data) == 1 else data)))


def _located(text: str) -> Any:
    """The data with a `Cell` for each string and number, which keeps its line and its digits as written."""
    line, position = 1, 0

    def wrapped(match: re.Match[str]) -> str:
        nonlocal line, position
        line, position = line + text.count("\n", position, match.start()), match.start()
        return match[0] if match[2] else f'{{"\\u0000": [{line}, "{match[0] if match[1] is None else match[1]}"]}}'

    def unwrapped(entries: dict[str, Any]) -> Any:
        if "\0" not in entries:
            return entries
        raw = entries["\0"][1].encode(errors="replace").decode()
        return Cell(0, 0, cell_text(raw), raw, line=entries["\0"][0])

    return json.loads(_SCALAR.sub(wrapped, text), object_hook=unwrapped, strict=False)


def _blocks(data: Any) -> Iterator[Line | Grid]:
    data = _as_records(data)
    if isinstance(data, Cell):
        yield from [Line(data.text, data.raw, data.line)] if data.text else ()
    elif _figures(data):
        yield from _table([_fields(record) for record in data])
        yield from (block for record in data for inner in _inner_lists(record) for block in _blocks(inner))
    elif _is_list_of(data, list) and not any(isinstance(value, dict | list) for row in data for value in row):
        rows = [_row(row, number) for number, row in enumerate(data)]
        yield from [grid_of(doubt_uneven(filled), "blanks")] if (filled := [r for r in rows if r.cells]) else ()
    elif isinstance(data, dict | list):
        yield from (block for value in (data.values() if isinstance(data, dict) else data) for block in _blocks(value))


def _as_records(data: Any) -> Any:
    """An object may be a table too: split into columns and data, by column, by the names of its rows, or of one row."""
    if not isinstance(data, dict):
        return data
    if _is_list_of(data.get("columns"), Cell) and _is_list_of(data.get("data"), list):
        return [data["columns"], *data["data"]]
    values = list(data.values())
    if _is_list_of(values, dict) and all(key.isdigit() for column in values for key in column):
        return [{key: column.get(row) for key, column in data.items()} for row in values[0]]
    if all(map(has_digit, data)) and _figures(values):
        lines = {key: cell.line for key, own in data.items() for cell in reversed(_fields(own).values())}
        return [{"": Cell(0, 0, clean(key), key, line=line), **data[key]} for key, line in lines.items()]
    return [data] if _figures([data]) else data


def _is_list_of(data: Any, kind: type) -> bool:
    return isinstance(data, list) and bool(data) and all(isinstance(value, kind) for value in data)


def _figures(data: Any) -> int:
    """How many the fullest of a list of records has. 0 for anything else, such as objects that wrap fuller ones."""
    if not _is_list_of(data, dict) or "value" in data[0]:
        return 0
    own = max(map(_count, data))
    inner = (found for record in data for found in _inner_lists(record))
    rows = (row for found in inner for row in (found.values() if isinstance(found, dict) else found))
    return own if own >= _FEWEST_FIGURES and all(_count(row) < own for row in rows) else 0


def _count(record: Any) -> int:
    if isinstance(record, list):
        return len(record)
    return sum(has_digit(cell.text) for cell in _fields(record).values())


def _is_inner_list(data: Any) -> bool:
    if isinstance(data, dict):
        return all(map(is_name, data)) and _is_list_of(list(data.values()), dict)
    return _is_list_of(data, list) or (_is_list_of(data, dict) and "value" not in data[0])


def _inner_lists(data: Any) -> Iterator[Any]:
    if _is_inner_list(data):
        yield data
    elif isinstance(data, dict):
        yield from (found for value in data.values() for found in _inner_lists(value))


def _fields(data: Any, path: tuple[str, ...] = ()) -> Fields:
    """Shops also write a value as an object with its unit, and the keys as a list of names and values."""
    if isinstance(data, Cell):
        return {path: data} if data.text else {}
    if isinstance(data, dict) and isinstance(value := data.get("value"), Cell):
        name = [data[key].raw for key in _NAME_KEYS if isinstance(data.get(key), Cell)][:1]
        unit = f" {data['unit'].raw}" if isinstance(data.get("unit"), Cell) else ""
        return _fields(Cell(0, 0, cell_text(value.raw + unit), value.raw + unit, line=value.line), (*path, *name))
    if _is_inner_list(data):
        return {}
    fields: Fields = {}
    pairs = data.items() if isinstance(data, dict) else [("data", v) for v in data] if isinstance(data, list) else ()
    for key, value in pairs:
        is_wrapper = _WRAPPERS.fullmatch(key) and (path or not isinstance(value, Cell))
        for keys, cell in _fields(value, path if is_wrapper else (*path, key)).items():
            if other := fields.get(keys):
                cell = replace(other, text=f"{other.text}\n{cell.text}", raw=f"{other.raw}\n{cell.raw}")
            fields[keys] = cell
    return fields


def _table(records: list[Fields]) -> Iterator[Grid]:
    """The keys of nested objects are the tiers of the header."""
    records = [record for record in records if record]
    paths = list(dict.fromkeys(path for record in records for path in record))
    limits.refuse_sparse(len(paths) * len(records), sum(map(len, records)), "JSON")
    depth, line = max(map(len, paths)), next(iter(records[0].values())).line
    cells = []
    for tier in range(depth):
        for keys, group in groupby(enumerate(paths), key=lambda entry: entry[1][: tier + 1]):
            columns = [column for column, _ in group]
            if len(keys) > tier and (text := clean(re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])|_", " ", keys[tier]))):
                cells.append(Cell(tier, columns[0], text, keys[tier], column_span=len(columns), line=line))
    for row, record in enumerate(records, depth):
        cells += [replace(record[path], row=row, column=column) for column, path in enumerate(paths) if path in record]
    yield Grid(tuple(replace(cell, row=cell.row - cells[0].row) for cell in cells), "spans")


def _row(values: list[Any], number: int) -> Row:
    cells = (replace(cell, column=n) for n, cell in enumerate(values) if isinstance(cell, Cell) and cell.text)
    return Row(tuple(cells), len(values), number)
