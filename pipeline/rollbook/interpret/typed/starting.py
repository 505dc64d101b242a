"""The rows with which a transcription begins: a header in the print's units, and what is known already."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Sequence

from rollbook.interpret.coverage.tables import KIND
from rollbook.interpret.notation.codes import grades_in
from rollbook.interpret.notation.designations import parse_designations
from rollbook.interpret.notation.units import FACTORS, Dimension
from rollbook.interpret.vocabulary import Phrase, Vocabulary
from rollbook.model.content import Cell, Line
from rollbook.model.schema.sources import Observation, SourceTable
from rollbook.model.schema.staging import PrintedName
from rollbook.project.decisions import NEEDED
from rollbook.project.transcriptions import Span

COLUMNS: dict[str, tuple[str, Dimension, frozenset[str]]] = {
    "bore_mm": ("Bore d", "length", frozenset()),
    "outside_diameter_mm": ("Outside diameter D", "length", frozenset()),
    "pitch_diameter_mm": ("Pitch diameter", "length", frozenset({"pitch_diameter"})),
    "width_mm": ("Width B", "length", frozenset()),
    "shaft_abutment_mm": ("Shaft shoulder da", "length", frozenset()),
    "housing_abutment_mm": ("Housing shoulder Da", "length", frozenset()),
    "ca_kn": ("Dynamic axial load rating Ca", "force", frozenset({"axial"})),
    "c0a_kn": ("Static axial load rating C0a", "force", frozenset({"axial"})),
    "c_kn": ("Dynamic radial load rating C", "force", frozenset()),
    "c0_kn": ("Static radial load rating C0", "force", frozenset()),
    "mass_kg": ("Mass", "mass", frozenset()),
}
"""Each attribute's heading, and the terms of which the print must have one for the column to be offered."""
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
    columns = {
        a: (head, _unit(kind, phrases))
        for a, (head, kind, terms) in COLUMNS.items()
        if not terms or terms & said or a in known
    }
    yield ["Model", *(f"{heading} ({unit})" for heading, unit in columns.values())]
    builds: dict[tuple[str, ...], list[PrintedName]] = defaultdict(list)
    for name in sorted(names, key=lambda name: (name.page or 0, name.line or 0)):
        builds[name.series, *(forms[0].suffix for forms in parse_designations(name.designation))].append(name)
    for name in (name for own in builds.values() for name in own):
        cells = ((sure[name.part_id].get(attribute), unit) for attribute, (_, unit) in columns.items())
        yield [name.designation, *(_as_printed(cell, unit) for cell, unit in cells)]


def _as_printed(cell: Observation | None, unit: str) -> str:
    """Empty unless the reader is sure of it."""
    factor = next(factors[unit] for factors in FACTORS.values() if unit in factors)
    is_sure = cell and cell.value and not cell.doubt and cell.printed_unit in (None, unit)
    return f"{cell.value / factor:.10g}" if cell and cell.value and is_sure else ""


def _unit(dimension: Dimension, phrases: Sequence[Phrase]) -> str:
    barred = {"length": {"μm"}, "force": {"kg", "lb"}, "mass": {"kgf"}}[dimension]
    units = Counter(u for phrase in phrases for u in phrase.units if u in FACTORS[dimension] and u not in barred)
    return max(units, key=units.__getitem__, default=_USUAL[dimension])


def _limit_rows(caption: Phrase, phrases: Sequence[Phrase], vocabulary: Vocabulary) -> Iterator[list[str]]:
    """A header to begin from. The columns that stay empty are passed over."""
    is_outer = "inner" not in caption.terms and bool(caption.terms & {"outer", "outside_diameter"})
    ring, size = ("Outer", "Outside diameter") if is_outer else ("Inner", "Bore")
    grades = [f"class {grade}" for grade in dict.fromkeys(grades_in(phrases, vocabulary))] or ["class 0"]
    if "clearance" in caption.terms:
        columns = [f"Radial clearance {end}" for end in ("min", "max")]
    else:
        columns = [
            f"{size} tolerance {g} {end}" for g in grades for end in ("upper", "lower") if "tolerance" in caption.terms
        ]
        columns += [f"{ring} ring {way} runout {grade}" for way in ("radial", "axial") for grade in grades]
    yield from [[caption.text]] if caption.text else []
    yield [f"{size} over (mm)", f"{size} up to (mm)", *(f"{column} (μm)" for column in columns)]
