"""A page of text with one cell a line, as runs of values and the words between them."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby, pairwise, takewhile

from rollbook.interpret.notation.designations import series_patterns
from rollbook.interpret.recover.draft import Draft, Item, lines_of
from rollbook.interpret.recover.header.limits import SUBJECTS
from rollbook.interpret.recover.ragged import OF_COLUMNS
from rollbook.interpret.recover.titles import is_caption, is_page_mark, pages_of
from rollbook.interpret.recover.words import (
    as_cell,
    as_line,
    cells_of,
    count_figures,
    is_prose,
    is_suffix,
    joined_cell,
    kind_of,
)
from rollbook.interpret.vocabulary import Phrase, Vocabulary
from rollbook.model.content import Cell, Grid, Line

_LEAST_LINES = 6
"""Of one figure each, for a page to be looked at."""
_HEADER_LINES = 120
_LONGEST_CELL = 60
_LEAST_RUN = 3
"""Fewer values on end are words of a header: a grade, a subscript, a footnote mark."""
_SUBSCRIPT = re.compile(r"[0o][ra]?|[ra]|pw|[sh]")
_DUMPED_ROWS = 2
"""Amid one-cell lines, a grid with no more rows of figures than this is cells that share a line by chance."""


@dataclass(frozen=True, eq=False)
class Run:
    """Values on end. The `row` of each cell is its line on the sheet."""

    cells: Sequence[Cell]
    start: int
    end: int

    @cached_property
    def figures(self) -> int:
        return count_figures(self.cells)


@dataclass(frozen=True)
class Sheet:
    lines: Sequence[Line]
    vocabulary: Vocabulary

    @cached_property
    def values(self) -> dict[int, list[Cell]]:
        """The cells of each line that has no words. A line that goes on with the cell above it has none of its own."""
        found: dict[int, list[Cell]] = {}
        last: list[Cell] = []
        for number, line in enumerate(self.lines):
            cell = as_cell(line, number)
            if last and self._continues(last[-1], line.text, self.lines[number + 1 : number + 2]):
                last[-1], found[number] = joined_cell([last[-1], cell]), []
            elif last := self._values_in(cell):
                found[number] = last
        return found

    def _continues(self, above: Cell, text: str, below: Sequence[Line]) -> bool:
        kind = kind_of(above.text)
        if kind == "name":
            goes_on = any(kind_of(line.text) != "word" or is_suffix(line.text) for line in below)
            return goes_on and is_suffix(text) and not self.vocabulary.phrase(text).symbols - {"x"}
        if kind == "holes" and kind_of(text) in ("word", "code"):
            return text.startswith("φ") or bool(self.vocabulary.phrase(text).terms & {"depth", "counterbore"})
        return False

    def _values_in(self, cell: Cell) -> list[Cell]:
        if len(cell.text) > _LONGEST_CELL or is_page_mark(as_line([cell])):
            return []
        if kind_of(cell.text) == "word" and not any(map(str.isdigit, cell.text)):
            return []
        cells = cells_of([cell], self.vocabulary, parted=True)
        kinds = {kind_of(own.text) for own in cells}
        return [] if "word" in kinds or ("code" in kinds and self.vocabulary.phrase(cell.text).symbols) else cells

    @cached_property
    def runs(self) -> list[Run]:
        values = self.values | {n: [as_cell(self.lines[n], n)] for n in range(len(self.lines)) if self._is_remark(n)}
        runs = []
        for is_value, group in groupby(range(len(self.lines)), key=values.__contains__):
            # Codes at either end are the header's: a grade, a class, a footnote mark.
            lines = list(group)
            firm = [n for n in lines if is_value and any(kind_of(cell.text) != "code" for cell in values[n])]
            firm += self._last_cells(firm, lines)
            cells = [cell for n in range(firm[0], firm[-1] + 1) for cell in values[n]] if firm else []
            if len(cells) >= _LEAST_RUN or sum(kind_of(cell.text) == "name" for cell in cells) > 1:
                end = next((n for n in lines if n > firm[-1] and values[n]), lines[-1] + 1)
                runs.append(Run(cells, firm[0], end))
        return runs

    def _last_cells(self, firm: Sequence[int], lines: Sequence[int]) -> list[int]:
        """The codes after a run's last figure that have the form of codes within it. They end its last row."""

        def form(number: int) -> str:
            return re.sub(r"\d+", "0", self.lines[number].text)

        within = {form(n) for n in set(range(firm[0], firm[-1])) - set(firm)} if firm else set()
        return list(takewhile(lambda n: form(n) in within, (n for n in lines if within and n > firm[-1])))

    def _is_remark(self, number: int) -> bool:
        """A lone word in the midst of values, which heads nothing, is a cell like them."""
        around = (n for n in range(number - _LEAST_RUN, number + _LEAST_RUN + 1) if n != number)
        if number in self.values or not all(n in self.values for n in around):
            return False
        phrase = self.vocabulary.phrase(self.lines[number].text)
        heads = phrase.terms & (OF_COLUMNS | SUBJECTS) or phrase.symbols or phrase.units
        return not heads and not self._ends_header(number)

    @cached_property
    def _in_runs(self) -> frozenset[int]:
        return frozenset(n for run in self.runs for n in range(run.start, run.end))

    def header_above(self, run: Run) -> list[int]:
        """The words before a run, from the first that names a column."""
        found = self._words(range(run.start - 1, max(run.start - _HEADER_LINES, 0) - 1, -1))[::-1]
        first = next((at for at, n in enumerate(found) if self.terms([n]) & (OF_COLUMNS | SUBJECTS)), 0)
        return found[first:]

    def words_between(self, start: int, end: int) -> list[int]:
        return [n for n in range(start, end) if n not in self._in_runs and not self._ends_header(n)]

    def in_section(self, run: Run, others: Sequence[Run]) -> list[Run]:
        """Of the others, which lead away from the run, those that no title or sentence parts from it."""
        gaps = (range(min(a.end, b.end), max(a.start, b.start)) for a, b in pairwise([run, *others]))
        joined = takewhile(lambda gap: len(gap) < _HEADER_LINES and not any(map(self._ends_header, gap)), gaps)
        return list(others[: len(list(joined))])

    def header_among(self, runs: Sequence[Run]) -> list[int]:
        """The words before and between the runs of one table, and after them if those are not yet a whole header."""
        header = [*self.header_above(runs[0]), *self.words_between(runs[0].end, runs[-1].start)][:_HEADER_LINES]
        if {"rating", "dimensions"} <= self.terms(header):
            return header
        return [*header, *self.header_below(runs[-1], to_next_table=True)]

    def header_below(self, run: Run, *, to_next_table: bool = False) -> list[int]:
        """The words after a run. They are another's if figures follow at once, unless `to_next_table`."""
        start = run.end
        while start < len(self.lines) and self._is_unit_note(start):
            start += 1
        found = self._words(range(start, min(start + _HEADER_LINES, len(self.lines))))
        followed = found and any(other.start == found[-1] + 1 and other.figures > _LEAST_LINES for other in self.runs)
        return [] if followed and not to_next_table else found

    def _words(self, numbers: Iterable[int]) -> list[int]:
        found = []
        for number in numbers:
            if number in self._in_runs or self._ends_header(number):
                break
            found.append(number)
        return found

    def _is_unit_note(self, number: int) -> bool:
        phrase = self.vocabulary.phrase(self.lines[number].text)
        return "unit" in phrase.terms and bool(phrase.units) and not phrase.terms & {"rating", "mass"}

    def _ends_header(self, number: int) -> bool:
        line = self.lines[number]
        if is_page_mark(line) or len(line.text) > 2 * _LONGEST_CELL or is_prose(line.text):
            return True
        phrase = self.vocabulary.phrase(line.text)
        codes = [name for name in series_patterns(line.text) if name in phrase.tokens and not self._means(name)]
        titled = "table" in phrase.terms or (bool(codes) and bool(phrase.terms & ({"series"} | SUBJECTS)))
        return titled or is_caption(line, self.vocabulary) or self._is_unit_note(number)

    def _means(self, token: str) -> bool:
        return bool(self.vocabulary.phrase(token).symbols) or self.vocabulary.is_unit(token)

    def phrase(self, numbers: Iterable[int]) -> Phrase:
        return self.vocabulary.phrase(" ".join(self.lines[n].text for n in numbers))

    def terms(self, numbers: Iterable[int]) -> frozenset[str]:
        return self.phrase(numbers).terms

    def is_telling(self, numbers: Sequence[int]) -> bool:
        return bool(self.terms(numbers) & (OF_COLUMNS | SUBJECTS))

    def lines_at(self, numbers: Sequence[int]) -> list[list[Cell]]:
        """A subscript on a line of its own goes back to its letter."""
        found: list[list[Cell]] = []
        for cell in (as_cell(self.lines[n], n) for n in numbers):
            above = found[-1][0].text if found else ""
            if _SUBSCRIPT.fullmatch(cell.text) and (above == "C" or (above in ("d", "D") and cell.text != "r")):
                found[-1] = [replace(joined_cell([found[-1][0], cell]), text=above + cell.text)]
            else:
                found.append([cell])
        return found

    def with_tables(self, tables: Sequence[tuple[Draft, frozenset[int]]]) -> Iterator[Item]:
        """The lines, with each table in the place of its first. A unit note among a table's lines goes before it."""
        taken = {n for _, lines in tables for n in lines}
        taken |= {n for n, cells in self.values.items() if not cells}
        starts: dict[int, list[Item]] = {}
        for draft, lines in tables:
            notes = [n for n in range(min(lines), max(lines)) if n not in taken and self._is_unit_note(n)]
            starts.setdefault(min(lines), []).extend([*(self.lines[n] for n in notes), draft])
            taken |= set(notes)
        for number, line in enumerate(self.lines):
            yield from starts.get(number, ())
            if number not in taken or not tables:
                yield line


