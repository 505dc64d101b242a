"""The accuracy grades that a broken header names, grouped by the column that they head."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from rollbook.interpret.vocabulary import Vocabulary

_COARSE_TO_FINE = "06542"
_CODE = r"R?P[A-Z]? ?[06542](?: ?[-~] ?[06542])?"
_MENTION = re.compile(rf"(?<![A-Za-z0-9.(*^-])(?:{_CODE}|PN|U?SP|UP|(?P<digit>[06542]))(?![0-9A-Za-z.)])")
_CONNECTOR = re.compile(r"[,、/・&+]|\b(?:and|or|und|to)\b|[及或和与與]")


@dataclass(frozen=True)
class Grade:
    text: str
    rank: int
    """From 0, the coarsest."""


Group = tuple[Grade, ...]
"""The grades that share a column."""


def groups_in(text: str, vocabulary: Vocabulary) -> list[Group]:
    """Grades share a column where a comma or `and` joins them, and where two families have the same class."""
    words = [(start, end) for start, end, terms in vocabulary.words_in(text) if "grade" in terms]
    groups: list[Group] = []
    end = None
    for match in _MENTION.finditer(text):
        connected = end is not None and _joins(text[end : match.start()], vocabulary)
        # A bare digit is a grade only in a list of them, or where the header has the word.
        beside_word = any(abs(b - match.start()) <= 1 or abs(a - match.end()) <= 1 for a, b in words)
        in_row = bool(words) and end is not None and not text[end : match.start()].strip(" ;")
        if match["digit"] and not (connected or beside_word or in_row or _is_listed(text[match.end() :])):
            continue
        digit = re.search(r"\d", match[0])
        grade = Grade(match[0], _COARSE_TO_FINE.index(digit[0]) if digit else 0 if match[0] == "PN" else 5)
        if groups and (connected or _is_kin(groups[-1], grade)):
            groups[-1] += (grade,)
        else:
            groups.append((grade,))
        end = match.end()
    return groups


def _is_listed(rest: str) -> bool:
    return re.match(rf" ?[,、]? ?{_CODE}", rest) is not None


def _joins(between: str, vocabulary: Vocabulary) -> bool:
    for start, end, terms in reversed(list(vocabulary.words_in(between))):
        between = between[:start] + between[end:] if "grade" in terms else between
    return ";" not in between and bool(_CONNECTOR.search(between)) and not _CONNECTOR.sub("", between).strip()


def _is_kin(group: Group, grade: Grade) -> bool:
    """`P6 RP6`, or class 0 with a range of running accuracies."""
    last = group[-1]
    ranged = not last.rank and re.search("[-~]", grade.text) is not None
    return len(group) == 1 and (ranged or (last.rank == grade.rank and _family(last) != _family(grade)))


def _family(grade: Grade) -> str:
    return grade.text.rstrip("0123456789 ") or "P"


def by_class(groups: Sequence[Group]) -> list[Group]:
    """All grades of each class together, from the coarsest class. Running accuracy goes by the class alone."""
    classes: dict[int, dict[Grade, None]] = {}
    for grade in (grade for group in groups for grade in group if not re.search("[-~]", grade.text)):
        classes.setdefault(grade.rank, {})[grade] = None
    return [tuple(classes[rank]) for rank in sorted(classes)]


def text_of(group: Group) -> str:
    return ", ".join(f"P{grade.text}" if grade.text.isdigit() else grade.text for grade in group)
