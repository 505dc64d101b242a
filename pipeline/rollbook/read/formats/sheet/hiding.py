"""The rows and columns that a sheet hides. Those that a filter hides are data: it only narrows the view."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any

from openpyxl.utils.cell import range_boundaries
from openpyxl.worksheet.filters import AutoFilter
from openpyxl.xml.functions import fromstring

from rollbook.read.formats.sheet.package import Package, Sheet

Area = tuple[int, int, int, int]
"""Left, top, right and bottom, counted from 1 and all included."""

LAST_COLUMN, LAST_ROW = 16_384, 1_048_576
_THINNEST_ROW = 2.0
"""In points."""
_THINNEST_COLUMN = 0.3
"""In characters."""


def area_of(reference: str) -> Area:
    left, top, right, bottom = range_boundaries(reference)
    return left or 1, top or 1, right or LAST_COLUMN, bottom or LAST_ROW


def tables_of(package: Package, sheet: Sheet) -> list[Any]:
    """The XML of the ranges that are formatted as tables."""
    return [fromstring(package.read(path)) for path in package.related(sheet.path, "table").values()]


def hidden_columns(sheet: Sheet) -> set[int]:
    hidden: set[int] = set()
    end = 0
    for column in sorted(sheet.parsed.column_dimensions.values(), key=lambda column: int(column["min"])):
        if _is_hidden(column, "width", _THINNEST_COLUMN):
            start, last = max(int(column["min"]), end + 1), min(int(column.get("max", column["min"])), LAST_COLUMN)
            hidden.update(range(start, last + 1))
            end = max(end, last)
    return hidden


def hidden_rows(sheet: Sheet, tables: list[Any], text_at: Callable[[int, int], str]) -> set[int]:
    rows = {int(row) for row, size in sheet.parsed.row_dimensions.items() if _is_hidden(size, "ht", _THINNEST_ROW)}
    filters = list(_filters(sheet, tables))
    # An advanced filter keeps its conditions elsewhere, and the sheet only says that one is on.
    if not filters and getattr(getattr(sheet.parsed, "sheet_properties", None), "filterMode", False):
        return set()
    return {row for row in rows if not any(_filters_out(found, row, text_at) for found in filters)}


def _is_hidden(attributes: Mapping[str, str], size: str, least: float) -> bool:
    return attributes.get("hidden") in ("1", "true") or float(attributes.get(size, least)) < least


def _filters(sheet: Sheet, tables: list[Any]) -> Iterator[Any]:
    """Those that have a condition."""
    found = [AutoFilter.from_tree(node) for table in tables for node in table.findall("{*}autoFilter")]
    for candidate in (getattr(sheet.parsed, "auto_filter", None), *found):
        if candidate is not None and candidate.ref and any(map(_has_condition, candidate.filterColumn)):
            yield candidate


def _has_condition(column: Any) -> bool:
    kinds = ("filters", "top10", "customFilters", "dynamicFilter", "colorFilter", "iconFilter")
    return any(getattr(column, kind) is not None for kind in kinds)


def _filters_out(found: Any, row: int, text_at: Callable[[int, int], str]) -> bool:
    """A row that passes every list of values was hidden by hand. Other conditions are taken to have hidden it."""
    left, top, _, bottom = area_of(found.ref)
    return top < row <= bottom and any(
        column.filters is None or text_at(row, left + column.colId) not in column.filters.filter
        for column in filter(_has_condition, found.filterColumn)
    )
