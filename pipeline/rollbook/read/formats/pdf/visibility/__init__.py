"""A loaded page -> the `Page` that a person sees. What else it holds is set aside with the reason."""

from bisect import bisect
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import pairwise

from rollbook.model.content import Aside, Box, Notice
from rollbook.model.page import Page, Word
from rollbook.read.figures import has_digit
from rollbook.read.formats.pdf.document import MAX_GLYPHS_PER_PAGE, Handle, view_of
from rollbook.read.formats.pdf.missing_fonts import keep_blank_glyphs
from rollbook.read.formats.pdf.painting import Painting, read_painting
from rollbook.read.formats.pdf.tags import read_tags
from rollbook.read.formats.pdf.visibility.annotations import apply_annotations, read_annotations
from rollbook.read.formats.pdf.visibility.canvas import share_inside, share_painted, without
from rollbook.read.formats.pdf.visibility.hidden_text import ILLEGIBLE, HiddenText, Mask, find_hidden_text
from rollbook.read.formats.pdf.visibility.table_pictures import table_pictures
from rollbook.read.formats.pdf.visibility.text_strokes import Strokes, apply_strokes, ink_of, replaced
from rollbook.read.formats.pdf.words import INVISIBLE, SLANTED, PlacedWord, read_words
from rollbook.read.layout.geometry import View, overlap, turn, union
from rollbook.read.layout.tolerances import Em
from rollbook.read.withheld import ANNOTATION, HIDDEN, STRUCK

_GRAZED = 0.2
"""A figure of which more is clipped or covered may have lost a digit to the eye."""
_SLICES_PER_LETTER, _MOST_SLICES = 4, 400
"""How finely the visible part of a word is measured."""
_ROW_FIGURES = 5
"""A line of running text has fewer."""
_GLYPHS_COMPARED = 7
"""pdfium drops a glyph that repeats one of so many before it, at the same place."""
_SCAN = 0.5
"""The share of a page that a scan's picture takes at least."""
_MOST_STROKES = 1000
"""So many strokes through words are painted on one page. Further ones are taken to show."""
_EXHAUSTED = "this page has too many shapes to tell which text they cover, so covered text may have been read."


def visible_page(handle: Handle, number: int, name: str, is_off: Callable[[int], bool] | None) -> Page:
    """`is_off` tells the objects of a layer that is switched off, if the file has such layers."""
    view, painting = view_of(handle), read_painting(handle, is_off)
    keep_blank_glyphs([item for group in painting.groups for item in group.texts])
    hiding = find_hidden_text(handle, painting, is_off)
    found, hidden = _sorted_out(partial(read_words, handle, name, number, hiding.masks), hiding, painting, view)
    aside = partial(set_aside, view=view, number=number)
    machine_read = [one for one in hidden if _is_machine_read(one, hiding, painting)]
    asides = [*aside("text layer of a picture", machine_read)]
    asides += aside(HIDDEN, [one for one in hidden if not _is_machine_read(one, hiding, painting)])
    frames, left_out = on_page(found, view, number)
    annotations = read_annotations(handle)
    apply_annotations(annotations, frames)
    remarks = {annotation.remark: annotation.box for annotation in annotations if annotation.remark}
    asides += [Aside(ANNOTATION, remark, number, view.shown(box, 0)) for remark, box in remarks.items()]
    words = [word for frame in frames.values() for word in frame]
    page = Page(
        number,
        view.crop,
        frames,
        painting.drawing,
        () if _is_fully_ruled(frames.get(0, ()), painting.drawing.lines) else read_tags(handle),
        view.rotation,
        set_aside=(*asides, *left_out),
        notices=[Notice("hidden_text", _EXHAUSTED, number)] if hiding.exhausted else (),
        pictures=list(table_pictures(handle, number, painting, words)) if words else (),
    )
    return with_text_strokes(page, painting.slants, _ink_of_strokes(handle, painting))


def on_page(found: Sequence[PlacedWord], view: View, number: int) -> tuple[dict[int, list[Word]], list[Aside]]:
    """The words of each frame, and those that are slanted or lie outside the page."""
    crops = [turn(view.crop, frame) for frame in range(4)]
    frames: dict[int, list[Word]] = defaultdict(list)
    asides, outside = [], []
    for one in found:
        frame, word, _ = one
        if frame == SLANTED:
            asides.append(Aside("slanted text", word.text, number, view.shown(word.box, 0)))
            continue
        left, top, right, bottom = crops[frame]
        if word.right > left and word.left < right and top < word.baseline < bottom + 2:
            if word.left < left - 1 or word.right > right + 1:
                word.doubt = "the edge of the page cuts the text"
            frames[frame].append(word)
        else:
            outside.append(one)
    return dict(frames), [*asides, *set_aside("outside the page", outside, view, number)]


def with_text_strokes(page: Page, slants: Sequence[Box], ink: Callable[[Box, Box], float | None]) -> Page:
    """With the strokes that belong to the text taken into it, and out of the drawing. For `ink`, see `Strokes`."""

    def ink_in(frame: int, stroke: Box, box: Box) -> float | None:
        return ink(turn(stroke, -frame), turn(box, -frame))

    frames, asides = dict(page.words), list(page.set_aside)
    used: set[Box] = set()
    for frame, words in page.words.items():
        lines = [turn(line, frame) for line in page.drawing.lines] if frame else page.drawing.lines
        strokes = Strokes(lines, [turn(slant, frame) for slant in slants], partial(ink_in, frame))
        used.update(turn(line, -frame) for line in apply_strokes(words, strokes))
        if gone := set(replaced(words, lines)):
            frames[frame] = [word for word in words if word not in gone]
            view = View(page.crop, page.rotation)
            asides += [Aside(STRUCK, w.text, page.number, view.shown(w.box, frame)) for w in words if w in gone]
    drawing = replace(page.drawing, lines=[line for line in page.drawing.lines if line not in used]) if used else None
    return replace(page, words=frames, drawing=drawing or page.drawing, set_aside=tuple(asides))


