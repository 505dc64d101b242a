"""Write down the values of each part in a dimension table whose header has been read."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import asdict
from string import ascii_lowercase

from rollbook.interpret.account.ledger import Ledger
from rollbook.interpret.dimensions.columns import Column, designations_by_row, with_own_designations
from rollbook.interpret.dimensions.drilling import OIL_HOLES
from rollbook.interpret.dimensions.labels import MAIN, RATINGS, SIZES, VARIANTS, qualifiers
from rollbook.interpret.dimensions.references import write_references
from rollbook.interpret.dimensions.traits import traits_in
from rollbook.interpret.notation.designations import Designation, best_pattern, series_of
from rollbook.interpret.notation.holes import HoleSet, looks_like_holes, parse_holes
from rollbook.interpret.notation.numbers import Number, any_number, is_dash, split_range, unmarked
from rollbook.interpret.tables.table import Slot, joined, texts_of
from rollbook.model.schema.terms import Severity

_CUT_NAME = "its designation may have lost its first letters"
_OF_OTHERS = "its column is headed as that of another series or build, and none as this part's"
_LOOP = 3
"""A page break may print a row twice. So many times, it is a converter that got stuck."""
_FUSED = 20
"""The only number with a space in its table, if it is this many times its neighbours, is two cells run together."""


def write_parts(columns: Sequence[Column], ledger: Ledger) -> int:
    """Return how many parts there were."""
    columns = with_own_designations(columns, ledger.vocabulary, ledger.maker)
    named = [column for column in columns if column.kind == "designation"]
    listed = designations_by_row(columns)
    data = [c for c in columns if c.attribute]
    series = {one.series for names in listed for one in names}
    confined = [{q for q in qualifiers(c.heading) if q in VARIANTS or series_of(q) in series} for c in data]
    count, cut = 0, _cut_series(listed)
    for row in range(len(listed)):
        seen: set[str] = set()
        for source in named:
            printed, slot = source.designations(row), source.slots[row]
            for position, designation in ((n, one) for n, forms in enumerate(printed) for one in forms):
                if slot and designation.key not in seen:
                    seen.add(designation.key)
                    ledger.key_cells.add(slot.cell)
                    traits = _register(designation, source, columns, row, ledger)
                    own = _columns_for(designation, source.heading.terms | set(traits.values()), data, confined)
                    doubt = slot.doubt or source.doubt or (_CUT_NAME if designation.series in cut else None)
                    _write_part(designation, _doubting_name(own, row, doubt), row, (position, len(printed)), ledger)
        count += len(seen)
    write_references(columns, ledger)
    _report_loop(columns, listed, ledger)
    _report_nameless(columns, [row for row, names in enumerate(listed) if not names], ledger)
    return count


def _cut_series(listed: Sequence[Sequence[Designation]]) -> set[str]:
    """Those that one row alone has, and that are the end of a series which several others have."""
    counts = Counter(series for names in listed for series in {name.series for name in names})
    common = [series for series, count in counts.items() if count > 1]
    return {own for own, count in counts.items() if count == 1 and any(other.endswith(own) for other in common)}


def _doubting_name(own: list[tuple[Column, str | None]], row: int, why: str | None) -> list[tuple[Column, str | None]]:
    """A doubt on the designation is one on the part. It goes on one value, so that it makes one finding."""
    first = next((column for column, _ in own if column.values[row]), None) if why else None
    return [(column, joined(doubt, why) if column is first else doubt) for column, doubt in own]


def _register(name: Designation, source: Column, columns: Sequence[Column], row: int, ledger: Ledger) -> dict[str, str]:
    part_id = ledger.part_id(name)
    ledger.parts.setdefault(part_id, name)
    ledger.series.add(name.series)
    words = [ledger.vocabulary.phrase(slot.text) for c in columns if c.kind == "text" and (slot := c.slots[row])]
    own = traits_in(source.heading.terms.union(*(phrase.terms for phrase in words)))
    band = (slot := source.slots[row]) and source.table.band_over(slot.cell)
    own = (traits_in(band.terms) if band else {}) | own
    # A title may go on over several lines, each of which names one of the builds in the table.
    around = traits_in(frozenset().union(*(phrase.terms for phrase in source.table.context)))
    titled = dict(traits_in(source.table.caption.terms).items() & around.items())
    ledger.traits[part_id] = titled | own | ledger.traits.get(part_id, {})
    return own


def _columns_for(
    name: Designation, build: frozenset[str], data: Sequence[Column], confined: Sequence[set[str]]
) -> list[tuple[Column, str | None]]:
    """Where a row has ratings for several series or builds, those of this part; each with a doubt if that is unsure."""
    rivals: dict[str | None, list[int]] = {}
    for index, column in enumerate(data):
        rivals.setdefault(column.attribute, []).append(index)
    chosen: list[tuple[Column, str | None]] = []
    places: dict[str | None, int] = {}
    for attribute, indices in rivals.items():
        if attribute not in MAIN or attribute in SIZES or len(indices) == 1:
            chosen += [(data[n], _OF_OTHERS if _is_others(name, attribute, confined[n]) else None) for n in indices]
            continue
        pattern = best_pattern({q for index in indices for q in confined[index]}, name.series, name.suffix)
        fitting = [index for index in indices if pattern in confined[index]] or indices
        if len(fitting) > 1:
            fitting = [n for n in fitting if confined[n] & VARIANTS and confined[n] & VARIANTS <= build] or fitting
        doubt = f"the row has {len(fitting)} columns of {attribute}, and none is headed as this part's"
        headed, own = traits_in(VARIANTS & confined[fitting[0]]), traits_in(VARIANTS & build)
        is_others = any(own.get(trait, value) != value for trait, value in headed.items())
        chosen.append((data[fitting[0]], doubt if len(fitting) > 1 else _OF_OTHERS if is_others else None))
        places[attribute] = indices.index(fitting[0])
    # The ratings of one build stand together, so they are the same of their kind from the left.
    dynamic, static = places.get("c_kn"), places.get("c0_kn")
    if dynamic is not None and static is not None and (dynamic != static or _are_apart(data, rivals, dynamic)):
        split = "the headings put its two ratings under different builds"
        return [(column, joined(doubt, split) if column.attribute in RATINGS else doubt) for column, doubt in chosen]
    return chosen


def _are_apart(data: Sequence[Column], rivals: Mapping[str | None, list[int]], place: int) -> bool:
    """Whether this build's two ratings stand to each other otherwise than the first build's do."""
    first, own = (data[rivals["c0_kn"][n]].index - data[rivals["c_kn"][n]].index for n in (0, place))
    return first != own


def _is_others(name: Designation, attribute: str | None, confined: set[str]) -> bool:
    """Whether it is a column of ratings that is headed by series, and not by this part's."""
    series = {series_of(pattern) for pattern in confined - VARIANTS}
    return attribute in RATINGS and bool(series) and name.series not in series


