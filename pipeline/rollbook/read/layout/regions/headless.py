"""Find what belongs above rows of figures: the rest of their table, or a header that is set apart from them.

Layout programs frame a header by itself and let the rows hang below it, in groups with blank lines between.
"""

from collections.abc import Sequence

from rollbook.model.content import Box
from rollbook.read.layout.regions.growth import MOST, bridges, fullest, header_above, is_title, lines_up
from rollbook.read.layout.regions.rules import Rule, Ruling
from rollbook.read.layout.text.lines import TextLine
from rollbook.read.layout.text.patterns import is_unit_or_limit, is_wordy
from rollbook.read.layout.tolerances import Em

_FEWEST_FIGURES = 2
_MAX_HEADER_LINES = 16
_MAX_LINES_BETWEEN = 3


def rows_of_figures(lines: Sequence[TextLine]) -> list[TextLine]:
    return [line for line in lines if line.is_data and line.figures >= _FEWEST_FIGURES and len(line.phrases) > 2]


def lacks_header(lines: Sequence[TextLine]) -> bool:
    """Whether nothing but units and a group's title stands over the first row of figures."""
    for line in lines:
        if line.is_data:
            break
        if sum(not (phrase.looks_numeric or is_unit_or_limit(phrase.text)) for phrase in line.phrases) > 1:
            return False
    return True


def goes_on(upper: Sequence[TextLine], between: Sequence[TextLine], lower: Sequence[TextLine]) -> bool:
    """Whether rows without a header are more rows of the table above them."""
    above, below = fullest(rows_of_figures(upper)), fullest(rows_of_figures(lower))
    steps = zip([upper[-1], *between], [*between, lower[0]], strict=True)
    return (
        len(between) <= _MAX_LINES_BETWEEN
        and not any(_is_text(line, above) or (len(line.phrases) > 2 and not line.figures) for line in between)
        and all(b.level - a.level < Em.GROUPS_APART * above.size for a, b in steps)
        and lines_up(below, above)
        and MOST * len(below.phrases) <= len(above.phrases)
        and MOST * len(above.phrases) <= len(below.phrases)
    )


def header_apart(table: Sequence[TextLine], box: Box, above: Sequence[TextLine], ruling: Ruling, ceiling: float) -> int:
    """How many of the lines above, nearest first, are the table's header or more of it."""
    model, bare = fullest(rows_of_figures(table)), lacks_header(table)
    candidates = _up_to_text(above, table[0], model)
    needed = max(2, len(model.phrases) / 2) if bare else 3
    first = next((n for n, line in enumerate(candidates, 1) if _heads_columns(candidates[:n], needed, bare)), None)
    if first is None:
        return 0
    for count in range(len(candidates), first - 1, -1):
        line = candidates[count - 1]
        higher = max(above[count].level if count < len(above) else ceiling, line.box[1] - Em.PADDING * line.size)
        if any(_covers(rule, box) for rule in ruling.between(max(higher, ceiling), line.level)):
            return count
    if not bare:
        return 0
    for line in candidates[first:]:
        if len(line.phrases) < 3:
            break
        first += 1
    return first + header_above([*candidates[:first][::-1], *table], candidates[first:], closed=False)


def _up_to_text(above: Sequence[TextLine], top: TextLine, model: TextLine) -> list[TextLine]:
    found: list[TextLine] = []
    for line in above[:_MAX_HEADER_LINES]:
        reach = Em.BLANK_LINES if found else Em.GROUPS_APART
        is_row = line.is_data and line.figures >= MOST * model.figures
        if is_row or _is_text(line, model) or (found[-1] if found else top).level - line.level > reach * model.size:
            break
        found.append(line)
    return found


def _heads_columns(lines: Sequence[TextLine], needed: float, together: bool) -> bool:
    counted = lines if together else lines[-1:]
    return len(lines[-1].phrases) > 1 and needed <= sum(
        not is_unit_or_limit(phrase.text) for line in counted for phrase in line.phrases
    )


def _is_text(line: TextLine, model: TextLine) -> bool:
    """Whether it is a caption, a heading or a sentence."""
    first = line.phrases[0]
    runs_across = len(line.phrases) < 3 and is_wordy(first.text) and 2 * bridges(first, model) >= len(model.phrases)
    return is_title(line) or line.size > Em.LARGEST_HEADER * model.size or runs_across


def _covers(rule: Rule, box: Box) -> bool:
    return min(rule.end, box[2]) - max(rule.start, box[0]) > MOST * (box[2] - box[0])
