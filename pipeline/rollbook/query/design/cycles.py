"""A duty cycle, from a CSV file or from Python."""

import re
import tomllib
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from math import pi
from os import PathLike
from pathlib import Path

from rollbook.model.errors import RollbookError
from rollbook.read.listing import ListedRow, Listing, Mark, decimal_mark, read_listing, read_number
from rollbook.warehouse.macros.duties import STEP_FIELDS

Step = dict[str, float]
Cycle = str | PathLike[str] | Iterable[Mapping[str, float] | Sequence[float]]
"""A CSV file; or the steps, each by the names in `STEP_FIELDS` or as five numbers in that order."""

_LOADS = STEP_FIELDS[:3]
_FORCES = {"kn": 1.0, "n": 1e-3, "dan": 1e-2, "kgf": 9.80665e-3, "lbf": 4.448222e-3}
_ARMS = {"m": 1.0, "cm": 1e-2, "mm": 1e-3, "ft": 0.3048, "in": 0.0254}
_SECONDS = {"ms": 1e-3, "s": 1.0, "sec": 1.0, "秒": 1.0, "min": 60.0, "分": 60.0, "h": 3600.0, "hours": 3600.0}
_UNITS: Mapping[str, Mapping[str, float]] = {
    "radial_kn": _FORCES,
    "axial_kn": _FORCES,
    "moment_knm": {force + arm: a * b for force, a in _FORCES.items() for arm, b in _ARMS.items()},
    "speed_rpm": dict.fromkeys(("rpm", "1/min", "/min", "min1", "r/min", "u/min", "rev/min"), 1.0)
    | {"1/s": 60.0, "rps": 60.0, "rad/s": 30 / pi, "deg/s": 1 / 6, "°/s": 1 / 6},
    "share": {"%": 1.0, **_SECONDS},
}
"""By the unit as `_packed` writes it, the factor that converts it. A figure without a unit is in the field's own."""

_ANY_UNIT = {unit for units in _UNITS.values() for unit in units}
_BRACKETS = re.compile(r"[(\[]([^)\]]*)[)\]]")
_FIGURE = re.compile(r"([+\-−]?[\d.,][\d.,'’ ]*(?:[eE][+-]?\d+)?)(.*)")
_NONE = ("-", "–", "—")
_WANTED = ", ".join(STEP_FIELDS)


@dataclass(frozen=True)
class _Heading:
    field: str
    unit: str
    """As `_packed` writes it, and perhaps none that we know. Empty if the heading has none."""


def steps_of(cycle: Cycle) -> list[Step]:
    """As the macros take them. A load that a step does not name is 0."""
    if isinstance(cycle, str | PathLike):
        return read_cycle(Path(cycle))
    steps = []
    for number, step in enumerate(cycle, 1):
        try:
            named = dict(step) if isinstance(step, Mapping) else dict(zip(STEP_FIELDS, step, strict=True))
            whole = dict.fromkeys(_LOADS, 0.0) | {name: float(value) for name, value in named.items()}
        except (TypeError, ValueError):
            whole = {}
        if whole.keys() != set(STEP_FIELDS):
            raise RollbookError(f"Step {number} of the cycle is {step!r}. Give each step the numbers {_WANTED}.")
        steps.append({name: whole[name] for name in STEP_FIELDS})
    if not steps:
        raise RollbookError("The cycle has no step. Give at least one.")
    return steps


def read_cycle(path: Path) -> list[Step]:
    listing = read_listing(path, _heading, _WANTED)
    header, rows = listing.header, [row for row in listing.rows if not _is_total(row)]
    if rows and not any(_is_amount(cell) for cell in rows[0].cells) and any(map(_is_unit, rows[0].cells)):
        cells = zip(header.cells, rows.pop(0).cells, strict=True)
        header = ListedRow(
            header.line, tuple(f"{name} ({unit.strip('()[]')})" if unit else name for name, unit in cells)
        )
    columns = _columns(path, Listing(listing.separator, header, tuple(rows)))
    if not rows:
        raise RollbookError(f"{path}: there is no step under the header. Add a row for each step.")
    figures = [_split(row.cells[place]) for row in rows for place in columns]
    mark = decimal_mark((number for number, _ in figures), listing.separator)
    steps = [dict.fromkeys(STEP_FIELDS, 0.0) for _ in rows]
    for place, heading in columns.items():
        for row, step in zip(rows, steps, strict=True):
            try:
                step[heading.field] = _value(row.cells[place], heading, mark)
            except ValueError as error:
                cell = f'"{row.cells[place]}"' if row.cells[place] else "the cell"
                raise RollbookError(f'{path} line {row.line}: {cell} under "{header.cells[place]}" {error}.') from None
        if heading.field == "share":
            _refuse_mixed_shares(path, rows, place, heading)
    return steps


