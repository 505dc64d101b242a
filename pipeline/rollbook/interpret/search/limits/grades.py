"""Lay the grades of a broken header on columns of limits, by the law that limits tighten with the grade."""

import re
from collections.abc import Sequence
from itertools import pairwise

from rollbook.interpret.notation.codes import fineness, grades_in
from rollbook.interpret.vocabulary import Vocabulary

Label = tuple[str, ...]
"""The grades of one column."""

_MENTION = re.compile(
    r"(?<![A-Za-z\d])(?:R?P[A-Z]? ?[0-6](?:[-~][0-6])?|[AR]BEC[ -]?\d|U?SP|UP|PN)(?![A-Za-z\d])"
    r"|(?<![A-Za-z\d.(^-])[02456](?![A-Za-z\d.)])"
)
_JOINS = re.compile(r"[,、/・&]|\b(?:and|or|und)\b|[及和或與与]")
_BESIDE = 8
"""A digit is a grade only with the word for one within so many characters, or in a list with other grades."""


def labels_in(text: str, vocabulary: Vocabulary) -> list[Label]:
    """`P4 and P2` is one label, and so are the grades of one rank in two families, as `P6 RP6`."""
    labels: list[Label] = []
    end = 0
    for match in _MENTION.finditer(text):
        between = text[end : match.start()]
        listed = bool(labels) and len(between) <= 2 * _BESIDE and bool(_JOINS.search(between))
        near = text[max(match.start() - _BESIDE, 0) : match.start()] + " " + text[match.end() : match.end() + 2]
        if match[0].isdigit() and not listed and "grade" not in vocabulary.phrase(near).terms:
            continue
        grades = grades_in([vocabulary.phrase(f"P{match[0]}" if match[0].isdigit() else match[0])], vocabulary)
        is_next = not between.strip() or vocabulary.phrase(between).terms == {"grade"}
        twin = labels and is_next and (len(grades) > 1 or _is_twin(labels[-1], grades))
        labels[-1:] = [labels[-1] + grades] if listed or twin else [*labels[-1:], grades]
        end = match.end()
    return [label for label in labels if label]


def _rank(label: Label) -> int:
    found = fineness(label[0])
    return found[1] if found else 9


def _is_twin(label: Label, grades: Label) -> bool:
    return bool(label and grades) and len({_rank((g,)) for g in label + grades}) == 1 and not set(label) & set(grades)


def ladders_of(labels: Sequence[Label]) -> list[list[Label]]:
    """The runs of labels that go from coarse to fine."""
    ladders: list[list[Label]] = []
    for label in labels:
        if ladders and _rank(ladders[-1][-1]) <= _rank(label) and not any(set(label) & set(own) for own in ladders[-1]):
            ladders[-1].append(label)
        else:
            ladders.append([label])
    return ladders


def by_rank(labels: Sequence[Label]) -> list[Label]:
    """One label for each rank, coarsest first, wherever its grades stand in the header."""
    ranks = sorted({_rank(label) for label in labels})
    return [tuple(dict.fromkeys(g for label in labels if _rank(label) == rank for g in label)) for rank in ranks]


def runs_fine_to_coarse(labels: Sequence[Label]) -> bool:
    return _rank(labels[0]) > _rank(labels[-1])


def tightens(columns: Sequence[Sequence[float | None]]) -> bool:
    """Whether each column is mostly no wider than the one before it."""
    for coarse, fine in pairwise(columns):
        steps = [a - b for a, b in zip(coarse, fine, strict=True) if a and b]
        if 3 * sum(step < 0 for step in steps) > len(steps):
            return False
    return True
