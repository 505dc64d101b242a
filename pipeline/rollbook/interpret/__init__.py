"""Content -> Interpretation. Knows nothing about file formats or any one maker."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

from rollbook.interpret.account.figures import Account, account_for_figures
from rollbook.interpret.account.folding import folded, with_one_finding_if_idle
from rollbook.interpret.account.ledger import ColumnNote, Ledger
from rollbook.interpret.account.pictures import report_pictured_tables
from rollbook.interpret.coverage import missing_parts, printed_names
from rollbook.interpret.coverage.passages import Passages
from rollbook.interpret.coverage.tables import captioned_tolerances, with_unread_tables_named
from rollbook.interpret.editions.dates import edition_of, language_of
from rollbook.interpret.misreadings import with_misreadings_doubted
from rollbook.interpret.readers import read_rest
from rollbook.interpret.scope import foreign_places, sections_of
from rollbook.interpret.scope.skim import Skim
from rollbook.interpret.scope.strips import strips_of
from rollbook.interpret.selection import Selection, select
from rollbook.interpret.tables.table import Table
from rollbook.interpret.typed import open_sheets, take_in
from rollbook.interpret.typed.sheets import Sheet, is_typed
from rollbook.interpret.vocabulary import Vocabulary
from rollbook.model.content import Content, Line
from rollbook.model.schema.sources import Document
from rollbook.model.schema.terms import Severity
from rollbook.project.profile import Profile
from rollbook.project.transcriptions import Transcription

_FOR_THE_RECORD = frozenset({"archive_contents"})
"""The notices of readers that need no look."""
_OPENING = 200
"""Where a document has no headers, so many lines tell its language."""


@dataclass(frozen=True)
class Interpretation:
    records: list[object]
    """Rows of the tables in `schema.STAGED`."""
    tables: list[Table]
    """Those that headings do not give to another product."""
    columns: list[ColumnNote]


def maker_of(document_id: str) -> str:
    """The folder under raw/ names the maker."""
    return document_id.partition("/")[0].upper()


def interpret(
    content: Content,
    document_id: str,
    sha256: str,
    profile: Profile,
    vocabulary: Vocabulary,
    skim: Skim | None = None,
    transcriptions: Sequence[Transcription] = (),
) -> Interpretation:
    """`document_id` is the file's path under raw/. `skim` is given where `content` holds only some pages."""
    content = with_misreadings_doubted(content)
    skipped = skim.skipped if skim else {}
    sections = sections_of(content, document_id, profile, vocabulary, skipped)
    sheets, lapsed = open_sheets(content, document_id, sha256, transcriptions)
    new_ledger = partial(Ledger, document_id, maker_of(document_id), profile, vocabulary)
    chosen = select([*(sheet.section for sheet in sheets), *sections], skipped, new_ledger)
    ledger = chosen.read.ledgers[0]
    blocks = [block for section in chosen.sections for block in section.blocks]
    read_rest(chosen.read, [block for block in blocks if isinstance(block, Line)])
    blocks = [block for block in blocks if not is_typed(block if isinstance(block, Line) else block.cells[0])]
    read = [table for table in chosen.read.tables if not is_typed(table.cells[0])]
    tables, is_foreign = [*read, *chosen.refuted], foreign_places(sections)
    _report_unseen(content, sheets, is_foreign, ledger)
    is_illegible = any(notice.check_name == "scan_too_poor" for notice in content.notices)
    if not (tables or skipped or transcriptions or is_illegible) and all(
        section.product != "other" for section in sections
    ):
        advice = f"`rollbook tables --json raw/{document_id}` shows what was read of it"
        ledger.flag("warning", "no_tables", None, f"no table was found. {advice}.")
    asides = [aside for aside in content.set_aside if not is_foreign(aside.page, aside.line)]
    account = account_for_figures(blocks, asides, read, chosen.refuted, ledger)
    passages = Passages(list(strips_of(content.blocks)), vocabulary)
    ours = {id(source) for block in blocks for source in ((block,) if isinstance(block, Line) else block.cells)}
    ledger.records += captioned_tolerances(passages, ours, ledger)
    found = sum(take_in(sheet, ledger) for sheet in sheets)
    document = _document(content, sha256, chosen, account._replace(unread=max(account.unread - found, 0)))
    names = list(printed_names(content.blocks, ours, passages, tables, ledger))
    records = with_unread_tables_named([*ledger.records, *names], passages)
    records = [*folded(records), *missing_parts(names), *lapsed]
    if not transcriptions and not any(section.product == "crossed_roller" for section in sections):
        records = with_one_finding_if_idle(records, content)
    return Interpretation([*records, document], tables, ledger.columns)


def _report_unseen(
    content: Content, sheets: Sequence[Sheet], is_foreign: Callable[[int | None, int | None], bool], ledger: Ledger
) -> None:
    """What the file's reader withheld or could not read, unless it is another product's or has been typed."""

    def needs_no_text(page: int | None, line: int | None) -> bool:
        return is_foreign(page, line) or any(sheet.source.entry.covers(page, line) for sheet in sheets)

    for notice in content.notices:
        if not (needs_no_text if notice.check_name == "page_without_text" else is_foreign)(notice.page, notice.line):
            severity: Severity = "info" if notice.check_name in _FOR_THE_RECORD else "warning"
            ledger.flag(severity, notice.check_name, None, notice.message, at=Line("", "", notice.line, notice.page))
    report_pictured_tables(content, ledger, needs_no_text)


def _document(content: Content, sha256: str, chosen: Selection, account: Account) -> Document:
    read, ledger = chosen.read, chosen.read.ledgers[0]
    lines = [*(block for block in content.blocks if isinstance(block, Line)), *content.furniture]
    headers = [c.text for table in read.tables for c in table.cells if c.row < table.body_start and not is_typed(c)]
    edition = edition_of(
        ledger.document_id,
        lines,
        ledger.profile.document,
        ledger.vocabulary,
        parts=read.parts,
        only_errata=read.only_errata,
    )
    if edition.contradiction:
        line, message = edition.contradiction
        ledger.flag("warning", "edition_date_contradiction", None, message, at=line)
    return Document(
        document_id=ledger.document_id,
        maker=ledger.maker,
        language=language_of(headers or [line.text for line in lines[:_OPENING]], ledger.vocabulary),
        edition_date=edition.date,
        sha256=sha256,
        format=content.format,
        role=edition.role,
        date_basis=edition.basis,
        figures=account.figures,
        figures_unread=account.unread,
    )
