"""Where in the print each typed figure stands.

However a table was scattered, the figures of one row lie equally far from those of the next: a row's length apart in
text that goes by rows, and one apart in text that goes by columns. These steps are learned from the typing itself. They
choose among equal figures, and they show a figure that was typed into the wrong row.
"""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from rollbook.interpret.typed.figures import Figure, Key

_NEIGHBOURS = 4
"""Rows so far apart are compared. Those between may be variants that share one row of the print."""
_LONGEST_STEP = 60
"""In figures: more than a row has."""
_MOST_PLACES = 200
"""A figure that is printed more often, as a zero is, says nothing of the steps."""
_LEAD = 2
"""So many more neighbours must speak for another figure before a typed one is doubted."""
_ALIKE = 3.0
"""A figure is within this factor of its neighbour in the column."""
_ROW_FIGURES = 3
"""A designation with so many figures on its line heads a row there."""

Column = tuple[int, int]
"""A typed column, and which figure of its cells: a hole's specification has several."""
Slot = tuple[int, Column]
"""A row, and a column."""


@dataclass(frozen=True)
class Found:
    figure: Figure | None
    """None where the print lacks it."""
    doubt: str | None = None


def look_up(typed: Sequence[Mapping[Column, Figure]], printed: Sequence[Figure]) -> dict[Slot, Found]:
    """`typed` has the figures of each row."""
    search = _Search(typed, printed)
    return {slot: search.found(slot) for slot in search.places}


