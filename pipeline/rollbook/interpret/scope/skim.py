"""Choose the pages of a PDF that are worth laying out, from a glance at their text."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from rollbook.interpret.scope import COVER, judged
from rollbook.interpret.scope.names import OURS
from rollbook.interpret.vocabulary import Vocabulary
from rollbook.model.content import Content, Line
from rollbook.project.profile import Profile
from rollbook.project.statements import stated_for
from rollbook.read.characters import plain_characters

_BLANKS = 2
"""More pages than this without text, in a row, may be a scanned chapter."""


@dataclass(frozen=True)
class Skim:
    to_read: tuple[int, ...] = ()
    """Counted from 0."""
    skipped: dict[int, str] = field(default_factory=dict)
    """The product of each other page, by its number from 1."""


def skim(texts: Sequence[str], document_id: str, profile: Profile, vocabulary: Vocabulary) -> Skim:
    """A page is skipped only if it and its neighbours are firmly about other products.

    The order of its lines is that of the file, so a page with any heading of crossed rollers is read whole.
    """
    lines = tuple(
        Line(text, text, page=number)
        for number, page in enumerate(texts, 1)
        for text in plain_characters(page).split("\n")
        if text.strip()
    )
    strips, verdicts, headings = judged(Content("pdf", lines), document_id, profile, vocabulary, {})
    names: dict[int, str] = {}
    wanted = {*range(1, COVER + 1), *range(len(texts) - COVER + 1, len(texts) + 1)}
    for index, (strip, verdict) in enumerate(zip(strips, verdicts, strict=True)):
        names.setdefault(strip.leaf, verdict.name)
        heads_ours = index in headings.sections and headings.mentions[index].kind in OURS
        if verdict.product == "other" and (verdict.basis == "stated" or (verdict.basis == "firm" and not heads_ours)):
            continue
        wanted.update((strip.leaf - 1, strip.leaf, strip.leaf + 1))
    # Covers are often pictures, and a file of which only pictures are read would pass for a scan.
    wanted.update(sorted(names)[:1])
    stated = [entry for entry in stated_for(profile.document, document_id) if entry.product]
    skipped = {}
    for number in range(1, len(texts) + 1):
        entry = next((entry for entry in reversed(stated) if entry.covers(number, None)), None)
        if entry:
            name = entry.reason.rstrip(".") if entry.product == "other" else None
        else:
            name = None if number in wanted else names.get(number, _name_around(number, names, wanted))
        if name is not None:
            skipped[number] = name
    to_read = tuple(index for index in range(len(texts)) if index + 1 not in skipped)
    # A file of which nothing is read could not be told from one that cannot be read.
    return Skim(to_read or (0,), {number: name for number, name in skipped.items() if to_read or number > 1})


def _name_around(number: int, names: dict[int, str], wanted: set[int]) -> str | None:
    """A page without text belongs to the chapter around it."""
    before = next((n for n in range(number - 1, number - 1 - _BLANKS, -1) if n in names), None)
    after = next((n for n in range(number + 1, number + 1 + _BLANKS) if n in names), None)
    if before is None or after is None or after - before - 1 > _BLANKS or wanted & {before, after}:
        return None
    return names[before]
