"""Order codes: a designation followed by the codes of seal, clearance, grade and the like."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

from rollbook.model.schema.builds import CodeKind, PartBuild, SeriesCode
from rollbook.model.schema.parts import Part, PartOption
from rollbook.model.schema.terms import Option
from rollbook.query.connection import Connection, fetch, records
from rollbook.query.design.builds import covers
from rollbook.warehouse.macros.cautions import OTHER_DESIGN
from rollbook.warehouse.macros.orders import CLASS_SENSES

Kind = Option | CodeKind | Literal["holes"]

_WORDLESS = ("none", "normal")
"""What `part_options` holds for a choice that has no code at all."""

_USUAL_CODES: tuple[tuple[Option, str], ...] = (("grade", r"R?P[A-Z]?\d"), ("clearance", r"C{1,2}\d"))
"""Recognised even where no catalog offers them, so that the answer is "not offered" and not "unknown part"."""


@dataclass(frozen=True)
class Choice:
    """One code of an order code."""

    option: Kind
    code: str
    meaning: str | None
    offered: bool | None
    """None where the catalog does not say."""
    note: str | None
    """Why it is not offered, cannot be checked, or needs care."""


def read_codes(
    connection: Connection, part: Part, build: PartBuild, text: str, *, after_stem: bool
) -> tuple[Choice, ...] | None:
    """The codes that follow the part's designation, or its `order_stem`. None if the text is not made of codes.

    Behind the stem, the codes must supply the rest of the designation: its seal, or its last letter.
    """
    named: dict[tuple[Kind, str], Choice] = {
        (row.option, row.code): _further(row)
        for row in records(connection, SeriesCode, "maker = $1", part.maker)
        if covers(row.series, part, build.suffix)
    }
    if after_stem and build.order_tail:
        named["holes", build.order_tail] = Choice("holes", build.order_tail, None, True, None)
    own = records(connection, PartOption, "part_id = $1 AND option <> 'grease_fill'", part.part_id)
    # Any maker's codes are recognised, but the part's own come first.
    known = fetch(connection, "SELECT DISTINCT option, code FROM part_options WHERE option <> 'grease_fill' ORDER BY 1")
    offers = [(offer.option, offer.code) for offer in own], [(row["option"], row["code"]) for row in known]
    patterns: list[tuple[Kind, str]] = [
        (option, _pattern(code))
        for codes in offers
        for option, code in sorted(codes, key=lambda offer: -len(offer[1]))
        if code and code not in _WORDLESS
    ]
    codes = _split(text, list(dict.fromkeys([*patterns, *named, *_USUAL_CODES])))
    if codes is None:
        return None
    checked = dict(zip(codes, _choices(connection, part, build, codes, own), strict=True))
    order = tuple(named.get(code) or checked[code] for code in codes)
    said = {choice.option: choice.meaning for choice in order}
    lacks_tail = build.order_tail and "holes" not in said
    lacks_seal = build.seal_code and said.get("seal") != part.sealing
    return None if after_stem and (lacks_tail or lacks_seal) else order


def _further(row: SeriesCode) -> Choice:
    return Choice(row.option, row.code, row.meaning, True, OTHER_DESIGN.explanation if row.option == "design" else None)


def _pattern(code: str) -> str:
    """A small n in a printed code stands for a count, as in `/nOH`."""
    return re.escape(code).replace("n", r"\d*N?")


def _split(text: str, patterns: Sequence[tuple[Kind, str]]) -> list[tuple[Kind, str]] | None:
    """Each option at most once. A long code is tried before a short one that begins it."""
    if not text:
        return []
    for option, pattern in patterns:
        if match := re.match(rf"[-/,]??({pattern})", text):
            rest = _split(text[match.end() :], [entry for entry in patterns if entry[0] != option])
            if rest is not None:
                return [(option, match[1]), *rest]
    return None


def _choices(
    connection: Connection, part: Part, build: PartBuild, codes: Sequence[tuple[Kind, str]], own: Sequence[PartOption]
) -> Iterator[Choice]:
    for option, code in codes:
        offers = [offer for offer in own if offer.option == option]
        offer = next((offer for offer in offers if re.fullmatch(_pattern(offer.code), code)), None)
        words = option.replace("_", " ")
        offered, note = True if offer else False if offers else None, None
        if offered is None:
            note = f"The catalog does not list the {words} codes of this part, so {code} cannot be checked."
        elif not offered:
            listed = ", ".join("one without a code" if o.code in _WORDLESS else o.code for o in offers)
            note = f"{words.capitalize()} {code} is not offered. The catalog has {listed}."
        if option == "clearance" and (grades := _sole_grades(connection, part, code)):
            offered = dict(codes).get("grade") in grades
            note = None if offered else f"Clearance {code} is not offered except in grade {' or '.join(grades)}."
        elif offer and option == "seal" and not build.twin_part_id and _is_other_build(connection, part, offer):
            offered, note = False, f"Seal {code} is not offered: the catalog lists this part only {part.sealing}."
        usual = _usual_sense(connection, part, code) if option == "clearance" and not offer else None
        yield Choice(option, code, offer.meaning if offer else usual, offered, note)


def _usual_sense(connection: Connection, part: Part, clearance: str) -> str | None:
    rows = fetch(connection, f"FROM ({CLASS_SENSES}) WHERE whose = $1 AND code = $2", part.maker, clearance)
    return rows[0]["sense"] if rows else None


def _sole_grades(connection: Connection, part: Part, clearance: str) -> list[str]:
    """The grades to which a clearance class is bound; none if it comes in any."""
    query = "SELECT DISTINCT only_for_grade FROM part_tolerances WHERE part_id = $1 AND grade = $2 ORDER BY 1"
    grades = [row["only_for_grade"] for row in fetch(connection, query, part.part_id, clearance)]
    return [] if None in grades else grades


def _is_other_build(connection: Connection, part: Part, seal: PartOption) -> bool:
    """Where a series lists its sealed bearings as parts of their own, a size that is not listed so is not made."""
    if part.sealing in (None, "either", seal.meaning):
        return False
    query = "SELECT 1 FROM parts a JOIN parts b ON b.part_id = a.part_id || $1 WHERE a.maker = $2 AND a.series = $3"
    return part.sealing == "sealed" or bool(fetch(connection, query, seal.code, part.maker, part.series))