def set_aside(reason: str, found: Iterable[PlacedWord], view: View, number: int) -> Iterator[Aside]:
    """One for each line, so that a row can be told."""
    lines: dict[tuple[int, int], list[Word]] = defaultdict(list)
    for frame, word, _ in found:
        lines[max(frame, 0), round(word.baseline)].append(word)
    for (frame, _), words in sorted(lines.items()):
        text = " ".join(word.text for word in sorted(words, key=lambda word: word.left))
        yield Aside(reason, text, number, view.shown(union(word.box for word in words), frame))


def _is_fully_ruled(words: Sequence[Word], lines: Sequence[Box]) -> bool:
    """Whether upright rules part the cells of every row of figures. Tags, which are slow to read, then add nothing."""
    figures = Counter(round(word.baseline) for word in words if word.text[-1].isdigit())
    rows = [(baseline, count) for baseline, count in figures.items() if count >= _ROW_FIGURES]
    uprights = [(top, bottom) for left, top, right, bottom in lines if bottom - top > right - left]
    tops, bottoms = sorted(top for top, _ in uprights), sorted(bottom for _, bottom in uprights)
    return bool(rows) and all(2 * (bisect(tops, y - 1) - bisect(bottoms, y - 1)) >= count for y, count in rows)


def _sorted_out(
    read: Callable[[], list[PlacedWord]], hiding: HiddenText, painting: Painting, view: View
) -> tuple[list[PlacedWord], list[PlacedWord]]:
    """The words that show, and those that do not."""
    # pdfium drops a glyph that repeats one at the same place, so the two kinds must not meet.
    with without(list(hiding.hidden)):
        found = read()
    hidden: list[PlacedWord] = []
    if hiding.hidden:
        with without([item for item in hiding.colours if item not in hiding.hidden]):
            hidden = read()
    # Hidden text beside visible text is a leftover. Where most text is hidden, the page is a scan that a machine read.
    mostly_invisible = 2 * sum(one.item in hiding.invisible for one in hidden) > len(found) + len(hidden)
    if mostly_invisible or (len(hidden) > len(found) and _is_scan(painting, view)):
        for one in hidden:
            one.word.doubt = INVISIBLE
            one.word.id += MAX_GLYPHS_PER_PAGE
        return [*found, *hidden], []
    if hiding.masks:
        masked = _masked(found, hiding)
        found, hidden = [one for one in found if one.word not in masked], hidden + list(masked.values())
    return found, hidden


def _is_machine_read(one: PlacedWord, hiding: HiddenText, painting: Painting) -> bool:
    pictures = painting.drawing.pictures if one.item in hiding.invisible else ()
    return any(overlap(turn(one.word.box, -max(one.frame, 0)), picture) for picture in pictures)


def _is_scan(painting: Painting, view: View) -> bool:
    return sum(share_inside(view.crop, picture) for picture in painting.drawing.pictures) > _SCAN


def _masked(found: Sequence[PlacedWord], hiding: HiddenText) -> dict[Word, PlacedWord]:
    """The hidden words of objects that show in part. Figures that show in part are doubted."""
    masked = {}
    for one in found:
        frame, word, item = one
        if item in hiding.masks and frame != SLANTED:
            share = max(mask(turn(ink_of(word), -frame)) for mask in hiding.masks[item])
            if share > ILLEGIBLE:
                masked[word] = one
            elif share:
                _cut_to_visible(word, frame, hiding.masks[item])
                if share > _GRAZED and has_digit(word.text):
                    word.doubt = word.doubt or "the figure is partly clipped or covered"
    for gone in (word for word in masked if has_digit(word.text)):
        for _, word, _ in found:
            follows = abs(word.id - gone.id) <= len(gone.text) + _GLYPHS_COMPARED
            if (
                follows
                and abs(word.baseline - gone.baseline) < 1
                and word not in masked
                and overlap(word.box, gone.box)
            ):
                word.doubt = word.doubt or "the figure is printed over a covered one"
    return masked


def _cut_to_visible(word: Word, frame: int, masks: Sequence[Mask]) -> None:
    """A word that is clipped at the edge of its cell must keep clear of the next."""
    left, top, right, bottom = ink_of(word)
    count = min(_SLICES_PER_LETTER * len(word.text), _MOST_SLICES)
    slices = list(pairwise(left + (right - left) * n / count for n in range(count + 1)))
    shown = [(a, b) for a, b in slices if all(mask(turn((a, top, b, bottom), -frame)) < ILLEGIBLE for mask in masks)]
    if shown:
        start, end = shown[0][0], shown[-1][1]
        padding = min(Em.SPACE * word.size, (end - start) / 3)
        word.left, word.right = start + padding * (start > left), end - padding * (shown[-1] != slices[-1])


def _ink_of_strokes(handle: Handle, painting: Painting) -> Callable[[Box, Box], float | None]:
    """A stroke may be white, clipped, as broad as a highlighter, or under the shade of a merged cell."""
    budget = iter(range(_MOST_STROKES))

    def ink(stroke: Box, box: Box) -> float | None:
        return share_painted(handle, painting.stroke_items[stroke], box) if next(budget, None) is not None else None

    return ink