def _columns(path: Path, listing: Listing) -> dict[int, _Heading]:
    """A column of figures that is not understood may be a load, so it is passed over only if none is missing."""
    at, names = f"{path} line {listing.header.line}", listing.header.cells
    found = {place: heading for place, name in enumerate(names) if (heading := _heading(name))}
    fields = [heading.field for heading in found.values()]
    for place, heading in found.items():
        if fields.count(heading.field) > 1:
            rivals = " and ".join(f'"{names[n]}"' for n in found if found[n].field == heading.field)
            raise RollbookError(f"{at}: {rivals} both look like {heading.field}. Keep one of them.")
        if heading.unit and heading.unit not in _UNITS[heading.field] and heading.field != "share":
            unit = heading.field.partition("_")[2].replace("kn", "kN")
            raise RollbookError(f'{at}: the unit of "{names[place]}" is not known. Give the figures in {unit}.')
    missing = [field for field in STEP_FIELDS if field not in fields]
    for place, name in enumerate(names) if missing else ():
        is_label = _packed(name) in _words()["others"]["label"]
        if place not in found and not is_label and any(_is_amount(row.cells[place]) for row in listing.rows):
            raise RollbookError(
                f'{at}: the column "{name}" is not understood. Head it {" or ".join(missing)}, or delete it.'
            )
    if needed := [field for field in missing if field not in _LOADS or set(_LOADS) <= set(missing)]:
        raise RollbookError(f"{at}: no column is headed {' or '.join(needed)}. The columns are {_WANTED}.")
    return found


def _heading(text: str) -> _Heading | None:
    """`Fr (N)`, `Fr/N`, `radial_kn` and `Radial load Fr in N` are all understood."""
    text = unicodedata.normalize("NFKC", text)
    bracketed = [_packed(inside) for inside in _BRACKETS.findall(text)]
    name = _BRACKETS.sub(" ", text).strip()
    unit = next((inside for inside in bracketed if inside in _ANY_UNIT), "")
    for gap in re.finditer(r"[\s_/,]+|(?<=[^\x00-\x7f])(?=[a-zA-Z])|(?=%)", name) if not unit else ():
        before, after = re.sub(r"\sin$", "", name[: gap.start()]), _packed(name[gap.end() :])
        # `Speed n` ends in a symbol, and `Radial N` in a unit.
        if (field := _field(before)) and after in _UNITS[field]:
            name, unit = before, after
            break
    field = _field(name) or ("speed_rpm" if not name and unit == "rpm" else None)
    if not field:
        return None
    symbols = _words()["symbols"][field]
    left = [_packed(word) for word in re.split(r"[\s_]+", name)[1:]]
    strange = [word for word in bracketed if word not in symbols] + [w for w in left if _is_odd_unit(w, symbols)]
    return _Heading(field, unit or next(iter(strange), ""))


def _is_odd_unit(word: str, symbols: Sequence[str]) -> bool:
    """A last word such as `kg` or `m/s`, which must not pass for part of the column's name."""
    return word not in symbols and word != "in" and word.isascii() and ("/" in word or 0 < len(word) <= 3)


def _field(name: str) -> str | None:
    packed, words = _packed(name), _words()
    fields = [field for field in STEP_FIELDS if packed in words["symbols"][field]]
    fields = fields or [field for field in STEP_FIELDS if any(word in packed for word in words["words"][field])]
    return fields[0] if len(fields) == 1 else None


@cache
def _words() -> dict[str, dict[str, list[str]]]:
    return tomllib.loads(files(__package__).joinpath("cycle_words.toml").read_text(encoding="utf-8"))


def _packed(text: str) -> str:
    return re.sub(r"[\s_.,:·⋅•*×^\-−]", "", unicodedata.normalize("NFKC", text).casefold())


def _is_unit(cell: str) -> bool:
    return _packed(cell.strip("()[]")) in _ANY_UNIT


def _is_amount(cell: str) -> bool:
    number, unit = _split(cell)
    return any(map(str.isdigit, number)) and not _is_unit(cell) and (not unit or unit in _ANY_UNIT)


def _is_total(row: ListedRow) -> bool:
    return _packed(next(filter(None, row.cells), "")) in _words()["others"]["total"]


def _split(cell: str) -> tuple[str, str]:
    """The number, and the unit behind it."""
    match = _FIGURE.fullmatch(unicodedata.normalize("NFKC", cell).lstrip("'"))
    return (match[1].strip(), _packed(match[2])) if match else ("", "")


def _value(cell: str, heading: _Heading, mark: Mark | None) -> float:
    if not cell:
        raise ValueError("is empty. Write 0 where there is none")
    if cell in _NONE:
        return 0.0
    number, unit = _split(cell)
    value, units = read_number(number, mark), _UNITS[heading.field]
    if unit and unit not in units:
        raise ValueError("has a unit that is not known. Write the number alone")
    if value < 0:
        raise ValueError("is negative. Give its size without the sign")
    return value * units.get(unit or heading.unit, 1.0)


def _refuse_mixed_shares(path: Path, rows: Sequence[ListedRow], place: int, heading: _Heading) -> None:
    """Beside 20 %, a bare 0.5 may be a half or a two-hundredth."""
    units = {row: _split(row.cells[place])[1] or heading.unit for row in rows if row.cells[place].strip("0.,-–—")}
    kinds = {row: "time" if unit in _SECONDS else unit for row, unit in units.items()}
    for row in kinds:
        if kinds[row] != kinds[first := next(iter(kinds))]:
            raise RollbookError(
                f'{path} line {row.line}: the share "{row.cells[place]}" is not in the unit of '
                f'"{first.cells[place]}" in line {first.line}. Write all shares alike.'
            )
