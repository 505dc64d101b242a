"""Which product each part of a document is about. Nothing is taken from a table before that is known."""

from collections import Counter, defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import groupby, takewhile
from pathlib import PurePosixPath

from rollbook.interpret.scope.headings import Headings, headings_of
from rollbook.interpret.scope.names import LIST, OURS, mention_in
from rollbook.interpret.scope.strips import Strip, strips_of
from rollbook.interpret.scope.verdicts import Basis, Verdict, Walk, verdict_on
from rollbook.interpret.vocabulary import Vocabulary
from rollbook.model.content import Content, Grid, Line
from rollbook.model.schema.sources import Product
from rollbook.project.profile import Profile
from rollbook.project.statements import stated_for

COVER = 2
"""So many pages at either end of a PDF are always read, for the title and the colophon."""
_CHAPTER = 600
"""In lines. What goes on so long under one name is a chapter, and no passing mention."""


@dataclass
class Section:
    product: Product
    basis: Basis
    name: str
    """Of the product, as printed. For what catalog.toml states, the reason."""
    blocks: list[Line | Grid] = field(default_factory=list)


def sections_of(
    content: Content, document_id: str, profile: Profile, vocabulary: Vocabulary, skipped: Mapping[int, str]
) -> list[Section]:
    """In reading order. `skipped` names the product of each page that `content` leaves out."""
    strips, verdicts, headings = judged(content, document_id, profile, vocabulary, skipped)
    sections: list[Section] = []
    apart: dict[Verdict, Section] = {}
    for block, group in groupby(range(len(strips)), key=lambda index: strips[index].block):
        for verdict, piece in _pieces(content.blocks[block], list(group), strips, verdicts, headings):
            last = sections[-1] if sections else None
            if verdict.product == "other" and verdict in apart:
                last = apart[verdict]
            elif not last or verdict.product == "other" or not _continues(last, verdict):
                sections.append(last := Section(verdict.product, verdict.basis, verdict.name))
                apart[verdict] = last
            last.blocks.append(piece)
    return sections


def foreign_places(sections: Sequence[Section]) -> Callable[[int | None, int | None], bool]:
    """A test of whether a page and line lie within a run of other products' sections."""
    runs = []
    for is_other, run in groupby(sections, key=lambda section: section.product == "other"):
        blocks = [block for section in run for block in section.blocks]
        ends = (blocks[0], blocks[-1])
        first, last = (b if isinstance(b, Line) else b.cells[end] for b, end in zip(ends, (0, -1), strict=True))
        runs.append((is_other, (first.page or 0, first.line or 0), (last.page or 0, last.line or 0)))

    def is_foreign(page: int | None, line: int | None) -> bool:
        return {is_other for is_other, first, last in runs if first <= (page or 0, line or 0) <= last} == {True}

    return is_foreign


def judged(
    content: Content, document_id: str, profile: Profile, vocabulary: Vocabulary, skipped: Mapping[int, str]
) -> tuple[list[Strip], list[Verdict], Headings]:
    """Each line and row with its verdict."""
    strips = list(strips_of(content.blocks))
    headings = headings_of(strips, content.blocks, content.furniture, vocabulary)
    headings.title = headings.title or mention_in(PurePosixPath(document_id).stem.replace("_", " ").title(), vocabulary)
    headings.names_ours |= bool(headings.title and headings.title.kinds & OURS)
    verdicts = Walk(strips, headings, skipped, vocabulary).verdicts()
    _settle_opening(verdicts, headings)
    for verdict, lines in Counter(verdicts).items():
        # One heading is enough for a long chapter, or where crossed rollers are never named.
        if verdict.basis == "named" and (lines > _CHAPTER or not headings.names_ours):
            verdict.basis = "firm"
    if content.has_sheets or content.format == "zip":
        _reopen_at_sheets(strips, verdicts, headings)
    _settle_rows(strips, verdicts, headings)
    for entry in stated_for(profile.document, document_id):
        if entry.product:
            stated = Verdict(entry.product, "stated", entry.reason.rstrip("."))
            for index, strip in enumerate(strips):
                if entry.covers(strip.first.page, strip.first.line):
                    verdicts[index] = stated
    return strips, verdicts, headings


