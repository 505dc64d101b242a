"""Which series an entry covers, and by which diameter it is looked up."""

from collections.abc import Sequence
from dataclasses import dataclass

from rollbook.interpret.account.ledger import Ledger
from rollbook.interpret.accuracy.entries import LimitColumns
from rollbook.interpret.directives import entries_for
from rollbook.interpret.notation.designations import parse_designations, series_patterns
from rollbook.interpret.series import series_in
from rollbook.interpret.tables.keys import SIZE_TERMS, Key, Keys, is_key_heading
from rollbook.interpret.tables.table import Heading, Table
from rollbook.model.schema.terms import Basis, Quantity


@dataclass(frozen=True)
class Scope:
    """For one entry. `covers` and `bracketed` are for a cell's first figure and for one in brackets."""

    covers: tuple[tuple[str | None, Quantity], ...]
    bracketed: tuple[tuple[str | None, Quantity], ...]
    bases: dict[Quantity, Basis]
    doubt: str | None

    def covers_row(self, key: Key) -> tuple[tuple[str | None, Quantity], ...]:
        if not key.designation:
            return self.covers
        series = parse_designations(key.designation)[0][0].series
        return tuple(dict.fromkeys((series, quantity) for _, quantity in self.covers))


def scope_of(entry: LimitColumns, table: Table, keys: Keys, entries: Sequence[LimitColumns], ledger: Ledger) -> Scope:
    """The series come from the header, else the caption, else catalog.toml, else the document if it has just one."""
    meaning = entry.meaning
    told = entries_for(table, ledger, frozenset(meaning.quantities))
    source = next((directive for directive in told if directive.series), None)
    strange = any(name in table.caption.tokens and name != ledger.maker for name in series_patterns(table.caption.text))
    sole: Sequence[str | None] = list(ledger.series) if len(ledger.series) == 1 and not strange else [None]
    series = series_in(table.caption, ledger) or (source and source.series) or sole
    covers = tuple((name, q) for named, q in meaning.covers for name in ([named] if named else series))
    bracketed = tuple((name, q) for name in (source.bracketed_series if source else ()) for q in meaning.quantities)
    bands = next((directive.bands for directive in told if directive.bands), None)
    printed = _printed_basis(table, keys)
    banded = any(key and key.is_band for key in keys.rows)
    is_bare = not any((table.headings[n].terms | table.headings[n].symbols) & SIZE_TERMS for n in keys.columns)
    bases: dict[Quantity, Basis] = {}
    excluded = keys.ends != "upper"
    doubt = "the bands exclude their upper ends, but were looked up as including them" if excluded else None
    for quantity in meaning.quantities:
        of_ring: Basis = "outside_diameter" if quantity.startswith("out") else "bore"
        if printed in ("designation", "all"):
            bases[quantity] = printed
        elif bands:
            bases[quantity] = of_ring if bands == "each_ring" else bands
        elif contradicts_caption(table, keys, entries):
            bases[quantity], doubt = (
                of_ring,
                "the header says that the bands are bores; they were read as outside diameters",
            )
        elif printed == "bore" and banded and quantity == "outside_diameter":
            bases[quantity], doubt = (
                "bore",
                "the outside diameter is looked up by bands of the bore, as the header says",
            )
        elif not printed and banded and (quantity.endswith("clearance") or (quantity == "outer_width" and is_bare)):
            bases[quantity], doubt = of_ring, "the header names no diameter for the bands, so the ring's own was taken"
        else:
            bases[quantity] = printed or of_ring
    return Scope(covers, bracketed, bases, doubt)


def contradicts_caption(table: Table, keys: Keys, entries: Sequence[LimitColumns]) -> bool:
    """Whether a table about the outer ring alone has its bands headed as bores."""
    outer_only = all(q.startswith(("outer_r", "outer_a", "outside")) for e in entries for q in e.meaning.quantities)
    return outer_only and _printed_basis(table, keys) == "bore" and any(key and key.is_band for key in keys.rows)


def _printed_basis(table: Table, keys: Keys) -> Basis | None:
    """None where the header names both diameters or neither, so that each ring goes by its own."""
    if not keys.columns:
        return "all"
    if any(key and key.designation for key in keys.rows):
        return "designation"
    heading = Heading(tuple(phrase for column in keys.columns for phrase in table.headings[column].phrases))
    if (
        not (heading.terms | heading.symbols) & SIZE_TERMS
        and is_key_heading(above := Heading(table.context[:1]))
        and above.unit("length")
    ):
        heading = above  # alone in its row, it was taken for a title
    options: tuple[Basis, ...] = ("pitch_diameter", "bore", "outside_diameter")
    said = [basis for basis in options if basis in heading.terms] or [b for b in options if b in heading.symbols]
    if "pitch_diameter" in said:
        return "pitch_diameter"
    return said[0] if len(said) == 1 and "both_diameters" not in heading.terms else None
