"""Order codes: a designation followed by the codes of seal, clearance, grade and the like."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

from rollbook.model.schema.accuracy import PartTolerance
from rollbook.model.schema.builds import CodeKind
from rollbook.model.schema.parts import Part, PartOption
from rollbook.model.schema.terms import Option
from rollbook.query.design.builds import Build
from rollbook.query.design.index import PartIndex
from rollbook.warehouse.macros.cautions import OTHER_DESIGN

Kind = Option | CodeKind | Literal["holes"]

WORDLESS = ("none", "normal")
"""What `part_options` holds for a choice that has no code at all."""

_WRITTEN_ORDER = ("design", "seal", "clearance", "grade", "accuracy", "holes", "accessory", "oil_hole")
_USUAL_CODES: Mapping[Option, re.Pattern[str]] = {
    "grade": re.compile(r"R?P[A-Z]?\d"),
    "clearance": re.compile(r"CC?\d"),
}
"""Recognised even where no catalog offers them, so that the answer is "not offered" and not "unknown part"."""
_COUNT = re.compile(r"(?<=[-/])\d*N?")
"""A small n in a printed code stands for a count, as in `/nOH`."""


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


@dataclass(frozen=True)
class Named:
    """A part that a name, a size or an order code means."""

    part: Part
    order_code: str
    order: tuple[Choice, ...] = ()
    build: Build = field(default_factory=Build)


def is_offered(order: Sequence[Choice]) -> bool | None:
    answers = {choice.offered for choice in order}
    return False if False in answers else None if None in answers else True


def read_codes(index: PartIndex, part_id: str, text: str, *, after_stem: bool) -> Named | None:
    """The part with the codes that follow its designation, or its `order_stem`. None if the text is not made of codes.

    Behind the stem, the codes must supply the rest of the designation: its seal, or its last letter.
    """
    part, build = index.part(part_id), index.build(part_id)
    further = {
        row.code: Choice(
            row.option, row.code, row.meaning, True, OTHER_DESIGN.explanation if row.option == "design" else None
        )
        for row in index.further_codes(part_id)
    }
    if after_stem and build.order_tail:
        further[build.order_tail] = Choice("holes", build.order_tail, None, True, None)
    own = [offer for offer in index.rows(PartOption, part_id) if offer.option != "grease_fill"]
    # Any maker's codes are recognised, but the part's own come first.
    kinds: dict[str, Kind] = {**index.any_makers_codes}
    kinds |= {code: choice.option for code, choice in further.items()} | {offer.code: offer.option for offer in own}
    codes = _split(text, kinds, ())
    if codes is None:
        return None
    order = tuple(
        further[code] if code in further and further[code].option == option else _checked(index, part, codes, option)
        for option, code in codes.items()
    )
    said = {choice.option: choice.meaning for choice in order}
    lacks_tail = build.order_tail and "holes" not in said
    lacks_seal = build.seal_code and said.get("seal") != part.sealing
    if after_stem and (lacks_tail or lacks_seal):
        return None
    words = (build.order_stem if after_stem else part.designation, *codes.values())
    return Named(part, " ".join(words), order, _build(part, order, own))


def written(index: PartIndex, part_id: str, codes: Mapping[Kind, str]) -> str:
    """The order code as its maker writes it, with a space before each code."""
    build = index.build(part_id)
    every: dict[str, str | None] = {"seal": build.seal_code, "holes": build.order_tail}
    every.update(codes.items())
    return " ".join(
        [build.order_stem, *(code for kind in _WRITTEN_ORDER if (code := every.get(kind)) and code not in WORDLESS)]
    )


def sole_grades(index: PartIndex, part_id: str, clearance: str) -> list[str]:
    """The grades to which a clearance class is bound; none if it comes in any."""
    grades = {row.only_for_grade or "" for row in index.rows(PartTolerance, part_id) if row.grade == clearance}
    return [] if "" in grades else sorted(grades)


def _split(text: str, kinds: Mapping[str, Kind], taken: tuple[Kind, ...]) -> dict[Kind, str] | None:
    """Each option at most once. A long code is tried before a short one that begins it."""
    if not text:
        return {}
    for option, code, rest in _first_codes(text, kinds):
        if option not in taken and (others := _split(rest, kinds, (*taken, option))) is not None:
            return {option: code, **others}
    return None


def _first_codes(text: str, kinds: Mapping[str, Kind]) -> Iterator[tuple[Kind, str, str]]:
    """Each code with which the text may begin, with its option and the rest of the text."""
    for unparted in dict.fromkeys((text, text.lstrip("-/,"))):
        for end in range(len(unparted), 0, -1):
            if option := kinds.get(unparted[:end]) or kinds.get(_as_printed(unparted[:end])):
                yield option, unparted[:end], unparted[end:]
        for option, usual in _USUAL_CODES.items():
            if match := usual.match(unparted):
                yield option, match[0], unparted[match.end() :]


def _as_printed(code: str) -> str:
    return _COUNT.sub("n", code) if code[0] in "-/" else code


def _checked(index: PartIndex, part: Part, codes: Mapping[Kind, str], option: Kind) -> Choice:
    code, words = codes[option], option.replace("_", " ")
    offers = [offer for offer in index.rows(PartOption, part.part_id) if offer.option == option]
    offer = next((offer for offer in offers if offer.code in (code, _as_printed(code))), None)
    offered, note = True if offer else False if offers else None, None
    if offered is None:
        note = f"The catalog does not list the {words} codes of this part, so {code} cannot be checked."
    elif not offered:
        listed = ", ".join("one without a code" if o.code in WORDLESS else o.code for o in offers)
        note = f"{words.capitalize()} {code} is not offered. The catalog has {listed}."
    if option == "clearance" and (grades := sole_grades(index, part.part_id, code)):
        offered = codes.get("grade") in grades
        note = None if offered else f"Clearance {code} is not offered except in grade {' or '.join(grades)}."
    elif offer and option == "seal" and _is_not_made(index, part, offer):
        offered, note = False, f"Seal {code} is not offered: the catalog lists this part only {part.sealing}."
    usual = index.class_senses.get((part.maker, code)) if option == "clearance" else None
    return Choice(option, code, offer.meaning if offer else usual, offered, note)


def _is_not_made(index: PartIndex, part: Part, seal: PartOption) -> bool:
    """Where a series lists its sealed bearings as parts of their own, a size that is not listed so is not made."""
    if part.sealing in (None, "either", seal.meaning) or index.build(part.part_id).twin_part_id:
        return False
    siblings = (part_id for part_id, series in index.series.items() if series == (part.maker, part.series))
    return part.sealing == "sealed" or any(part_id + seal.code in index.series for part_id in siblings)


def _build(part: Part, order: Sequence[Choice], offers: Sequence[PartOption]) -> Build:
    """Where the open build is the one without a code, an order code without a seal code is open."""
    chosen = {choice.option: choice for choice in order}
    sealing = chosen["seal"].meaning if "seal" in chosen else None
    if order and "seal" not in chosen and part.sealing == "either":
        sealing = next((offer.meaning for offer in offers if (offer.option, offer.code) == ("seal", "none")), None)
    clearance, grade = chosen.get("clearance"), chosen.get("grade")
    return Build(
        sealing == "sealed" if sealing else None, clearance.code if clearance else None, grade.code if grade else None
    )
