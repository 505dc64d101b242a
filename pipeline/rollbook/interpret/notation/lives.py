"""The life for which a heading or a note says that a rating holds."""

import re

from rollbook.interpret.vocabulary import Vocabulary

ISO_REVOLUTIONS = 1e6
"""The life for which ISO 281 states C."""
_FIGURE = r"(\d{1,3}(?:[,. ]\d{3})+|\d+(?:[.,]\d+)?)"
_SPEED = re.compile(rf"{_FIGURE}( ?1/3)? ?(?:rpm|RPM|r/min|[U1]/min|min-1|min\^\(-1\))")
_COUNT = re.compile(
    rf"{_FIGURE} ?(?:[x×] ?10\^?\(?(\d)\)?|\^\((\d)\)|((?i:million(?:en)?|mio\.?)|百万|百萬|백만)|([万萬만]))? ?$"
)


def stated_revolutions(text: str, vocabulary: Vocabulary) -> float | None:
    """From `3,000 hours at 500 rpm` or `90 million revolutions`."""
    speed = _SPEED.search(text)
    # Digits are blanked so that a word is also found where it touches its number.
    for start, _, terms in vocabulary.words_in(re.sub(r"\d", "#", text)):
        if "rating_basis" in terms and (count := _COUNT.search(re.sub(r"L10h? $", "", text[:start]))):
            power = count[2] or (6 if count[4] else 4 if count[5] else 0)
            amount: float = 10.0 ** int(count[3]) if count[3] else _value(count[1]) * 10.0 ** int(power)
            if amount >= ISO_REVOLUTIONS:
                return amount
            if speed:
                return amount * 60 * (_value(speed[1]) + bool(speed[2]) / 3)
    return None


def _value(figure: str) -> float:
    return float(re.sub(r"[,. ](?=\d{3})", "", figure).replace(",", "."))
