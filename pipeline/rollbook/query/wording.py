"""How numbers, places and rules are put into words, the same in the terminal and in the report."""

from collections.abc import Mapping

from rollbook.model.schema.references import CrossReference, Relation
from rollbook.model.schema.terms import Rule

RULES: Mapping[Rule, str] = {
    "sole": "the only printing",
    "agreed": "all printings agree",
    "decision": "decided in raw/decisions.toml",
    "impossible": "the other printing is physically impossible",
    "corroborated": "sibling series print the same",
    "newer_edition": "the newer edition",
    "complete": "a complete printing beats a blank or half-printed one",
    "safer": "the safer of printings that dates do not order",
    "supplement": "the maker's errata or supplement",
}

_RELATIONS: Mapping[Relation, str] = {
    "equivalent": "as an equivalent of",
    "former": "as a former name of",
    "successor": "as the successor of",
    "related": "beside",
}


def claim_text(claim: CrossReference) -> str:
    name = " ".join(filter(None, (claim.other_maker, claim.name)))
    return f"{claim.claimed_by} gives {name} {_RELATIONS[claim.relation]} {claim.part_id} ({claim.source.rstrip('.')})."


def number(value: float) -> str:
    """A printed value, with all its digits."""
    return f"{value:.10g}"


def rounded(value: float) -> str:
    """A computed value: five significant digits, and whole numbers without an exponent."""
    return f"{value:.0f}" if 1e5 <= abs(value) < 1e12 else number(float(f"{value:.5g}"))


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
