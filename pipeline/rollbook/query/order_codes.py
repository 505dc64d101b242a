"""Order codes: a designation followed by the codes of seal, clearance, grade and oil holes."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from rollbook.model.schema.parts import Part, PartOption
from rollbook.model.schema.terms import Option
from rollbook.query.connection import Connection, fetch, records

UNCODED = ("none", "normal")
"""What `part_options` holds for a choice that is ordered without a code."""

_USUAL_CODES: tuple[tuple[Option, str], ...] = (("grade", r"R?P[A-Z]?\d"), ("clearance", r"C{1,2}\d"))
"""Recognised even where no catalog offers them, so that the answer is "not offered" and not "unknown part"."""


@dataclass(frozen=True)
class Choice:
    """One code of an order code."""

    option: Option
    code: str
    meaning: str | None
    offered: bool | None
    """None where the catalog does not say."""
    note: str | None
    """Why it is not offered, or cannot be checked."""


def read_codes(connection: Connection, part: Part, text: str) -> tuple[Choice, ...] | None:
    """The codes that follow the part's designation. None if the text is not made of codes."""
    own = records(connection, PartOption, "part_id = $1 AND option <> 'grease_fill'", part.part_id)
    # Any maker's codes are recognised, but the part's own come first.
    known = fetch(connection, "SELECT DISTINCT option, code FROM part_options WHERE option <> 'grease_fill' ORDER BY 1")
    offers = [(offer.option, offer.code) for offer in own], [(row["option"], row["code"]) for row in known]
    patterns = [
        (option, _pattern(code))
        for codes in offers
        for option, code in sorted(codes, key=lambda offer: -len(offer[1]))
        if code and code not in UNCODED
    ]
    codes = _split(text, list(dict.fromkeys([*patterns, *_USUAL_CODES])))
    return None if codes is None else tuple(_choices(connection, part, codes, own))


def _pattern(code: str) -> str:
    """A small n in a printed code stands for a count, as in `/nOH`."""
    return re.escape(code).replace("n", r"\d*N?")


def _split(text: str, patterns: Sequence[tuple[Option, str]]) -> list[tuple[Option, str]] | None:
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
    connection: Connection, part: Part, codes: Sequence[tuple[Option, str]], own: Sequence[PartOption]
) -> Iterator[Choice]:
    for option, code in codes:
        offers = [offer for offer in own if offer.option == option]
        offer = next((offer for offer in offers if re.fullmatch(_pattern(offer.code), code)), None)
        words = option.replace("_", " ")
        offered, note = True if offer else False if offers else None, None
        if offered is None:
            note = f"The catalog does not list the {words} codes of this part, so {code} cannot be checked."
        elif not offered:
            listed = ", ".join("one without a code" if o.code in UNCODED else o.code for o in offers)
            note = f"{words.capitalize()} {code} is not offered. The catalog has {listed}."
        if option == "clearance" and (grades := _sole_grades(connection, part, code)):
            offered = dict(codes).get("grade") in grades
            note = None if offered else f"Clearance {code} is not offered except in grade {' or '.join(grades)}."
        elif offer and option == "seal" and _is_other_build(connection, part, offer):
            offered, note = False, f"Seal {code} is not offered: the catalog lists this part only {part.sealing}."
        yield Choice(option, code, offer.meaning if offer else None, offered, note)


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
