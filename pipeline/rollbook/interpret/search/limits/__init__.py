"""Tables of tolerances, runouts, clearances and fits that have lost their columns."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise, takewhile

from rollbook.interpret.notation.designations import series_patterns
from rollbook.interpret.search.limits.bands import Bands, bodies_in
from rollbook.interpret.search.limits.header import SUBJECTS, Words, headings_of
from rollbook.interpret.search.printed import Found, Printed, Unreadable, is_caption, is_prose
from rollbook.interpret.search.tokens import Token
from rollbook.interpret.tables.captions import is_unit_note
from rollbook.interpret.vocabulary import Vocabulary

_LONGEST_HEADER = 150
"""In lines. A dump may give each word its own, and strew the first rows among them."""
_CAPTION_REACH = 4
_TAB = 2
"""In characters: a tab with a space beside it. A wider gap was left to keep a cell in its place."""


def limit_tables(tokens: Sequence[Token], lines: Sequence[Printed], vocabulary: Vocabulary) -> Iterator[Found]:
    """Those of one page."""
    bodies = bodies_in(tokens)
    if not bodies:
        return
    taken = {line for body in bodies for line in body.lines}
    figures = {token.line for token in tokens if token.kind not in ("word", "code")}
    page = _Page(lines, range(tokens[0].line, tokens[-1].line + 1), taken, figures, vocabulary)
    for body in bodies:
        around = page.around(body)
        captions = [n for n in around if is_caption(lines[n].text, vocabulary)]
        worded = [n for n in around if n not in captions and page.is_heading(n)]
        caption = lines[captions[0]].text if captions else page.caption_above(min([*around, *body.lines]))
        # A title and a note on the unit stay lines, as they are above any other table.
        titles = [*takewhile(lambda n: _is_title(lines[n].text, vocabulary), () if caption else worded)]
        notes = [n for n in worded if not body.by_column and _is_unit_note(lines[n].text, vocabulary)]
        header = [n for n in worded if n not in titles and n not in notes]
        pieces = [piece for n in header for piece in lines[n].pieces]
        # Where text keeps its places, they give the order of each tier, on however many lines it stands.
        placed = all(_is_fixed_width(lines[n]) for n in body.lines)
        ordered = sorted(pieces, key=lambda piece: 2 * (piece.offset or 0) + len(piece.text)) if placed else pieces
        # Figures among the words of a header are pieces of its first rows, and then its order is lost too.
        strewn = bool(header) and (header[-1] > body.lines[0] or any(header[0] < n < body.lines[0] for n in figures))
        caption = " ".join([caption, *(lines[n].text for n in titles)])
        words = Words([piece.text for piece in ordered], caption, page.headings, vocabulary, strewn)
        if words.subjects and not words.terms & {"rating", "mass"}:
            cells = [[token.cell for token in row] for row in body.rows]
            found = Found(frozenset({*header, *body.lines}), pieces, (), cells, captions[0] if captions else None)
            try:
                yield replace(found, headings=headings_of(body, words))
            except Unreadable as error:
                yield found.as_lost(str(error))


@dataclass(frozen=True)
class _Page:
    lines: Sequence[Printed]
    numbers: range
    taken: set[int]
    """The lines of its bodies."""
    figures: set[int]
    """The lines that hold figures."""
    vocabulary: Vocabulary

    def is_heading(self, number: int) -> bool:
        return number not in self.figures and not is_prose(self.lines[number].text, self.vocabulary)

    @cached_property
    def headings(self) -> list[str]:
        return [self.lines[number].text for number in self.numbers if self.is_heading(number)]

    def around(self, body: Bands) -> list[int]:
        """The lines in which its header may stand: above its rows, or anywhere near its columns."""

        def goes_on(number: int) -> bool:
            text, is_over = self.lines[number].text, body.by_column and number in self.figures
            return not (
                is_over or number in self.taken or is_prose(text, self.vocabulary) or is_caption(text, self.vocabulary)
            )

        first, last = body.lines[0], body.lines[-1]
        above = [*takewhile(goes_on, range(first - 1, max(first - _LONGEST_HEADER, self.numbers.start - 1), -1))][::-1]
        if not body.by_column:
            return above
        below = [*takewhile(self.is_heading, range(last + 1, self.numbers.stop))]
        is_whole = not any(map(self.is_heading, range(first, last)))
        return above if is_whole and above else [*above, *range(first, last), *below]

    def caption_above(self, number: int) -> str:
        near = (self.lines[n].text for n in range(number - 1, max(number - 1 - _CAPTION_REACH, -1), -1))
        return next((text for text in near if is_caption(text, self.vocabulary)), "")


def _is_fixed_width(line: Printed) -> bool:
    gaps = ((b.offset or 0) - (a.offset or 0) - len(a.raw) for a, b in pairwise(line.pieces))
    return len(line.pieces) > 2 and any(gap > _TAB for gap in gaps)


def _is_title(text: str, vocabulary: Vocabulary) -> bool:
    phrase = vocabulary.phrase(text)
    is_about = bool(phrase.terms & {"series", "accuracy"}) and phrase.terms - {"filler"} != {"designation", "series"}
    is_about |= bool(phrase.terms & SUBJECTS and series_patterns(text)) and not (phrase.symbols or " " in text)
    return is_about or not (phrase.terms or phrase.symbols or any(map(str.isdigit, text)))


def _is_unit_note(text: str, vocabulary: Vocabulary) -> bool:
    return is_unit_note(phrase := vocabulary.phrase(text)) and "unit" in phrase.terms
