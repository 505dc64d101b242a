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
from rollbook.read.markup import cell_text, clean

Fields = dict[tuple[str, ...], Cell]
"""The values of a record, by the keys that lead to them."""

_START = re.compile(r'\s*(?:\[\s*)?\{\s*"[^"\n]*"\s*:')
_NEXT_RECORD = re.compile(r"(?<=\})(?=[ \t]*\n\s*\{)")
_SCALAR = re.compile(r'"((?:[^"\\]|\\.)*+)"(\s*:)?|-?\d[\d.eE+-]*')
_DOCLING = re.compile(r'"schema_name"\s*:\s*"DoclingDocument"')
_WRAPPERS = re.compile(r"spec(?:ification)?s?|attributes|properties|param(?:eter)?s|data|fields|values?", re.IGNORECASE)
"""Keys that say nothing of the values under them."""
_NAME_KEYS = ("name", "label", "key", "title")
_FEWEST_FIGURES = 3
"""A single object with so many is a record by itself."""


def is_json(text: str, extension: str) -> bool:
    return _START.match(text) is not None or (extension in (".json", ".jsonl") and text.lstrip()[:1] in ("[", "{"))


def read_json(text: str, name: str) -> Content:
    limits.refuse_above(limits.ELEMENTS, sum(map(text.count, ",[{")), "elements", name)
    text = f"[{_NEXT_RECORD.sub(',', text)}]"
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
        return Content("json", tuple(_blocks(_located(text), "")))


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


def _blocks(data: Any, key: str) -> Iterator[Line | Grid]:
    if isinstance(data, Cell):
        yield from [Line(data.text, data.raw, data.line)] if data.text else ()
    elif isinstance(data, dict) and _is_list_of(data.get("data"), list) and _is_list_of(data.get("columns"), Cell):
        yield from _blocks([data["columns"], *data["data"]], key)
    elif _is_keyed_by_name(data):
        records = {name: fields for name, record in data.items() if (fields := _fields(record))}
        yield from _table([{("",): Cell(0, 0, clean(n), n, line=_line(own)), **own} for n, own in records.items()])
    elif isinstance(data, dict) and _are_records([data]):
        yield from _table([_fields(data)])
    elif isinstance(data, dict):
        yield from (block for name, value in data.items() for block in _blocks(value, name))
    elif _is_list_of(data, list) and not any(isinstance(value, dict | list) for row in data for value in row):
        rows = [_row([value if isinstance(value, Cell) else None for value in row], n) for n, row in enumerate(data)]
        yield from [grid_of(doubt_uneven(filled), "blanks")] if (filled := [r for r in rows if r.cells]) else ()
    elif _are_records(data):
        yield from _table([_fields(record) for record in data])
    elif isinstance(data, list):
        yield from (block for value in data for block in _blocks(value, key))


def _is_list_of(data: Any, kind: type) -> bool:
    return isinstance(data, list) and bool(data) and all(isinstance(value, kind) for value in data)


def _are_records(data: Any) -> bool:
    """Objects with figures of their own, that hold no further list of such."""
    if not _is_list_of(data, dict) or any(map(_holds_records, data)):
        return False
    return any(sum(has_digit(cell.text) for cell in _fields(record).values()) >= _FEWEST_FIGURES for record in data)


def _is_keyed_by_name(data: Any) -> bool:
    return isinstance(data, dict) and all(map(has_digit, data)) and _are_records(list(data.values()))


def _holds_records(data: Any) -> bool:
    if isinstance(data, dict):
        return _is_keyed_by_name(data) or any(map(_holds_records, data.values()))
    return _is_list_of(data, list) or (_is_list_of(data, dict) and "value" not in data[0] and _are_records(data))


def _fields(data: Any, path: tuple[str, ...] = ()) -> Fields:
    """Shops also write a value as an object with its unit, and the keys as a list of names and values."""
    if isinstance(data, Cell):
        return {path: data} if data.text else {}
    if isinstance(data, dict) and isinstance(value := data.get("value"), Cell):
        name = [data[key].raw for key in _NAME_KEYS if isinstance(data.get(key), Cell)][:1]
        unit = f" {data['unit'].raw}" if isinstance(data.get("unit"), Cell) else ""
        return _fields(Cell(0, 0, cell_text(value.raw + unit), value.raw + unit, line=value.line), (*path, *name))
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
    depth, line = max(map(len, paths)), _line(records[0])
    cells = []
    for tier in range(depth):
        for keys, group in groupby(enumerate(paths), key=lambda entry: entry[1][: tier + 1]):
            columns = [column for column, _ in group]
            if len(keys) > tier and (text := clean(re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])|_", " ", keys[tier]))):
                cells.append(Cell(tier, columns[0], text, keys[tier], column_span=len(columns), line=line))
    for row, record in enumerate(records, depth):
        cells += [replace(record[path], row=row, column=column) for column, path in enumerate(paths) if path in record]
    yield Grid(tuple(replace(cell, row=cell.row - cells[0].row) for cell in cells), "spans")


def _row(values: list[Cell | None], number: int) -> Row:
    cells = (replace(cell, column=column) for column, cell in enumerate(values) if cell and cell.text)
    return Row(tuple(cells), len(values), number)


def _line(record: Fields) -> int | None:
    return next(iter(record.values())).line
