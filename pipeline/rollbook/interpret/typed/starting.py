"""The rows with which a transcription begins: a header in the print's units, and what is known already."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

from rollbook.interpret.coverage.tables import KIND
from rollbook.interpret.notation.codes import fineness, grades_in
from rollbook.interpret.notation.designations import parse_designations
from rollbook.interpret.notation.units import FACTORS, Dimension
from rollbook.interpret.vocabulary import Phrase, Vocabulary
from rollbook.model.content import Cell, Line
from rollbook.model.schema.sources import Observation, SourceTable
from rollbook.model.schema.staging import PrintedName
from rollbook.project.decisions import NEEDED
from rollbook.project.transcriptions import Span


class Column(NamedTuple):
    heading: str
    dimension: Dimension
    term: str | None = None
    """It is offered only where the print has a word for this."""


COLUMNS = {
    "bore_mm": Column("Bore d", "length"),
    "outside_diameter_mm": Column("Outside diameter D", "length"),
    "pitch_diameter_mm": Column("Pitch diameter", "length", "pitch_diameter"),
    "width_mm": Column("Width B", "length"),
    "shaft_abutment_mm": Column("Shaft shoulder da", "length"),
    "housing_abutment_mm": Column("Housing shoulder Da", "length"),
    "ca_kn": Column("Dynamic axial load rating Ca", "force", "axial"),
    "c0a_kn": Column("Static axial load rating C0a", "force", "axial"),
    "c_kn": Column("Dynamic radial load rating C", "force"),
    "c0_kn": Column("Static radial load rating C0", "force"),
    "mass_kg": Column("Mass", "mass"),
}
_USUAL: dict[Dimension, str] = {"length": "mm", "force": "kN", "mass": "kg"}


def starting_rows(
    records: Sequence[object],
    span: Span,
    printed: Sequence[Sequence[Cell | Line]],
    rejected: Collection[str],
    vocabulary: Vocabulary,
    *,
    everything: bool,
) -> list[list[str]]:
    """The missing parts of the range, then its unread tables of tolerances. Where nothing is missing, all its parts."""
    texts = (source.text for row in printed for source in row)
    # A conversion names units that the table does not use, and a suffix may look like one.
    phrases = [vocabulary.phrase(text) for text in texts if "=" not in text and not parse_designations(text)]
    sure: dict[str, dict[str, Observation]] = defaultdict(dict)
    for cell in (r for r in records if isinstance(r, Observation) and r.table_id not in rejected):
        sure[cell.subject] |= {cell.attribute: cell}
    names = [r for r in records if isinstance(r, PrintedName) and span.covers(r.page, r.line)]
    missing = [name for name in names if everything or not all(needed & sure[name.part_id].keys() for needed in NEEDED)]
    tables = [r for r in records if isinstance(r, SourceTable) and r.kind == KIND and span.covers(r.page, r.line)]
    unread = [t for t in tables if not t.is_typed and (t.status == "unread" or t.table_id in rejected)]
    limits = [list(_limit_rows(vocabulary.phrase(t.caption or ""), phrases, vocabulary)) for t in unread or tables]
    if missing or not (unread or (tables and not names)):
        limits = [list(_part_rows(missing or names, sure, phrases)), *limits[: len(unread)]]
    return [row for rows in limits for row in ([], *rows)][1:]


def _part_rows(
    names: Sequence[PrintedName], sure: dict[str, dict[str, Observation]], phrases: Sequence[Phrase]
) -> Iterator[list[str]]:
    """The variants with one suffix stand together, since they often share a block of figures."""
    said = frozenset().union(*(phrase.terms for phrase in phrases))
    known = {attribute for name in names for attribute in sure[name.part_id]}
    offered = {name: column for name, column in COLUMNS.items() if column.term in {None, *said} or name in known}
    units = {name: _unit(column.dimension, phrases) for name, column in offered.items()}
    yield ["Model", *(f"{column.heading} ({units[name]})" for name, column in offered.items())]
    builds: dict[tuple[str, ...], list[PrintedName]] = defaultdict(list)
    for name in sorted(names, key=lambda name: (name.page or 0, name.line or 0)):
        builds[name.series, *(forms[0].suffix for forms in parse_designations(name.designation))].append(name)
    for name in (name for own in builds.values() for name in own):
        yield [name.designation, *(_as_printed(sure[name.part_id].get(a), unit) for a, unit in units.items())]


def _as_printed(cell: Observation | None, unit: str) -> str:
    """Empty unless the reader is sure of it."""
    if not cell or not cell.value or cell.doubt or cell.printed_unit not in (None, unit):
        return ""
    return f"{cell.value / FACTORS[COLUMNS[cell.attribute].dimension][unit]:.10g}"


def _unit(dimension: Dimension, phrases: Sequence[Phrase]) -> str:
    barred = {"length": {"μm"}, "force": {"kg", "lb"}, "mass": {"kgf"}}[dimension]
    units = Counter(u for phrase in phrases for u in phrase.units if u in FACTORS[dimension] and u not in barred)
    return max(units, key=units.__getitem__, default=_USUAL[dimension])


def _limit_rows(caption: Phrase, phrases: Sequence[Phrase], vocabulary: Vocabulary) -> Iterator[list[str]]:
    """A header to begin from. The columns that stay empty are passed over."""
    is_outer = "inner" not in caption.terms and bool(caption.terms & {"outer", "outside_diameter"})
    ring, size = ("Outer", "Outside diameter") if is_outer else ("Inner", "Bore")
    printed = sorted(grades_in(phrases, vocabulary), key=lambda grade: fineness(grade) or (grade, 0))
    grades = [grade.replace("P0", "class 0") for grade in printed] or ["class 0"]
    runouts: list[str] = []
    if "clearance" in caption.terms:
        size = "Pitch diameter" if any("pitch_diameter" in phrase.terms for phrase in phrases) else size
        limited = ["Radial clearance"]
    elif "width" in caption.terms and len(grades) == 1:
        limited = ["Inner ring width tolerance", "Outer ring width tolerance"]
    else:
        limited = [f"{size} tolerance {grade}" for grade in grades if "tolerance" in caption.terms]
        runouts = [f"{ring} ring {way} runout {grade}" for way in ("radial", "axial") for grade in grades]
    columns = [*(f"{quantity} {end}" for quantity in limited for end in ("upper", "lower")), *runouts]
    yield from [[caption.text]] if caption.text else []
    yield [f"{size} over (mm)", f"{size} up to (mm)", *(f"{column} (μm)" for column in columns)]
