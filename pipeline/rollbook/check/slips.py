"""The slips that a typesetter makes, and which of them would explain a value."""

from collections.abc import Iterator
from itertools import pairwise

from rollbook.interpret.notation.units import tidy


def slips_of(value: float) -> Iterator[tuple[float, str]]:
    """What may have been meant, and the slip that would make it this value."""
    for power in (1, -1, 2, -2, 3, -3):
        yield tidy(value * 10.0**power), "a slipped decimal point"
    text = f"{value:.10g}"
    places = [place for place, char in enumerate(text) if char.isdigit()] if "e" not in text else []
    for left, right in pairwise(places):
        yield (
            float(text[:left] + text[right] + text[left + 1 : right] + text[left] + text[right + 1 :]),
            "two digits swapped",
        )
        if text[left] == text[right]:
            yield float(text[:left] + text[left + 1 :]), "a doubled digit"
    for place in places:
        for digit in "0123456789":
            yield float(text[:place] + digit + text[place + 1 :]), "one wrong digit"


def suggestion(value: float, expected: float, margin: float) -> tuple[float, str] | None:
    """The slip that lands within the margin of what was expected.

    One wrong digit reaches nearly any number, so it is offered only where no rarer coincidence fits.
    """
    fitting = [(meant, slip) for meant, slip in slips_of(value) if meant != value and abs(meant - expected) <= margin]
    return min(fitting, key=lambda found: abs(found[0] - expected) + margin / 2 * ("wrong" in found[1]), default=None)
