"""What each column of a cycle file holds, and in which unit. As in a catalog, every word of a heading counts."""

import re
import tomllib
import unicodedata
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache
from importlib.resources import files
from math import pi
from pathlib import Path
from typing import Any

from rollbook.interpret.vocabulary.wordlist import WordList
from rollbook.model.errors import RollbookError
from rollbook.read.listing import ListedRow, Listing
from rollbook.warehouse.macros.duties import STEP_FIELDS

LOADS = STEP_FIELDS[:3]
WANTED = ", ".join(STEP_FIELDS)
SECONDS = {"ms": 1e-3, "min": 60.0, "分": 60.0, "мин": 60.0, "h": 3600.0, "hours": 3600.0, "ч": 3600.0}
SECONDS |= dict.fromkeys(("s", "sec", "seconds", "秒", "초", "с"), 1.0)

_FORCES = {
    **dict.fromkeys(("kn", "кн", "千牛", "kilonewton", "kilonewtons"), 1.0),
    **dict.fromkeys(("n", "н", "牛", "newton", "newtons"), 1e-3),
    "dan": 1e-2,
    **dict.fromkeys(("kgf", "кгс"), 9.80665e-3),
    **dict.fromkeys(("lbf", "lb", "lbs", "pounds"), 4.448222e-3),
    **dict.fromkeys(("kip", "kips"), 4.448222),
}
_ARMS = {"m": 1.0, "м": 1.0, "米": 1.0, "cm": 1e-2, "mm": 1e-3, "ft": 0.3048, "in": 0.0254}
UNITS: Mapping[str, Mapping[str, float]] = {
    "radial_kn": _FORCES,
    "axial_kn": _FORCES,
    "moment_knm": {force + arm: a * b for force, a in _FORCES.items() for arm, b in _ARMS.items()}
    | {arm + force: _FORCES[force] * _ARMS[arm] for force in ("lb", "lbf", "lbs") for arm in ("ft", "in")},
    "speed_rpm": dict.fromkeys(("rpm", "1/min", "/min", "min1", "r/min", "u/min", "rev/min", "об/мин"), 1.0)
    | {"1/s": 60.0, "rps": 60.0, "rad/s": 30 / pi, "deg/s": 1 / 6, "°/s": 1 / 6},
    "share": {"%": 1.0, **SECONDS},
}
"""By the unit as `packed` writes it, the factor that converts it."""

_OWN_UNITS = {"radial_kn": "kN", "axial_kn": "kN", "moment_knm": "kN·m", "speed_rpm": "rpm", "share": "% or s"}
_MEANINGS = dict(
    zip(STEP_FIELDS, ("radial load", "axial load", "tilting moment", "speed", "share of the time"), strict=True)
)
_ANY_UNIT = {unit for units in UNITS.values() for unit in units}
_GAP = re.compile(r"[\s_/,(\[-]+|(?<=[^\x00-\x7f])(?=[a-zA-Z])|(?=%)")
_FIGURE = re.compile(r"([+\-−]?[\d.,][\d.,'’ ]*(?:[eE][+-]?\d+)?)(.*)")
_UNIT_IN_TEXT = re.compile(r"(?:1/)?[A-Za-zА-я°]+(?:[·⋅•*./ -](?:[cm]?m|м|ft|s|min)\b)?|千?牛米?")
_AFTER_A_FIGURE = re.compile(r"(?<![\d.^])(?!10+ ?$|103 ?$)\d[\d.,]* ?$")
"""`Payload 200 N` states no unit of the table, but `in 1000 N` does."""


@dataclass(frozen=True)
class Heading:
    field: str
    unit: str
    """As it is written. Empty if none is stated."""
    left_over: tuple[str, ...]
    may_be_clock: bool
    """Whether it says only "time", so that its figures may be when the steps begin."""


def heading_of(text: str) -> Heading | None:
    """`Fr (N)`, `Fr/N`, `radial_kn` and `Radial load Fr in N` are all understood. None if it names no one field."""
    text = unicodedata.normalize("NFKC", text)
    for gap in _GAP.finditer(text):
        # `Speed n` ends in a symbol, and `Radial N` in a unit.
        unit = text[gap.end() :].strip("()[] ").removeprefix("in ")
        if (named := _named(text[: gap.start()])) and packed(unit) in UNITS[named.field]:
            return replace(named, unit=unit)
    named = _named(text)
    return replace(named, unit="%") if named and named.field == "share" and "%" in text else named


