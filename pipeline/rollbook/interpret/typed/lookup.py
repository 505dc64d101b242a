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
        self._steps = {
            (row, other): self._steps_between(row, other) for row in range(len(typed)) for other in self._near(row)
        }
        self._in_step = {slot: self._places_in_step(slot) for slot in self.places}
        self._claims: dict[int, list[Slot]] = defaultdict(list)
        for slot, scores in self._in_step.items():
            for position in _best(scores):
                self._claims[position].append(slot)
        lengths = Counter(figure.row for figure in printed if not figure.is_name)
        self._headed = {figure.row for figure in printed if figure.is_name and lengths[figure.row] >= _ROW_FIGURES}

    def found(self, slot: Slot) -> Found:
        if not self.places[slot]:
            return Found(None)
        own, anchor, scores = self._own_lines(slot[0]), self._anchor(slot), self._in_step[slot]

        def rank(at: int) -> tuple[int, ...]:
            return self._printed[at].row not in own, -scores.get(at, 0), self._is_taken(at, slot), abs(at - anchor)

        position = min(self.places[slot], key=rank)
        if self._printed[position].is_name:
            return Found(self._printed[position])
        if not self._in_step[slot]:
            self._claims[position].append(slot)
        return Found(self._printed[position], self._doubt(slot, position, own))

    def _near(self, row: int) -> Iterator[int]:
        rows = range(max(row - _NEIGHBOURS, 0), min(row + _NEIGHBOURS + 1, len(self._typed)))
        return (other for other in rows if other != row)

    def _steps_between(self, row: int, other: int) -> dict[int, int]:
        """How far the other row's figures lie from this one's, with the number of columns that say so."""
        votes: Counter[int] = Counter()
        reach = _LONGEST_STEP * abs(other - row)
        for column, figure in self._typed[row].items():
            own, others = self.places[row, column], self.places.get((other, column), [])
            # Equal figures may be printed once for both rows.
            if others and figure.keys != self._typed[other][column].keys and len(own) <= _MOST_PLACES:
                near = ((at, others[bisect_left(others, at - reach) : bisect_left(others, at + reach)]) for at in own)
                votes.update({there - at for at, theres in near for there in theres})
        most = max(votes.values(), default=0)
        return {step: count for step, count in votes.items() if count > 1 and 3 * count > most}

    def _expected(self, slot: Slot, places: Mapping[Slot, Sequence[int]]) -> Counter[int]:
        """Where the neighbours in its column, at these places, put it."""
        row, column = slot
        scores: Counter[int] = Counter()
        for other in self._near(row):
            for step, count in self._steps[row, other].items():
                for there in places.get((other, column), ()):
                    scores[there - step] += count
        return scores

    def _places_in_step(self, slot: Slot) -> dict[int, int]:
        scores = self._expected(slot, self.places)
        return {position: scores[position] for position in self.places[slot] if position in scores}

    def _anchor(self, slot: Slot) -> int:
        """The place of its row's rarest figure."""
        mates = (self.places[slot[0], column] for column in self._typed[slot[0]] if column != slot[1])
        return min(filter(None, mates), key=len, default=[0])[0]

    def _own_lines(self, row: int) -> set[int]:
        names = (self.places[row, column] for column, figure in self._typed[row].items() if figure.is_name)
        return {self._printed[position].row for places in names for position in places}

    def _shares(self, slot: Slot, other: Slot) -> bool:
        """Whether one printed figure may serve both: in one row, or in a column whose rows between have it too."""
        (first, column), (last, other_column) = sorted((slot, other))
        keys = self._typed[first][column].keys
        between = (self._typed[row].get(column) for row in range(first, last))
        is_run = column == other_column and all(not figure or figure.keys == keys for figure in between)
        mates = self._typed[first].keys() & self._typed[last].keys()
        return is_run or 2 * sum(self._typed[first][c].keys == self._typed[last][c].keys for c in mates) >= len(mates)

    def _is_taken(self, position: int, slot: Slot) -> bool:
        claims = [other for other in self._claims.get(position, ()) if other != slot]
        return bool(claims) and not any(self._shares(slot, other) for other in claims)

    def _doubt(self, slot: Slot, position: int, own: set[int]) -> str | None:
        line = self._printed[position].row
        row, column = slot
        alike = (
            n
            for n, figures in enumerate(self._typed)
            if column in figures and figures[column].keys == self._typed[row][column].keys
        )
        is_shared = any(line in self._own_lines(other) for other in alike)
        if own & self._headed and line in self._headed - own and not is_shared:
            return "the print has it only in the row of another designation"
        if self._in_step[slot] or line in own:
            return None
        if rival := self._rival(slot):
            return f"the print has {rival.text} where the rows around it put this cell"
        if self._is_taken(position, slot):
            return "it is typed more often than it is printed"
        return None

    def _rival(self, slot: Slot) -> Figure | None:
        """The figure at the cell's own place, if no other cell accounts for it and it suits the column."""
        row, column = slot
        near = [(other, column) for other in self._near(row) if (other, column) in self.places]
        scores = self._expected(slot, {other: _best(self._in_step[other]) for other in near})
        sizes = [key for other, _ in near for key in self._typed[other][column].keys if isinstance(key, float)]
        for position in _best(scores):
            if 0 <= position < len(self._printed) and not any(self._in_step[s] for s in self._claims.get(position, ())):
                values = [key for key in self._printed[position].keys if isinstance(key, float)]
                if any(size / _ALIKE <= value <= size * _ALIKE for size in sizes for value in values):
                    return self._printed[position]
        return None


def _best(scores: Mapping[int, int]) -> list[int]:
    most = max(scores.values(), default=0)
    return [position for position, score in scores.items() if score == most]
