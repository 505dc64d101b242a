"""How a part is built, from the words of headers, captions and legends."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import Any

from rollbook.interpret.account.ledger import Ledger
from rollbook.interpret.notation.designations import best_pattern, series_of, series_patterns
from rollbook.model.schema.staging import PrintedPart

_TRAITS = {
    "split_ring": {"split_inner": "inner", "split_outer": "outer", "one_piece": "none"},
    "roller_guidance": {"cage": "cage", "separator": "separator", "full_complement": "full_complement"},
    "sealing": {"open": "open", "sealed": "sealed"},
}
_LEGEND_LENGTH = 70
"""A longer line is a sentence, which may as well say what a series is not."""


def traits_in(terms: frozenset[str]) -> dict[str, str]:
    """Each trait of which the terms name exactly one value."""
    said = {trait: [value for term, value in values.items() if term in terms] for trait, values in _TRAITS.items()}
    return {trait: values[0] for trait, values in said.items() if len(values) == 1}


def printed_parts(statements: Iterable[str], ledger: Ledger) -> Iterator[PrintedPart]:
    """The parts of the document. Their own table speaks first, then any short line that names just their series."""
    legends: dict[str, dict[str, set[str]]] = defaultdict(lambda: defaultdict(set))
    for text in statements:
        if len(text) <= _LEGEND_LENGTH and not text.endswith("。"):
            patterns = {pattern for pattern in series_patterns(text) if series_of(pattern) in ledger.series}
            for trait, value in traits_in(ledger.vocabulary.phrase(text).terms).items() if len(patterns) == 1 else ():
                legends[trait][min(patterns)].add(value)
    for part_id, name in ledger.parts.items():
        traits: dict[str, Any] = {}
        # Whether a part is sealed goes by its own designation; a line about the series lists what can be ordered.
        for trait in ("split_ring", "roller_guidance"):
            values = legends[trait].get(best_pattern(legends[trait], name.series, name.suffix) or "", set())
            traits |= {trait: min(values)} if len(values) == 1 else {}
        traits |= ledger.traits[part_id]
        yield PrintedPart(
            document_id=ledger.document_id,
            part_id=part_id,
            maker=ledger.maker,
            designation=name.text,
            series=name.series,
            size=name.size,
            suffix=name.suffix,
            **traits,
        )
