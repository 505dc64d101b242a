"""Make one document of its pages."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from rollbook.model.content import Aside, Content, Grid, Line, Notice
from rollbook.model.errors import UnreadableFile
from rollbook.read.layout.blocks import PageBlocks
from rollbook.read.layout.continued import Joined
from rollbook.read.layout.furniture import find_furniture, is_page_number
from rollbook.read.layout.spreads import with_spreads_joined
from rollbook.read.layout.text.patterns import says_continued

_WITHHELD = {
    "none": "has no text: it is blank, a picture or a scan. Any table on it was not read.",
    "unmapped": "is set in fonts that have no character map. Any table on it was not read.",
    "partly_unmapped": "has text in a font with no character map. That text was not read.",
}


def assemble(pages: Sequence[PageBlocks], name: str, format: str = "pdf") -> Content:
    """Join continued tables and drop page furniture. Refuses a file in which no page can be read."""
    pages = sorted(pages, key=lambda page: page.number)
    _refuse_if_unreadable(pages, name)
    dropped, running = find_furniture(pages)
    printed, pages = pages, with_spreads_joined(pages)
    notices: list[Notice] = []
    aside: list[Aside] = []
    for page, joined in zip(printed, pages, strict=True):
        notices += page.notices
        aside += joined.set_aside
        aside += [_furniture(block) for block in page.blocks if isinstance(block, Line) and block in dropped]
        only_furniture = all(isinstance(block, Line) and block in dropped for block in page.blocks)
        text = "none" if only_furniture and page.text == "readable" else page.text
        if text != "readable" and not page.notices:
            notices.append(Notice("page_without_text", f"Page {page.number} {_WITHHELD[text]}", page.number))
    blocks = _joined(pages, dropped, running)
    aside += [repeat for block in blocks if isinstance(block, Joined) for repeat in block.repeats]
    margins = dropped | running
    furniture = [b for page in pages for b in page.blocks if isinstance(b, Line) and b in margins]
    furniture = sorted([*furniture, *(page.tab for page in pages if page.tab)], key=lambda line: line.page or 0)
    return Content(
        format,
        _with_heading_levels(list(_finished(blocks))),
        tuple(notices),
        set_aside=tuple(aside),
        furniture=tuple(line for line in furniture if not is_page_number(line.text)),
        pictures=tuple(picture for page in pages for picture in page.pictures),
    )


def _with_heading_levels(blocks: list[Line | Grid]) -> tuple[Line | Grid, ...]:
    """The document's largest headings are of level 1, the next of level 2, and so on."""
    sizes = sorted({_size(block) for block in blocks if isinstance(block, Line) and block.heading}, reverse=True)
    return tuple(
        replace(block, heading=sizes.index(_size(block)) + 1) if isinstance(block, Line) and block.heading else block
        for block in blocks
    )


def _size(line: Line) -> int:
    left, top, right, bottom = line.box or (0, 0, 0, 0)
    return round(min(right - left, bottom - top))


def _furniture(line: Line) -> Aside:
    reason = "page number" if is_page_number(line.text) else "running header or footer"
    return Aside(reason, line.text, line.page, line.box, line.words)


def _refuse_if_unreadable(pages: Sequence[PageBlocks], name: str) -> None:
    # A page number or a stamp on each page of a scan is no text layer.
    blocks = [block for page in pages for block in page.blocks]
    if any(page.notices for page in pages if not page.blocks):
        return
    if any(not isinstance(block, Line) or any(letter.isalpha() for letter in block.text) for block in blocks):
        return
    if any(page.text in ("unmapped", "partly_unmapped") for page in pages):
        raise UnreadableFile(
            f"{name}: the PDF's fonts have no character map, so its text cannot be read. Ask the maker for another "
            "copy, or run it through OCR and save the checked tables as CSV or xlsx."
        )
    raise UnreadableFile(
        f"{name}: the PDF has no text layer: it is a scan, or its text is drawn as outlines. Ask the maker for a "
        "copy with text, or run it through OCR and save the checked tables as CSV or xlsx."
    )


def _joined(pages: Sequence[PageBlocks], dropped: set[Line], running: set[Line]) -> list[Line | Joined]:
    blocks: list[Line | Joined] = []
    last: Joined | None = None
    ends_on, adjoins = 0, False
    for page in pages:
        for block in page.blocks:
            if not isinstance(block, Line):
                is_open = last and ends_on == page.number - 1 and (adjoins or last.shares_tag_with(block))
                if not (last and is_open and last.extend(block)):
                    last = Joined(block)
                    blocks.append(last)
                ends_on, adjoins = block.grid.cells[-1].page or page.number, True
            elif block not in dropped:
                blocks.append(block)
                adjoins = adjoins and (block in running or says_continued(block.text))
    return blocks


def _finished(blocks: list[Line | Joined]) -> Iterator[Line | Grid]:
    for block in blocks:
        if isinstance(block, Line):
            yield block
        elif block.is_fragment:
            yield from block.first.as_lines
        else:
            yield block.grid()
