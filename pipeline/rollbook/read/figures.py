"""Tell rows of figures from headers and running text, by their look alone."""

import re
from collections.abc import Iterable, Sequence

_NUMBER = re.compile(r"[-+±–]?[(φ]?(?:\d+(?:[.,]\d+)*(?: \d{3})*(?:[.,]\d+)?|\.\d+)\)?(?:\^\([^()]*\)|\*+)?")
_QUANTITY = re.compile(_NUMBER.pattern + r"(?:[Ee][-+]?\d+)?(?: ?(?:[kmμ]?[mgN]|kgf|lbf?|in))?")
_DASH = re.compile(r"[-–—―ー─]{1,2}(?:\^\([^()]*\))?")
_SENTENCE = re.compile(r"[。!?]|[a-z)]{3}[.;]$|[a-z]{4}\. [A-Z][a-z]+ [a-z]|[\u3040-\u9fff]{8},[\u3040-\u9fff]{4}")
_UNIT_NOTE = re.compile(r"\W*(?:[Uu]nits?\b|UNITS?\b|[单單単] ?位)")
_PROSE_MARK = re.compile(r"[=。]|\.{4}|\d ?[年月]|[a-z\d]\.$|(?i:tel|fax|phone)\b|\d, \d+, ")
_TOLERANCED = re.compile(r"φ?[1-9][\d.,]* (?:[-+]?0[.,]\d+|0) [-+]0[.,]\d+")
"""A size with its two limits in millimetres."""
_PAGE_MARK = re.compile(r"-{3,}|-+ ?\d+ \w{1,4} \d+ ?-+|[-=<!\[ ]*(?i:page) \d+[-=>\] ]+")
_DIGIT = re.compile(r"\d")


def has_digit(text: str) -> bool:
    return _DIGIT.search(text) is not None


def is_number(text: str) -> bool:
    return _NUMBER.fullmatch(text) is not None


def is_number_or_dash(text: str) -> bool:
    """The dash stands for none."""
    return is_number(text) or _DASH.fullmatch(text) is not None


def holds_figures(texts: Iterable[str]) -> bool:
    """Whether a row looks like one of a table's body: a third or more of its cells are figures."""
    filled = [text for text in texts if text]
    numbers = sum(_QUANTITY.fullmatch(text) is not None for text in filled)
    return numbers > 0 and 3 * (numbers + sum(_DASH.fullmatch(text) is not None for text in filled)) >= len(filled)


def is_sentence(text: str) -> bool:
    return _SENTENCE.search(text) is not None


def parts_pages(text: str) -> bool:
    """Whether it is the line that a converter writes between two pages."""
    return _PAGE_MARK.fullmatch(text) is not None


def is_unit_note(text: str) -> bool:
    return _UNIT_NOTE.match(text) is not None


def holds_several_numbers(text: str) -> bool:
    """Whether numbers stand side by side in a cell, and are not one number with spaces between its thousands."""
    words = text.split(" ")
    if len(words) < 2 or is_number(text) or _TOLERANCED.fullmatch(text):
        return False
    # A name may end in two groups of digits.
    needed = 2 if is_number_or_dash(words[0]) else 3
    return any(all(map(is_number_or_dash, words[start : start + needed])) for start in range(len(words) - needed + 1))


def is_line_of_codes(words: Sequence[str]) -> bool:
    """A row with only two figures, among names or codes that have digits too."""
    return len(words) >= 3 and all(map(has_digit, words)) and 2 <= sum(map(is_number, words)) < len(words)


def is_line_of_figures(words: Sequence[str]) -> bool:
    """Whether the words of a line are a row of a table rather than text that mentions numbers."""
    figures = sum(map(is_number_or_dash, words))
    if figures < 3 or not any(map(is_number, words)) or _PROSE_MARK.search(" ".join(words)):
        return False
    plain_words = sum(not has_digit(word) and not word.isupper() and not is_number_or_dash(word) for word in words)
    # No sentence has five figures on end, so then a remark may follow them.
    on_end = "11111" in "".join(str(int(is_number_or_dash(word))) for word in words)
    return 3 * figures >= len(words) and (on_end or 2 * plain_words <= figures + 1)
