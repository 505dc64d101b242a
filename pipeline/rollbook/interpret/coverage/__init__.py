"""What a document prints and did not give: designations, and tolerance tables that only their captions show.

It looks at the text and at what was written down, and at nothing of how tables are read.
"""

import shlex
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence

from rollbook.interpret.account.ledger import Ledger
from rollbook.interpret.coverage.listing import own_parts
from rollbook.interpret.coverage.mentions import Mention, mentions_in, plain_key
from rollbook.interpret.coverage.passages import Passages
from rollbook.interpret.notation.designations import Designation
from rollbook.interpret.tables.table import Table
from rollbook.model.content import Cell, Grid, Line
from rollbook.model.places import joined_ranges, place, places, some
from rollbook.model.schema.declare import content_id
from rollbook.model.schema.references import PrintedReference
from rollbook.model.schema.review import Finding
from rollbook.model.schema.sources import Observation, SourceTable
from rollbook.model.schema.staging import Outcome, PrintedName, PrintedPart

MISSING_PARTS = "missing_parts"
_NAMES_SHOWN = 3


def printed_names(
    blocks: Sequence[Line | Grid], ours: Collection[int], passages: Passages, tables: Sequence[Table], ledger: Ledger
) -> Iterator[PrintedName]:
    """Each designation once. `ours` has the `id` of every line and cell of the crossed roller sections."""
    parts = {r.part_id: r for r in ledger.records if isinstance(r, PrintedPart)}
    accounts = {r.table_id: r for r in ledger.records if isinstance(r, SourceTable)}
    tabled = {_place(cell): accounts[table.table_id] for table in tables for cell in table.cells}
    referred = {plain_key(r.name) for r in ledger.records if isinstance(r, PrintedReference)}
    read = [Designation(part.designation, part.series, part.size, part.suffix) for part in parts.values()]
    keys = {plain_key(name.text) for name in read}
    starts = {(*_place(cell), cell.column) for cell in ledger.key_cells}
    own: list[Mention] = []
    others: list[Mention] = []
    for mention in mentions_in(passages.strips, blocks):
        account = tabled.get(_place(mention.source))
        if id(mention.source) not in ours or (account and account.product == "other"):
            others.append(mention)
        elif plain_key(mention.name.text) not in referred and not _begins_a_wrapped_name(mention, starts, keys):
            # A table of tolerances or speeds may name a size for all its variants.
            lists_parts = not account or account.status != "read" or account.kind == "dimensions"
            own.append(mention if lists_parts else mention._replace(is_entry=False))
    listed = own_parts(_without_followers(own, keys), others, read, passages, ledger.vocabulary)
    found = _in_their_tables(listed, passages)
    named = {passages.around(mention.strip) for mention in found.values()}
    cells = {r.subject: r for r in reversed(ledger.records) if isinstance(r, Observation)}

    def printed(part_id: str, name: Designation, outcome: Outcome, at: Observation | Cell | Line) -> PrintedName:
        mention = found.get(plain_key(name.text))
        passage = passages.around(mention.strip) if mention else passages.at(at.page, at.line)
        first, last = passages.ends(passages.with_other_half(passage, named))
        account = tabled.get(_place(mention.source)) if mention and outcome != "read" else None
        return PrintedName(
            document_id=ledger.document_id,
            part_id=part_id,
            designation=name.text,
            series=name.series,
            outcome=outcome,
            reason=account.reason if account and account.status == "unread" else None,
            page=at.page,
            line=at.line,
            range_start=first,
            range_end=last,
        )

    for part_id, name in zip(parts, read, strict=True):
        seen = found.get(plain_key(name.text))
        at = cells.get(part_id) or (seen.source if seen else Line("", ""))
        yield printed(part_id, name, "read" if part_id in cells else "unread", at)
    for name, _, source, _ in (mention for key, mention in found.items() if key not in keys):
        is_unwanted = (account := tabled.get(_place(source))) and account.kind == "unwanted"
        yield printed(ledger.part_id(name), name, "unwanted" if is_unwanted else "unread", source)


