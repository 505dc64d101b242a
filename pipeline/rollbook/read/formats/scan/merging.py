"""Decide what of a page OCR must read, and make one `Page` of that and the text layer."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from rollbook.model.content import Aside, Box, Notice, Picture
from rollbook.model.page import UNMAPPED, Drawing, Page, Word
from rollbook.read.formats.pdf.words import INVISIBLE
from rollbook.read.formats.scan.recognised import TOO_COARSE, Recognised
from rollbook.read.layout import PageBlocks
from rollbook.read.layout.blocks import PageTable
from rollbook.read.layout.geometry import View, area, contains, turn

TOO_POOR = "scan_too_poor"
_MISREAD = 0.25
"""Where the checks fail more of an area's figures, those that pass them cannot be trusted either."""
_FEWEST_MISREAD = 6
_FILLS_PAGE = 0.6
"""A picture that covers more of its page is a scan of that page, unless the page has a table of real text."""
_NUMBER = re.compile(r"[-+]?\d+(?:[.,]\d+)*")


def needs_ocr(page: PageBlocks) -> bool:
    holders = [block.grid.cells[0] if isinstance(block, PageTable) else block for block in page.blocks]
    if page.text != "readable" or any(holder.doubt == INVISIBLE for holder in holders):
        return True
    has_table = any(isinstance(block, PageTable) for block in page.blocks)
    return any(
        picture.tabular or (not has_table and _fills(picture, page.width * page.height)) for picture in page.pictures
    )


def areas_to_read(page: Page) -> list[Box]:
    """On the page as a viewer shows it: the pictures of tables on a page of text, else all of it."""
    whole = View(page.crop, page.rotation).shown(page.crop, 0)
    tables = [picture for picture in page.pictures if picture.tabular and picture.box]
    is_textless = any(not _is_known(word) for words in page.words.values() for word in words) or not page.words
    if is_textless or not tables or any(_fills(picture, area(whole)) for picture in tables):
        return [whole]
    areas: list[Box] = []
    for left, top, right, bottom in sorted((p.box for p in tables if p.box), key=area, reverse=True):
        box = max(left, 0), max(top, 0), min(right, whole[2]), min(bottom, whole[3])
        if box[0] < box[2] and box[1] < box[3] and not any(contains(other, box, 1) for other in areas):
            areas.append(box)
    return areas


def visible_boxes(page: Page) -> list[Box]:
    view = View(page.crop, page.rotation)
    return [view.shown(word.box, frame) for frame, words in page.words.items() for word in words if _is_known(word)]


def merged(page: Page, areas: Sequence[Recognised]) -> Page:
    """A page on which OCR found nothing stays as it is, with the notices that it has."""
    if not any(found.words for found in areas):
        return page
    notices = list(_notices(page, areas))
    areas = [Recognised(found.area) if _is_illegible(found.words) else found for found in areas]
    has_figures = all(any(_NUMBER.fullmatch(word.text) for word in found.words) for found in areas)
    view = View(page.crop, page.rotation)
    skew = areas[0].skew if contains(areas[0].area, view.shown(page.crop, 0), 1) else 0.0
    words = defaultdict(list, {frame: [*filter(_is_known, own)] for frame, own in page.words.items()})
    replaced = [word for own in page.words.values() for word in own if not _is_known(word)]
    taken = [word.id for own in page.words.values() for word in own] + [n for a in page.set_aside for n in a.words]
    number = max(taken, default=-1)
    for found in areas:
        hidden = [word for word in page.words.get(found.frame, ()) if word.doubt == INVISIBLE]
        for word in found.words:
            number += 1
            dissent = _dissent(word, hidden, turn(page.crop, found.frame), skew)
            words[found.frame].append(replace(word, id=number, doubt=word.doubt or dissent))
    ids = tuple(word.id for word in replaced)
    aside = Aside("read again by OCR", " ".join(word.text for word in replaced), page.number, None, ids)
    return replace(
        page,
        words={frame: own for frame, own in words.items() if own},
        drawing=_drawing(page, areas),
        tags=() if replaced else page.tags,
        blur=max(found.blur for found in areas),
        skew=skew,
        set_aside=(*page.set_aside, aside) if replaced else page.set_aside,
        notices=(*page.notices, *notices),
        pictures=[picture for picture in page.pictures if picture.tabular and not (notices or has_figures)],
    )


def _is_known(word: Word) -> bool:
    return word.doubt != INVISIBLE and UNMAPPED not in word.text


def _fills(picture: Picture, page_area: float) -> bool:
    return picture.box is not None and area(picture.box) > _FILLS_PAGE * page_area


def _drawing(page: Page, areas: Sequence[Recognised]) -> Drawing:
    """Within an area only what OCR saw counts: the outline of an `l` is no rule."""
    view = View(page.crop, page.rotation)

    def outside(box: Box) -> bool:
        return not any(contains(found.area, view.shown(box, 0), 1) for found in areas)

    own, seen = page.drawing, [found.drawing for found in areas]
    return Drawing(
        [*filter(outside, own.lines), *(line for drawing in seen for line in drawing.lines)],
        [*(shade for shade in own.shades if outside(shade[0])), *(s for drawing in seen for s in drawing.shades)],
        [*filter(outside, own.curves), *(curve for drawing in seen for curve in drawing.curves)],
        [*filter(outside, own.pictures)],
    )


def _dissent(word: Word, hidden: Sequence[Word], crop: Box, skew: float) -> str | None:
    """An invisible text layer is another engine's reading. Where it has a number too, that must be the same."""
    if not hidden or not _NUMBER.fullmatch(word.text):
        return None
    middle = complex(crop[0] + crop[2], crop[1] + crop[3]) / 2
    straight = complex((word.left + word.right) / 2, word.baseline - 0.35 * word.size)
    at = middle + (straight - middle) * complex(math.cos(math.radians(skew)), math.sin(math.radians(skew)))
    for other in hidden:
        if other.left <= at.real <= other.right and other.baseline - word.size <= at.imag <= other.baseline:
            text = other.text.replace("−", "-")
            # It may have parted the sign from its digits, or joined groups of thousands.
            joins = other.right - other.left > 1.3 * (word.right - word.left) and word.text in text
            if _NUMBER.fullmatch(text) and text not in (word.text, word.text.lstrip("-+")) and not joins:
                return f'OCR read "{word.text}", and the scan\'s own invisible text says "{text}"'
    return None


def _is_illegible(words: Sequence[Word]) -> bool:
    figures = [word for word in words if _NUMBER.fullmatch(word.text)]
    misread = sum(word.doubt not in (None, TOO_COARSE) for word in figures)
    return misread > max(_MISREAD * len(figures), _FEWEST_MISREAD)


def _notices(page: Page, areas: Sequence[Recognised]) -> Iterator[Notice]:
    """Those of poor pages become one for the document."""
    figures = [word for found in areas for word in found.words if _NUMBER.fullmatch(word.text)]
    if any(_is_illegible(found.words) for found in areas):
        yield Notice(TOO_POOR, "nothing was taken from", page.number)
    elif 2 * sum(word.doubt == TOO_COARSE for word in figures) > len(figures):
        yield Notice(TOO_POOR, "the figures are flagged on", page.number)
    elif any(found.passed_over for found in areas):
        message = f"Page {page.number} has more text than OCR reads on one page. Scan its lower part by itself."
        yield Notice("page_partly_read", message, page.number)