def _named(name: str) -> Heading | None:
    found = list(_word_list("headings").scan(name))
    name = _without(name, (word[:2] for word in found))
    terms = {term for word in found for term in word.terms} - {"neutral"}
    rest, symbols = re.findall(r"[^\W_]+(?:/\w+)?|%", name), _words()["symbols"]
    fields = {"share" if term == "time" else term for term in terms}
    fields = fields or {field for field in STEP_FIELDS if rest and packed(rest[0]) in symbols[field]}
    if len(fields) != 1:
        return None
    field = fields.pop()
    # A symbol that is a unit too, as the t of `Fr (t)`, is left over unless it is this field's.
    left_over = tuple(word for word in rest if packed(word) not in symbols[field])
    return Heading(field, "", left_over, terms <= {"time"} and list(map(packed, rest)) in ([], ["t"]))


def with_row_of_units(listing: Listing) -> Listing:
    """A row of units, under the header or above it, becomes part of the headings."""
    above = [row for row in listing.notes if row.line < listing.header.line and len(row.cells) > 1][-1:]
    for row in (*listing.rows[:1], *above):
        if not any(map(is_amount, row.cells)) and sum(map(is_unit, row.cells)) > (row in above):
            cells = zip(listing.header.cells, row.cells + ("",) * len(listing.header.cells), strict=False)
            names = tuple(f"{name} ({unit.strip('()[]')})" if unit.strip("-–—") else name for name, unit in cells)
            rows, notes = (tuple(other for other in part if other is not row) for part in (listing.rows, listing.notes))
            return Listing(listing.separator, ListedRow(listing.header.line, names), rows, notes)
    return listing


def columns_of(path: Path, listing: Listing) -> dict[int, Heading]:
    """A heading with a word left over yields to a plain one. Figures that are not understood may be a missing load."""
    at, names = f"{path} line {listing.header.line}", listing.header.cells
    headings = {place: heading for place, name in enumerate(names) if (heading := heading_of(name))}
    found = {place: heading for place, heading in headings.items() if not heading.left_over}
    fields = [heading.field for heading in found.values()]
    for field in (field for field in fields if fields.count(field) > 1):
        rivals = " and ".join(f'"{names[n]}"' for n in found if found[n].field == field)
        raise RollbookError(f"{at}: {rivals} both look like {field}. Keep one of them.")
    missing = [field for field in STEP_FIELDS if field not in fields]
    for place, name in enumerate(names):
        if place in headings and (field := headings[place].field) in missing:
            raise RollbookError(
                f'{at}: the unit of "{name}" is not known, or "{" ".join(headings[place].left_over)}" makes it another '
                f"quantity. If it is {field}, head it so and give the figures in {_OWN_UNITS[field]}."
            )
        is_figures = place not in found and any(is_amount(row.cells[place]) for row in listing.rows)
        if missing and is_figures and not is_listed(re.sub(r"\(.*", "", name) or name, "label"):
            raise RollbookError(
                f'{at}: the column "{name}" is not understood. Head it {" or ".join(missing)}, or delete it.'
            )
    if needed := [field for field in missing if field not in LOADS or set(LOADS) <= set(missing)]:
        raise RollbookError(f"{at}: no column is headed {' or '.join(needed)}. The columns are {WANTED}.")
    return _with_units(path, listing, found)


