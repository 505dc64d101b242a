"""The tables to read: those that the headings leave to crossed rollers, and the figures do not take away."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise

from rollbook.interpret.account.ledger import Ledger
from rollbook.interpret.account.strays import with_stray_rows
from rollbook.interpret.readers import PartsRead, read_parts
from rollbook.interpret.scope import Section
from rollbook.interpret.scope.physique import Physique, physiques
from rollbook.interpret.scope.strips import strips_of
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
    ledger = new_ledger()
    alike = _try_others(sections, new_ledger)
    tables = [(section, _tables(section, ledger)) for section in _rejoined(sections)]
    read = _read(tables, ledger)
    built = physiques(ledger.records, read.parts, ledger.vocabulary)
    refuted = [table for section, own in tables for table in _refuted(section, own, built)]
    if refuted:
        out = {table.table_id for table in refuted}
        tables = [(section, [t for t in own if t.table_id not in out]) for section, own in tables]
        read = _read(tables, ledger := new_ledger())
        _report_refuted(refuted, built, ledger)
    unnamed = (table for section, own in tables if section.product == "unknown" for table in own)
    if odd := next((t for t in unnamed if t.table_id in built and built[t.table_id].objections), None):
        message = f"nothing names the product of this table, and {built[odd.table_id].objections[0]}. It was read"
        ledger.flag("warning", "product_unsure", odd, f"{message} as crossed roller bearings. {_advice(ledger)}")
    _report_others([section for section in sections if section.product == "other"], skipped, alike, ledger)
    return Selection(read, [section for section, _ in tables if section.product != "other"], refuted)


def _rejoined(sections: Sequence[Section]) -> list[Section]:
    """Those to read. One that its figures have taken back is of a piece with the crossed rollers around it."""
    kept: list[Section] = []
    for before, section in pairwise([None, *sections]):
        if section is None or section.product == "other":
            continue
        goes_on = before and before.product != "other" and "figures" in (before.basis, section.basis)
        if goes_on and kept[-1].basis != "stated" != section.basis:
            product = "crossed_roller" if section.product == "crossed_roller" else kept[-1].product
            kept[-1] = replace(kept[-1], product=product, blocks=[*kept[-1].blocks, *section.blocks])
        else:
            kept.append(section)
    return kept


def _tables(section: Section, ledger: Ledger) -> list[Table]:
    return tables_in(with_stray_rows(section.blocks), ledger.document_id, ledger.vocabulary)


def _read(tables: Sequence[tuple[Section, list[Table]]], ledger: Ledger) -> PartsRead:
    ledger.products |= {table.table_id: section.product for section, own in tables for table in own}
    return read_parts([table for _, own in tables for table in own], ledger)


def _try_others(sections: Sequence[Section], new_ledger: Callable[[], Ledger]) -> list[Section]:
    """Where a mere hint made a section another product's, parts that are built like crossed rollers take it back.

    Returns the sections that have such parts under a plain heading of another product.
    """
    alike = []
    for at, section in enumerate(sections):
        in_doubt = section.product == "other" and section.basis in ("open", "named")
        if not in_doubt or not any(strip.series for strip in strips_of(section.blocks)):
            continue
        trial = new_ledger()
        parts = read_parts(_tables(section, trial), trial).parts
        built = physiques(trial.records, parts, trial.vocabulary).values()
        # Among crossed rollers, a table that cannot be read is not given up on a hint.
        unread = any(isinstance(record, SourceTable) and record.status == "unread" for record in trial.records)
        stays = not built and unread and at > 0 and sections[at - 1].product == "crossed_roller"
        if section.basis == "open" and (stays or any(one.suits for one in built)):
            section.product, section.basis = "unknown", "figures"
        elif any(one.suits and one.spelled for one in built):
            alike.append(section)
    return alike


def _refuted(section: Section, tables: list[Table], built: Mapping[str, Physique]) -> list[Table]:
    """Where nothing names the product and all the parts are another's, so are the tolerances and the speeds."""
    if section.basis == "stated":
        return []
    with_parts = [table for table in tables if table.table_id in built]
    refuted = [t for t in with_parts if built[t.table_id].refutes(named=section.product == "crossed_roller")]
    if refuted and len(refuted) == len(with_parts) and section.product == "unknown":
        section.product, section.basis = "other", "figures"
        return tables
    return refuted


def _report_refuted(tables: Sequence[Table], built: Mapping[str, Physique], ledger: Ledger) -> None:
    for table in tables:
        ledger.products[table.table_id] = "other"
        why = built[table.table_id].objections if table.table_id in built else ("so are the parts beside it",)
        ledger.account(table, "other_product", "ignored", f"not about crossed roller bearings: {why[0]}")
    first = next(table for table in tables if table.table_id in built)
    why = built[first.table_id].objections
    more = f", nor from {len(tables) - 1} more" if len(tables) > 1 else ""
    message = f"these seem to be no crossed roller bearings: {', and '.join(why)}. Nothing was taken from this table"
    ledger.flag("warning", "product_unsure", first, f"{message}{more}. {_advice(ledger)}")


def _report_others(
    sections: Sequence[Section], skipped: Mapping[int, str], alike: Sequence[Section], ledger: Ledger
) -> None:
    sections = [section for section in sections if section.basis != "figures"]
    grids = [(section, block) for section in sections for block in section.blocks if isinstance(block, Grid)]
    ledger.records += _passed_over(grids, ledger.document_id)
    if alike:
        message = f'the tables under "{alike[0].name}" were passed over, but their parts are built and named like'
        advice = f"crossed roller bearings. {_advice(ledger)}"
        ledger.flag("warning", "product_unsure", None, f"{message} {advice}", at=_first(alike[0]))
    if not skipped and not sections:
        return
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