class _Search:
    def __init__(self, typed: Sequence[Mapping[Column, Figure]], printed: Sequence[Figure]) -> None:
        self._typed, self._printed = typed, printed
        index: dict[Key, list[int]] = defaultdict(list)
        for position, figure in enumerate(printed):
            for key in figure.keys:
                index[key].append(position)
        self.places = {
            (row, column): sorted({position for key in figure.keys for position in index[key]})
            for row, figures in enumerate(typed)
            for column, figure in figures.items()
        }
        self._steps = {(r, other): self._steps_between(r, other) for r in range(len(typed)) for other in self._near(r)}
        self._expected = {slot: self._where_neighbours_put(slot) for slot in self.places}
        self._claims: dict[int, list[Slot]] = defaultdict(list)
        self._settled: set[tuple[Slot, int]] = set()
        for slot, scores in self._expected.items():
            best = _best({at: scores[at] for at in self.places[slot] if at in scores})
            self._settled.update((slot, at) for at in best if len(best) == 1 and scores[at] >= _LEAD)
            for position in best:
                self._claims[position].append(slot)
        lengths = Counter(figure.row for figure in printed if not figure.is_name)
        self._headed = {figure.row for figure in printed if figure.is_name and lengths[figure.row] >= _ROW_FIGURES}

    def found(self, slot: Slot) -> Found:
        if not self.places[slot]:
            return Found(None)
        own, anchor, scores = self._own_lines(slot[0]), self._anchor(slot), self._expected[slot]

        def rank(at: int) -> tuple[int, ...]:
            return self._printed[at].row not in own, -scores[at], self._is_taken(at, slot), abs(at - anchor)

        figure = self._printed[position := min(self.places[slot], key=rank)]
        if slot not in self._claims[position]:
            self._claims[position].append(slot)
        if figure.is_name:
            return Found(figure)
        if own & self._headed and figure.row in self._headed - own and not self._is_merged(slot, figure.row):
            return Found(figure, "the print has it only in the row of another designation")
        if rival := self._rival(slot, position):
            return Found(figure, f"the print has {rival.text} where the rows around it put this cell")
        if not scores[position] and figure.row not in own and self._is_taken(position, slot):
            return Found(figure, "it is typed more often than it is printed")
        return Found(figure)

    def _near(self, row: int) -> Iterator[int]:
        rows = range(max(row - _NEIGHBOURS, 0), min(row + _NEIGHBOURS + 1, len(self._typed)))
        return (other for other in rows if other != row)

    def _steps_between(self, row: int, other: int) -> set[int]:
        """How far the other row's figures lie from this one's. Each half of a spread has a step of its own.

        Of the steps that a column allows, it takes the one that most columns allow. One that two take, counts.
        """
        allowed: list[set[int]] = []
        reach = _LONGEST_STEP * abs(other - row)
        for column, figure in self._typed[row].items():
            own, others = self.places[row, column], self.places.get((other, column), [])
            # Equal figures may be printed once for both rows.
            if others and figure.keys != self._typed[other][column].keys and len(own) <= _MOST_PLACES:
                near = ((at, others[bisect_left(others, at - reach) : bisect_left(others, at + reach)]) for at in own)
                allowed.append({there - at for at, theres in near for there in theres})
        votes = Counter(step for steps in allowed for step in steps)
        taken = Counter(max(steps, key=lambda step: (votes[step], -abs(step))) for steps in allowed if steps)
        return {step for step, count in taken.items() if count > 1}

    def _where_neighbours_put(self, slot: Slot) -> Counter[int]:
        """For each position, how many of the cells above and below it would have it there, whatever its own figure."""
        row, column = slot
        scores: Counter[int] = Counter()
        for other in self._near(row):
            scores.update(
                {at - step for step in self._steps[row, other] for at in self.places.get((other, column), ())}
            )
        return scores

    def _rival(self, slot: Slot, position: int) -> Figure | None:
        """Another figure that stands clearly better in the cell's place, suits the column, and is no other cell's.

        A figure that is printed once and typed once has strayed in the print, unless two rows have exchanged theirs.
        """
        (row, column), scores = slot, self._expected[slot]
        near = (self._typed[other][column] for other in self._near(row) if column in self._typed[other])
        sizes = [key for figure in near for key in figure.keys if isinstance(key, float)]
        has_strayed = len(self.places[slot]) == 1 and all(self._is_same_row(row, r) for r, _ in self._claims[position])
        own, factor = max(scores[at] for at in self.places[slot]), 1 if has_strayed else _ALIKE
        for at in _best(scores):
            holders = (other for other in self._claims.get(at, ()) if (other, at) in self._settled)
            is_free = all(c == column and self._is_same_row(row, r) for r, c in holders)
            if scores[at] >= own + _LEAD and 0 <= at < len(self._printed) and is_free:
                values = [key for key in self._printed[at].keys if isinstance(key, float)]
                if any(size / factor <= value <= size * factor for size in sizes for value in values):
                    return self._printed[at]
        return None

    def _anchor(self, slot: Slot) -> int:
        """The place of its row's rarest figure."""
        mates = (self.places[slot[0], column] for column in self._typed[slot[0]] if column != slot[1])
        return min(filter(None, mates), key=len, default=[0])[0]

    def _own_lines(self, row: int) -> set[int]:
        names = (self.places[row, column] for column, figure in self._typed[row].items() if figure.is_name)
        return {self._printed[position].row for places in names for position in places}

    def _is_merged(self, slot: Slot, line: int) -> bool:
        """Whether the designation on this line has the same figure typed, so that one cell may serve both."""
        keys, column = self._typed[slot[0]][slot[1]].keys, slot[1]
        alike = (row for row, figures in enumerate(self._typed) if column in figures and figures[column].keys == keys)
        return any(line in self._own_lines(row) for row in alike)

    def _shares(self, slot: Slot, other: Slot) -> bool:
        """Whether one printed figure may serve both: in one row, or in a column whose rows between have it too."""
        (first, column), (last, other_column) = sorted((slot, other))
        keys = self._typed[first][column].keys
        between = (self._typed[row].get(column) for row in range(first, last))
        is_run = column == other_column and all(not figure or figure.keys == keys for figure in between)
        return is_run or self._is_same_row(first, last)

    def _is_same_row(self, one: int, other: int) -> bool:
        """Variants that share a row of the print have most of their figures in common."""
        first, second = self._typed[one], self._typed[other]
        columns = first.keys() & second.keys()
        return 2 * sum(first[column].keys == second[column].keys for column in columns) > len(columns)

    def _is_taken(self, position: int, slot: Slot) -> bool:
        claims = [other for other in self._claims.get(position, ()) if other != slot]
        return bool(claims) and not any(self._shares(slot, other) for other in claims)


def _best(scores: Mapping[int, int]) -> list[int]:
    most = max(scores.values(), default=0)
    return [position for position, score in scores.items() if score == most]
