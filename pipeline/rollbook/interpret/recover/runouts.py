"""The header of a ragged runout table: each direction in turn, with the grades beginning anew under each."""

from collections.abc import Sequence
from dataclasses import replace

from rollbook.interpret.notation.codes import grades_in
from rollbook.interpret.recover.words import joined_cell
from rollbook.interpret.vocabulary import Vocabulary
from rollbook.model.content import Cell

_SIZES = ("bore", "outside_diameter", "pitch_diameter")


def runout_headings(lines: Sequence[Sequence[Cell]], width: int, vocabulary: Vocabulary) -> dict[int, Cell]:
    """Nothing unless the header is about one ring, and accounts for every column."""
    whole = joined_cell([word for line in lines for word in line])
    phrase = vocabulary.phrase(whole.text)
    directions = [
        min(found) for _, _, terms in vocabulary.words_in(whole.text) if (found := terms & {"radial", "axial"})
    ]
    rings, sizes = phrase.terms & {"inner", "outer"}, [size for size in _SIZES if size in phrase.terms | phrase.symbols]
    sizes = sizes or list(phrase.terms & {"designation"})
    grades = [grade for word in lines[-1] for grade in grades_in([vocabulary.phrase(f"grade {word.text}")], vocabulary)]
    each = len(set(grades))
    if "runout" not in phrase.terms or len(rings) > 1 or len(sizes) != 1 or width - len(grades) not in (1, 2):
        return {}
    if not grades or grades != grades[:each] * len(directions):
        return {}
    symbols = [token for token in phrase.tokens if any("runout" in s for s in vocabulary.phrase(token).symbols)]
    unit = "μm" if "μm" in phrase.units else ""
    texts = [sizes[0]] * (width - len(grades)) + [
        " ".join(
            [*rings, direction, "runout", *(symbols[n : n + 1] if len(symbols) == len(directions) else ()), grade, unit]
        )
        for n, direction in enumerate(directions)
        for grade in grades[:each]
    ]
    return {column: replace(whole, text=text.strip()) for column, text in enumerate(texts)}