def _place(source: Cell | Line) -> tuple[object, ...]:
    return source.page, source.line, source.box


def _begins_a_wrapped_name(mention: Mention, starts: Collection[object], keys: Collection[str]) -> bool:
    """`starts` are the places of the cells from which designations were read."""
    key, source = plain_key(mention.name.text), mention.source
    is_cut = key not in keys and isinstance(source, Cell) and (*_place(source), source.column) in starts
    return is_cut and any(other.startswith(key) for other in keys)


def _in_their_tables(mentions: Sequence[Mention], passages: Passages) -> dict[str, Mention]:
    """Of the places of each designation, that in its dimension table, and not a drawing's label or a sentence."""
    company = Counter((passages.around(mention.strip), mention.name.series) for mention in mentions)
    by_key: dict[str, list[Mention]] = defaultdict(list)
    for mention in mentions:
        by_key[plain_key(mention.name.text)].append(mention)

    def rank(mention: Mention) -> tuple[int, ...]:
        passage, is_row = passages.around(mention.strip), passages.strips[mention.strip].is_row
        return mention.is_entry, passages.has_ratings(passage), company[passage, mention.name.series], is_row

    return {key: max(reversed(own), key=rank) if len(own) > 1 else own[0] for key, own in by_key.items()}


def _without_followers(mentions: Sequence[Mention], parts: Collection[str]) -> list[Mention]:
    """A maker's twins in one row begin alike. A name that does not, and never comes first, is another maker's."""
    first: dict[int, str] = {}
    for mention in mentions:
        if mention.strip not in first or plain_key(mention.name.text) in parts:
            first[mention.strip] = mention.name.series
    initials = {series[:1] for series in first.values()}
    return [mention for mention in mentions if mention.name.series[:1] in initials]


def missing_parts(names: Iterable[PrintedName], elsewhere: Collection[str] = ()) -> Iterator[Finding]:
    """One warning for each document and series. `elsewhere` are the parts that other documents give."""
    unread: dict[tuple[str, str], list[PrintedName]] = defaultdict(list)
    for name in sorted(names, key=lambda name: (name.page or 0, name.line or 0)):
        if name.outcome == "unread":
            unread[name.document_id, name.series].append(name)
    for (document_id, series), own in unread.items():
        first, known = own[0], sum(name.part_id in elsewhere for name in own)
        count = f"{len(own)} designations of {series} are" if len(own) > 1 else f"a designation of {series} is"
        listed = some([name.designation for name in own], _NAMES_SHOWN)
        where = places((name.page, name.line) for name in own)
        why = next((f": {name.reason}" for name in own if name.reason), "")
        others = f" Other documents give {known} of them, perhaps with other values." if known else ""
        ranges = joined_ranges(((n.range_start, n.range_end) for n in own if n.range_start and n.range_end), gap=1)
        said = f"{count} printed and not read ({listed}; {where}){why}."
        advice = how_to_type(document_id, first.page is not None, ranges)
        yield Finding(
            finding_id=content_id("f", document_id, MISSING_PARTS, series),
            severity="warning",
            check_name=MISSING_PARTS,
            document_id=document_id,
            subject=series,
            message=f"{place(document_id, first.page, first.line)}: {said}{others} {advice}",
            page=first.page,
            line=first.line,
        )


def how_to_type(document_id: str, has_pages: bool, ranges: Sequence[tuple[int | None, int | None]]) -> str:
    options = [f" --{'pages' if has_pages else 'lines'} {first}-{last}" for first, last in ranges if first] or [""]
    more = f", then with{','.join(options[1:])}" if options[1:] else ""
    return f"To type the table in, run `rollbook transcribe {shlex.quote(f'raw/{document_id}')}{options[0]}`{more}."