def _settle_opening(verdicts: Sequence[Verdict], headings: Headings) -> None:
    """What comes before the first name is front matter of the same document, unless it has parts of its own.

    A document that names many products and never crossed rollers is a general catalog, all of it.
    """
    first = next((verdict for verdict in verdicts if verdict.product != "unknown"), None)
    others = {said.key for said in headings.mentions.values() if said.kind in ("other_bearing", "other_product")}
    if not headings.names_ours and len(others) >= LIST:
        for verdict in verdicts:
            verdict.product, verdict.basis = "other", "firm"
    elif first and verdicts[0].product == "unknown" and not verdicts[0].series:
        general = any(verdict.product == "other" and verdict.series for verdict in verdicts)
        ours = first.product == "crossed_roller" or (not general and any(v.kind in OURS for v in verdicts))
        verdicts[0].product, verdicts[0].basis = ("crossed_roller", "named") if ours else ("other", "hinted")


def _reopen_at_sheets(strips: Sequence[Strip], verdicts: list[Verdict], headings: Headings) -> None:
    """The sheets of a workbook do not go on from one another."""
    named = {*headings.running, *(strips[index].leaf for index in headings.sections)}
    for leaf, group in groupby(range(len(strips)), key=lambda index: strips[index].leaf):
        indexes = list(group)
        if leaf not in named and verdicts[indexes[0]].product == "other":
            verdicts[indexes[0] : indexes[-1] + 1] = [Verdict("unknown", "hinted")] * len(indexes)


def _settle_rows(strips: Sequence[Strip], verdicts: list[Verdict], headings: Headings) -> None:
    """A list may give the product of each row in a column. One of applications names no bearings.

    A comparison has its products in columns, and prints no part for the first time.
    """
    listing = {strip.block for strip in strips if strip.block in headings.comparisons and strip.series}
    compared = Verdict("other", "firm", "a comparison")
    for index, strip in enumerate(strips):
        if strip.block in headings.comparisons and strip.block not in listing:
            verdicts[index] = compared
    by_block: dict[int, list[int]] = defaultdict(list)
    for index in headings.rows:
        by_block[strips[index].block].append(index)
    for indexes in by_block.values():
        if {headings.rows[index].kind for index in indexes} & {*OURS, "other_bearing"}:
            made: dict[str, Verdict] = {}
            for index in indexes:
                said = headings.rows[index]
                if said.kind != "any_bearing":
                    verdicts[index] = made.setdefault(said.key, verdict_on(said, "firm"))


def _continues(section: Section, verdict: Verdict) -> bool:
    return section.product == verdict.product and (section.basis == "stated") == (verdict.basis == "stated")


def _pieces(
    block: Line | Grid, indexes: list[int], strips: Sequence[Strip], verdicts: Sequence[Verdict], headings: Headings
) -> list[tuple[Verdict, Line | Grid]]:
    """A grid about several products is cut by its rows. A piece without a header gets that of the whole."""
    if isinstance(block, Line) or len({verdicts[index] for index in indexes}) == 1:
        return [(verdicts[indexes[0]], block)]

    def is_worded(index: int) -> bool:
        return not strips[index].is_row and index not in headings.rows

    top = list(takewhile(is_worded, indexes))
    header = [index for index in top if index not in headings.sections or len(strips[index].cells) > 2]
    # Only in ragged text may the lines before a heading be the end of something else.
    shared = top if block.layout != "ragged" and len(top) < len(indexes) else []
    rows: dict[object, list[int]] = {}
    for index in indexes[len(shared) :]:
        verdict = verdicts[index]
        rows.setdefault(verdict if verdict.product == "other" else verdict.product, []).append(index)
    pieces: list[tuple[Verdict, Line | Grid]] = []
    for number, own in enumerate(rows.values()):
        worded = list(takewhile(is_worded, own))
        if not number:
            kept = [*shared, *own]
        elif len(worded) < len(own) and all(index in headings.mentions for index in worded):
            kept = [*header, *own[len(worded) :]]
        else:
            kept = own
        cells = tuple(cell for index in dict.fromkeys(kept) for cell in strips[index].cells)
        pieces.append((verdicts[own[0]], replace(block, cells=cells)))
    return pieces