def _write_part(
    name: Designation, own: Sequence[tuple[Column, str | None]], row: int, place: tuple[int, int], ledger: Ledger
) -> None:
    part_id = ledger.part_id(name)
    letters: Counter[str] = Counter()
    for column, doubt in own:
        slot, attribute = column.slots[row], column.attribute or ""
        if not slot or not unmarked(slot.text):
            if attribute in MAIN:
                _left_out(column, row, part_id, "is empty", ledger)
        elif is_dash(slot.text):
            letters[attribute] += 1
            if attribute in (*SIZES, *RATINGS) and not _is_rated_otherwise(column, own, row):
                _left_out(column, row, part_id, f'has "{slot.text}"', ledger)
        elif column.kind == "holes":
            _write_holes(name, column, slot, row, place, letters, ledger)
        elif number := column.number(slot):
            if _is_fused(column, row):
                _left_out(column, row, part_id, f'has "{slot.text}", which looks like two cells run together', ledger)
            else:
                _observe(column, slot, part_id, attribute, number, doubt, ledger)
                ledger.values.setdefault(part_id, {}).setdefault(attribute, number.value)
        elif attribute not in MAIN and (ends := split_range(slot.text)):
            stem, _, unit = attribute.rpartition("_")
            for end, text in zip(("min", "max"), ends, strict=True):
                if number := column.number(slot, text):
                    _observe(column, slot, part_id, f"{stem}_{end}_{unit}", number, doubt, ledger)
        else:
            _left_out(column, row, part_id, f'has "{slot.text}", which is not one number', ledger)


def _is_rated_otherwise(column: Column, own: Sequence[tuple[Column, str | None]], row: int) -> bool:
    """Whether the axial ratings are both left out on purpose, beside radial ones."""
    values = {other.attribute: other.values[row] for other, _ in own}
    radial, axial = ([values.get(name) for name in pair] for pair in (RATINGS[:2], RATINGS[2:]))
    return column.attribute in RATINGS[2:] and all(radial) and not any(axial)


def _observe(
    column: Column, slot: Slot, part_id: str, attribute: str, number: Number, doubt: str | None, ledger: Ledger
) -> None:
    ledger.observe(
        column.table,
        slot.cell,
        part_id,
        attribute,
        number.value,
        heading=column.heading.text,
        printed_unit=slot.unit or column.unit,
        rounding=number.step / 2,
        repair=joined(slot.repair, column.repair, column.table.repair),
        doubt=joined(slot.doubt, column.doubt, doubt),
    )