def sheets_of(items: Sequence[Item], vocabulary: Vocabulary) -> Iterator[Item | Sheet]:
    """The items, with a sheet in place of each stretch of lines in which many hold one figure."""
    for page in pages_of(items):
        if _count_lone_figures(page) < _LEAST_LINES:
            yield from page
            continue
        flat = [piece for index in range(len(page)) for piece in _dissolved(page, index)]
        for is_line, group in groupby(flat, key=lambda item: isinstance(item, Line) and item.page is None):
            run = list(group)
            if is_line and _count_lone_figures(run) >= _LEAST_LINES:
                yield Sheet([line for line in run if isinstance(line, Line)], vocabulary)
            else:
                yield from run


def _count_lone_figures(items: Sequence[Item]) -> int:
    return sum(isinstance(item, Line) and kind_of(item.text) == "figure" for item in items)


def _dissolved(page: Sequence[Item], index: int) -> list[Item]:
    grid = page[index]
    if not isinstance(grid, Grid) or grid.layout == "spans" or grid.cells[0].page is not None:
        return [grid]
    lines = lines_of(grid)
    inside = [as_line(line) for line in lines]
    rows = sum(count_figures(line) > _DUMPED_ROWS for line in lines)
    lone = _count_lone_figures([*page[max(index - _LEAST_LINES, 0) : index + _LEAST_LINES + 1], *inside])
    return [*inside] if lone >= _LEAST_LINES and (rows <= _DUMPED_ROWS or lone > _LEAST_LINES * rows) else [grid]