def _with_units(path: Path, listing: Listing, columns: dict[int, Heading]) -> dict[int, Heading]:
    """A column without a unit takes the title's. The usual one holds only if no other is in play."""
    asides = [(row.line, ";".join(row.cells)) for row in listing.notes]
    asides += [
        (r.line, cell) for r in listing.rows for n, cell in enumerate(r.cells) if n not in columns and is_unit(cell)
    ]
    for line, text in asides:
        if says(text, "revolutions"):
            raise RollbookError(f"{path} line {line}: it speaks of revolutions. Give each step's share of the time.")
    stated = {unit: line for line, text in asides for unit in _units_in(text)}
    beside = {
        unit: listing.header.line
        for place, heading in columns.items()
        for unit in (heading.unit, *(split_unit(row.cells[place])[1] for row in listing.rows))
        if heading.field in LOADS and packed(unit) in UNITS[heading.field]
    }
    for place, heading in columns.items():
        cells = [row.cells[place] for row in listing.rows]
        if heading.unit or heading.field == "share" or all(split_unit(c)[1] or not c.strip("0.,-–—") for c in cells):
            continue
        kin = [field for field in STEP_FIELDS[:-1] if (field in LOADS) == (heading.field in LOADS)]
        own = {UNITS[heading.field][packed(unit)]: unit for unit in stated if packed(unit) in UNITS[heading.field]}
        unknown = [unit for unit in stated if packed(unit) not in _ANY_UNIT]
        unusual = [unit for unit in stated | beside for field in kin if UNITS[field].get(packed(unit), 1) != 1]
        if len(own) == 1 and not unknown:
            columns[place] = replace(heading, unit=own.popitem()[1])
        elif doubts := unknown + unusual:
            raise RollbookError(
                f'{path} line {(stated | beside)[doubts[0]]}: "{doubts[0]}" leaves in doubt which unit the column '
                f'"{listing.header.cells[place]}" is in. State it in the heading, as ({_OWN_UNITS[heading.field]}).'
            )
    return columns


def _units_in(title: str) -> Iterator[str]:
    """The units that a title states. A clause that may state one, but has words left over, stands for itself."""
    for clause in re.split(r"[;()\[\]、]|,(?!\d)", unicodedata.normalize("NFKC", title)):
        found = [m for m in _UNIT_IN_TEXT.finditer(clause) if is_unit(m[0]) and m[0] not in ("n", *SECONDS)]
        units = [m[0] for m in found if not _AFTER_A_FIGURE.search(clause[: m.start()])]
        said = [word for word in _word_list("notes").scan(clause) if not _AFTER_A_FIGURE.search(clause[: word.start])]
        terms = {term for word in said for term in word.terms}
        rest = _without(
            clause, [m.span() for m in found] + [w[:2] for w in (*said, *_word_list("headings").scan(clause))]
        )
        is_plain = not re.search(r"[^\W_]", rest)
        is_unusual = any(UNITS[field].get(packed(unit), 1) != 1 for unit in units for field in STEP_FIELDS[:-1])
        is_multiple = units and re.search(r"\b10+|\b103", rest)
        is_unread = "unit" in terms and not (units or (is_plain and any(map(is_unit, _UNIT_IN_TEXT.findall(title)))))
        if "unknown_unit" in terms or is_multiple or is_unread or (is_unusual and not is_plain):
            yield clause.strip()
        else:
            yield from units


def _without(text: str, spans: Iterable[tuple[int, int]]) -> str:
    for start, end in spans:
        text = text[:start] + " " * (end - start) + text[end:]
    return text


def understood(names: Sequence[str], columns: Mapping[int, Heading]) -> Iterator[str]:
    """Each column's meaning in words, so that a misunderstanding shows."""
    for place, name in enumerate(names):
        if heading := columns.get(place):
            unit = heading.unit or f"{_OWN_UNITS[heading.field]}, unless a cell says otherwise"
            yield f'"{name}" is the {_MEANINGS[heading.field]}' + ("." if heading.field == "share" else f" in {unit}.")
        elif name:
            yield f'"{name}" is not used.'


def says(text: str, term: str) -> bool:
    return any(term in word.terms for word in _word_list("notes").scan(text))


def is_listed(text: str, term: str) -> bool:
    return packed(text) in _words()["notes"][term]


def is_unit(cell: str) -> bool:
    return packed(cell.strip("()[]")) in _ANY_UNIT


def is_amount(cell: str) -> bool:
    number, unit = split_unit(cell)
    return (
        any(map(str.isdigit, number))
        and not is_unit(cell)
        and (not unit or unit in _ANY_UNIT or says(unit, "unknown_unit"))
    )


def split_unit(cell: str) -> tuple[str, str]:
    """The number, and the unit behind it."""
    match = _FIGURE.fullmatch(unicodedata.normalize("NFKC", cell).lstrip("'"))
    return (match[1].strip(), packed(match[2])) if match else ("", "")


def packed(text: str) -> str:
    return re.sub(r"[\s_.,:·⋅•*×^\-−]", "", unicodedata.normalize("NFKC", text).casefold())


@cache
def _word_list(section: str) -> WordList:
    return WordList([_words()], section)


@cache
def _words() -> dict[str, Any]:
    return tomllib.loads(files(__package__).joinpath("cycle_words.toml").read_text(encoding="utf-8"))
