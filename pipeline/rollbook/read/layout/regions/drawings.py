"""Find a page's drawings, whose strokes are no rules and whose labels are no cells."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from rollbook.model.content import Box
from rollbook.read.layout.geometry import area, contains, middle, overlap, union, widened
from rollbook.read.layout.regions.growth import lines_up
from rollbook.read.layout.regions.rules import Ruling, joined
from rollbook.read.layout.text.lines import TextLine, lines_in
from rollbook.read.layout.text.patterns import is_symbol_or_figure
from rollbook.read.layout.text.phrases import Phrase
from rollbook.read.layout.tolerances import Em

_SPARSE = 0.12
"""Labels cover less of a drawing than this, and text covers more of a table."""
_FEWEST_CURVES = 3
_ROUNDS = 5
"""How many strokes may lie between a curve and the outermost dimension line."""
_MAX_CLUSTERS = 200


@dataclass(slots=True)
class _Cluster:
    box: Box
    curves: int


def find_drawings(lines: Sequence[TextLine], ruling: Ruling, pictures: Sequence[Box]) -> list[Box]:
    """A drawing is a picture, or curves with the short strokes that touch them, and has little text."""
    if not ruling.curves and not pictures:
        return []
    size = middle(line.size for line in lines)
    reach = Em.IN_DRAWING * size
    large = Em.LONGEST_STROKE * size
    ruling.budget.spend(len(ruling.curves) * min(len(ruling.curves), _MAX_CLUSTERS) // 8)
    # A backdrop lies under tables and drawings alike.
    curves = [box for box in ruling.curves if box[2] - box[0] < large or not _holds_table(lines_in(lines, box))]
    clusters = _merged((_Cluster(box, 1) for box in curves), reach)
    strokes = [box for box in _boxes(ruling) if max(box[2] - box[0], box[3] - box[1]) < large]
    for _ in range(_ROUNDS):
        ruling.budget.spend(len(clusters) * len(strokes) // 8)
        count = len(strokes)
        for cluster in clusters:
            near = widened(cluster.box, reach)
            if met := {box for box in strokes if overlap(near, box)}:
                cluster.box = union([cluster.box, *met])
                strokes = [box for box in strokes if box not in met]
        clusters = _merged(clusters, reach)
        if len(strokes) == count:
            break
    clusters += [_Cluster(box, _FEWEST_CURVES) for box in pictures[:_MAX_CLUSTERS]]
    return [cluster.box for cluster in clusters if _is_drawing(cluster, lines, ruling, size)]


def without_drawings(ruling: Ruling, drawings: Sequence[Box]) -> Ruling:
    def is_clear(box: Box) -> bool:
        return not any(contains(drawing, box, ruling.tolerance.edge) for drawing in drawings)

    return replace(
        ruling,
        across=[rule for rule in ruling.across if is_clear((rule.start, rule.at, rule.end, rule.at))],
        down=[rule for rule in ruling.down if is_clear((rule.at, rule.start, rule.at, rule.end))],
        curves=list(filter(is_clear, ruling.curves)),
    )


def is_in_drawing(phrase: Phrase, drawings: Sequence[Box], ruling: Ruling) -> bool:
    """Whether no table may take it. A figure at a drawing's edge may be a table's, and so may a symbol among rules."""
    if any(_holds(drawing, phrase) for drawing in drawings):
        return True
    if phrase.looks_numeric or not is_label(phrase, drawings):
        return False
    reach = Em.ROW_GAP * phrase.size
    return not any(r.start < phrase.centre < r.end for r in ruling.between(phrase.level - reach, phrase.level + reach))


def is_label(phrase: Phrase, drawings: Sequence[Box]) -> bool:
    """Whether it is a symbol or a figure in a drawing or at its edge. Words there may name the series or its build."""
    near = widened(phrase.box, Em.LABEL_APART * phrase.size)
    return any(overlap(drawing, near) for drawing in drawings) and is_symbol_or_figure(phrase.text)


def _holds(drawing: Box, phrase: Phrase) -> bool:
    return drawing[0] <= phrase.centre <= drawing[2] and drawing[1] <= phrase.level <= drawing[3]


def _boxes(ruling: Ruling) -> list[Box]:
    across = joined(ruling.across, ruling.tolerance.break_in_rule, ruling.tolerance)
    return [(r.start, r.at, r.end, r.at) for r in across] + [(r.at, r.start, r.at, r.end) for r in ruling.down]


def _merged(clusters: Iterable[_Cluster], reach: float) -> list[_Cluster]:
    """Those that touch become one. Of a page that is strewn with marks, the largest are kept."""
    kept: list[_Cluster] = []
    for cluster in sorted(clusters, key=lambda cluster: -area(cluster.box)):
        near = widened(cluster.box, reach)
        met = [other for other in kept if overlap(near, other.box)]
        if met:
            met[0].box = union([cluster.box, *(other.box for other in met)])
            met[0].curves = cluster.curves + sum(other.curves for other in met)
            for other in met[1:]:
                kept.remove(other)
        elif len(kept) < _MAX_CLUSTERS:
            kept.append(cluster)
    return kept


def _is_drawing(cluster: _Cluster, lines: Sequence[TextLine], ruling: Ruling, size: float) -> bool:
    left, top, right, bottom = box = cluster.box
    least = Em.SMALLEST_DRAWING * size * (1 if cluster.curves >= _FEWEST_CURVES else 2)
    if min(right - left, bottom - top) < least:
        return False
    edge, end = ruling.tolerance.edge, ruling.tolerance.same_end
    through = [r for r in ruling.between(top - edge, bottom + edge) if r.start < left + end and r.end > right - end]
    if sum(rule.start < left - end or rule.end > right + end for rule in through) > 1:
        return False  # A cell of a table, with a slash or a sketch in it.
    inside = lines_in(lines, box)
    covered = sum(area(phrase.box) for line in inside for phrase in line.phrases)
    return covered < _SPARSE * area(box) and not _holds_table(inside)


def _holds_table(lines: Sequence[TextLine]) -> bool:
    """Whether two lines of three columns follow each other, or three lines of two."""
    rows = [line for line in lines if len(line.phrases) > 1]
    columns = [
        min(len(upper.phrases), len(lower.phrases))
        for upper, lower in pairwise(rows)
        if lower.level - upper.level < Em.UNRULED_GAP * upper.size
        and (lines_up(upper, lower) or lines_up(lower, upper))
        and not any(phrase.upright_box for phrase in lower.phrases)
        and (lower.figures or not all(is_symbol_or_figure(phrase.text) for phrase in upper.phrases))
    ]
    return len(columns) > 1 or any(count > 2 for count in columns)
