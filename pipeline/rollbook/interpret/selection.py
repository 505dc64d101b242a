"""The tables to read: those that the headings leave to crossed rollers, and the figures do not take away."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from rollbook.interpret.account.ledger import Ledger
from rollbook.interpret.account.strays import with_stray_rows
from rollbook.interpret.readers import PartsRead, read_parts
from rollbook.interpret.scope import Section
from rollbook.interpret.scope.figures import Likeness, likenesses
from rollbook.interpret.scope.strips import strips_of
from rollbook.interpret.search import searched
from rollbook.interpret.tables.layout import tables_in
from rollbook.interpret.tables.table import Table
from rollbook.model.content import Grid, Line
from rollbook.model.schema.declare import content_id
from rollbook.model.schema.sources import SourceTable

_NAMES_SHOWN = 12


@dataclass
class Selection:
    read: PartsRead
    sections: list[Section]
    """Those that were read."""
    refuted: list[Table] = field(default_factory=list)
    """Their tables of other products."""


def select(sections: Sequence[Section], skipped: Mapping[int, str], new_ledger: Callable[[], Ledger]) -> Selection:
    """Reads the parts, and reports what was passed over. Only if their figures refute a table are they read twice."""
    alike = _try_others(sections, new_ledger)
    others = [section for section in sections if section.product == "other"]
    ledger = new_ledger()
    tables = [(section, _tables(section, ledger)) for section in sections if section.product != "other"]
    read = _read(tables, ledger)
    found = likenesses(ledger.records, read.parts, ledger.vocabulary)
    refuted = [table for section, own in tables for table in _refuted(section, own, found)]
    if refuted:
        out = {table.table_id for table in refuted}
        tables = [(section, [t for t in own if t.table_id not in out]) for section, own in tables]
        read = _read(tables, ledger := new_ledger())
        _report_refuted(refuted, found, ledger)
    unnamed = (table for section, own in tables if section.product == "unknown" for table in own)
    if odd := next((t for t in unnamed if t.table_id in found and found[t.table_id].objections), None):
        message = f"nothing names the product of this table, and {found[odd.table_id].objections[0]}. It was read"
        ledger.flag("warning", "product_unsure", odd, f"{message} as crossed roller bearings. {_advice(ledger)}")
    if alike:
        message = f'the tables under "{alike[0].name}" were passed over, but their parts are built and named like'
        advice = f"crossed roller bearings. {_advice(ledger)}"
        ledger.flag("warning", "product_unsure", None, f"{message} {advice}", at=_first(alike[0]))
    if others or skipped:
        _report_others(others, skipped, ledger)
    return Selection(read, [section for section, _ in tables if section.product != "other"], refuted)


def _tables(section: Section, ledger: Ledger) -> list[Table]:
    return tables_in(
        searched(with_stray_rows(section.blocks), ledger.vocabulary), ledger.document_id, ledger.vocabulary
    )


def _read(tables: Sequence[tuple[Section, list[Table]]], ledger: Ledger) -> PartsRead:
    ledger.products |= {table.table_id: section.product for section, own in tables for table in own}
    return read_parts([table for _, own in tables for table in own], ledger)


def _try_others(sections: Sequence[Section], new_ledger: Callable[[], Ledger]) -> list[Section]:
    """Where a mere hint made a section another product's, parts that suit crossed rollers take it back.

    Returns the sections that have such parts under one plain heading of another product.
    """
    alike = []
    for section in sections:
        in_doubt = section.product == "other" and section.basis in ("hinted", "named")
        if in_doubt and any(strip.series for strip in strips_of(section.blocks)):
            trial = new_ledger()
            parts = read_parts(_tables(section, trial), trial).parts
            suiting = [one for one in likenesses(trial.records, parts, trial.vocabulary).values() if one.suits]
            if suiting and section.basis == "hinted":
                section.product = "unknown"
            elif any(one.spelled for one in suiting):
                alike.append(section)
    return alike


def _refuted(section: Section, tables: list[Table], found: Mapping[str, Likeness]) -> list[Table]:
    """Under the name of crossed rollers one objection is likelier a damaged column than another product.

    Where nothing names the product and most parts are another's, so is all else but parts named like crossed rollers.
    """
    named = section.product == "crossed_roller"
    own = {table.table_id: found[table.table_id] for table in tables if table.table_id in found}
    spelled = {table_id for table_id, one in own.items() if one.spelled}
    out = {table_id for table_id, one in own.items() if len(one.objections) > named and not one.suits} - spelled
    if section.basis == "stated" or not out:
        return []
    if named or 2 * len(out) < len(own):
        return [table for table in tables if table.table_id in out]
    section.product = section.product if spelled else "other"
    return [table for table in tables if table.table_id not in spelled]


def _report_refuted(tables: Sequence[Table], found: Mapping[str, Likeness], ledger: Ledger) -> None:
    whys = {table_id: ", and ".join(one.objections) for table_id, one in found.items()}
    for table in tables:
        ledger.products[table.table_id] = "other"
        why = whys.get(table.table_id) or "nor are the parts beside it"
        ledger.account(table, "other_product", "ignored", f"not about crossed roller bearings: {why}")
    first = next(table for table in tables if whys.get(table.table_id))
    more = f", nor from {len(tables) - 1} more" if len(tables) > 1 else ""
    message = f"these seem to be no crossed roller bearings: {whys[first.table_id]}. Nothing was taken from this table"
    ledger.flag("warning", "product_unsure", first, f"{message}{more}. {_advice(ledger)}")


def _report_others(sections: Sequence[Section], skipped: Mapping[int, str], ledger: Ledger) -> None:
    grids = [(section, block) for section in sections for block in section.blocks if isinstance(block, Grid)]
    ledger.records += _passed_over(grids, ledger.document_id)
    places: dict[str, tuple[str, str]] = {}
    starts = [(_first(s).page or 0, _first(s).line or 0, s.name) for s in sections if s.name]
    for page, line, name in sorted([*starts, *((page, 0, name) for page, name in skipped.items() if name)]):
        places.setdefault(name.casefold().removesuffix("s"), (name, f"page {page}" if page else f"line {line}"))
    named = [f'"{name}" from {place}' for name, place in places.values()]
    shown = ", ".join(named[:_NAMES_SHOWN]) + (f" and {len(named) - _NAMES_SHOWN} more" * (len(named) > _NAMES_SHOWN))
    pages = f" {len(skipped)} pages got only a glance." if skipped else ""
    message = f"passed over as other products: {shown or 'the opening pages'}.{pages} {_advice(ledger)}"
    ledger.flag("info", "other_products", None, message)


def _passed_over(grids: Iterable[tuple[Section, Grid]], document_id: str) -> Iterable[SourceTable]:
    """Their columns are not restored, so these are the tables as the file's reader gave them."""
    seen: Counter[str] = Counter()
    for section, grid in grids:
        first = grid.cells[0]
        stem = content_id("t", document_id, "other", first.page, first.line, first.text, grid.cells[-1].text)
        seen[stem] += 1
        about = f"about another product: {section.name}" if section.name else "in the opening of a general catalog"
        yield SourceTable(
            table_id=stem if seen[stem] == 1 else content_id("t", stem, seen[stem]),
            document_id=document_id,
            page=first.page,
            line=first.line,
            caption=None,
            kind="other_product",
            status="ignored",
            reason=f"catalog.toml: {section.name}" if section.basis == "stated" else about,
            product="other",
        )


def _first(section: Section) -> Line:
    block = section.blocks[0]
    return block if isinstance(block, Line) else Line("", "", block.cells[0].line, block.cells[0].page)


def _advice(ledger: Ledger) -> str:
    folder = ledger.document_id.partition("/")[0]
    return f"To say what it is about, give `product` in a [[document]] entry of raw/{folder}/catalog.toml."