def _write_holes(
    name: Designation,
    column: Column,
    slot: Slot,
    row: int,
    place: tuple[int, int],
    letters: Counter[str],
    ledger: Ledger,
) -> None:
    part_id, stem = ledger.part_id(name), column.attribute or ""
    sets = parse_holes(slot.text, ledger.vocabulary)
    if not sets:
        _left_out(column, row, part_id, f'has "{slot.text}", which is no hole specification that is known', ledger)
    if len(sets) == place[1] > 1:
        sets = (sets[place[0]],)
    if ledger.profile.fact(stem.rpartition("_")[0], name.series, name.suffix) if stem != OIL_HOLES else None:
        told = tuple(s if s.counterbore_diameter_mm else HoleSet(s.count, counterbored=1) for s in sets)
        if told != sets:
            repair = "catalog.toml says that this variant is counterbored, in sizes that are not printed"
            sets, slot = told, Slot(slot.cell, slot.text, repair=joined(slot.repair, repair), doubt=slot.doubt)
    for holes in sets:
        prefix = stem if stem == OIL_HOLES else stem + ascii_lowercase[letters[stem] % 26]
        letters[stem] += 1
        for field, value in asdict(holes).items():
            if value is not None:
                _observe(column, slot, part_id, f"{prefix}_{field}", Number(value, 0.0), None, ledger)


def _is_fused(column: Column, row: int) -> bool:
    slot, value = column.slots[row], column.values[row]
    if not value or column.spaced != [slot]:
        return False
    if sum(" " in text and any_number(text) is not None for row in column.table.rows for text in texts_of(row)) > 1:
        return False
    near = [
        other for n in (row - 2, row - 1, row + 1, row + 2) if n >= 0 for other in column.values[n : n + 1] if other
    ]
    return bool(near) and value > _FUSED * max(near)


def _left_out(column: Column, row: int, part_id: str, why: str, ledger: Ledger) -> None:
    at = column.slots[row] or next(slot for slot in column.table.rows[min(row, len(column.table.rows) - 1)] if slot)
    is_drilling = column.kind == "holes" or (column.attribute or "").endswith("pcd_mm")
    is_drilling = is_drilling or (at is column.slots[row] and looks_like_holes(at.text))
    ledger.flag(
        "warning" if column.attribute in MAIN or is_drilling else "info",
        "value_left_out",
        column.table,
        f'the cell under "{column.heading.text}" {why}, so {part_id} gets no {column.attribute} from it.',
        at=at.cell,
        part_id=part_id,
        attribute=column.attribute,
    )


def _report_nameless(columns: Sequence[Column], rows: Sequence[int], ledger: Ledger) -> None:
    """One finding for the rows with main figures, and one for those with only holes."""
    # A bore or width alone on its line is a merged cell, which the rows around it have taken.
    main = [c for c in columns if c.attribute in MAIN and c.attribute not in ("bore_mm", "width_mm")]
    found: dict[Severity, list[list[Slot]]] = {"warning": [], "info": []}
    for row in rows:
        slots = [slot for column in columns if (slot := column.slots[row]) and slot.own]
        strayed = any(c.kind == "number" and c.slots[row] in slots and _names_a_size(c, row) for c in columns)
        if strayed or any(column.values[row] and column.slots[row] in slots for column in main):
            found["warning"].append(slots)
        elif any(column.kind == "holes" and column.slots[row] in slots for column in columns):
            found["info"].append(slots)
    for severity, lost in found.items():
        if lost:
            text = " | ".join(slot.text for slot in lost[0][:4])
            more = f" The same holds for {len(lost) - 1} more in this table." if len(lost) > 1 else ""
            message = f'the row "{text}" has no designation that can be read, and gives no part.{more}'
            ledger.flag(severity, "row_left_out", columns[0].table, message, at=lost[0][0].cell)


def _names_a_size(column: Column, row: int) -> bool:
    """A letter and a figure or two are rather a thread or a grade."""
    return any(len(names[0].series) > 1 and len(names[0].size) > 2 for names in column.designations(row))


def _report_loop(columns: Sequence[Column], listed: Sequence[Sequence[Designation]], ledger: Ledger) -> None:
    printed = {row: [slot for c in columns if (slot := c.slots[row])] for row, names in enumerate(listed) if names}
    texts = {row: tuple(texts_of(slots)) for row, slots in printed.items() if all(slot.own for slot in slots)}
    counts = Counter(texts.values())
    if looped := [row for row, own in texts.items() if counts[own] >= _LOOP]:
        first = looped[0]
        message = (
            f"the row of {listed[first][0].text} stands {counts[texts[first]]} times in this table. A converter that "
            "gets stuck so loses the rows that follow. Convert the page again, or use `rollbook transcribe`."
        )
        ledger.flag("warning", "repeated_rows", columns[0].table, message, at=printed[first][0].cell)
